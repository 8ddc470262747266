using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>
/// Knots that are evenly spaced in place along some of the axes, the last varying fastest. A field holds the same
/// number of values at each knot, knot after knot. With no axes there is one knot.
/// </summary>
internal sealed class Lattice
{
    /// <summary>Beyond so many widths a Gaussian weight is below 0.3%.</summary>
    private const double KernelReach = 3.5;

    private readonly bool[] _periodic;

    /// <param name="scales">Of all the axes.</param>
    /// <param name="axes">The axes of the lattice.</param>
    /// <param name="knots">For each of those, at least 2. An axis with few values gets no more than it can use.</param>
    public Lattice(AxisScale[] scales, int[] axes, IEnumerable<int> knots)
    {
        Axes = axes;
        Knots = [.. axes.Zip(knots, (axis, count) => Math.Min(count, scales[axis].MostKnots))];
        _periodic = Array.ConvertAll(axes, axis => scales[axis].IsPeriodic);
        Size = Knots.Aggregate(1, (size, count) => size * count);
    }

    public int[] Axes { get; }

    public int[] Knots { get; }

    public int Size { get; }

    /// <summary>The number of knots around a point.</summary>
    public int Corners => 1 << Axes.Length;

    /// <summary>The places of all the knots, by axis of the sample; 0.5 on an axis that the lattice lacks.</summary>
    public double[][] KnotPlaces(int allAxes)
    {
        double[][] places = [.. Enumerable.Range(0, allAxes).Select(_ => Enumerable.Repeat(0.5, Size).ToArray())];
        for (int i = Axes.Length - 1, stride = 1; i >= 0; stride *= Knots[i--])
        {
            for (int knot = 0; knot < Size; knot++) places[Axes[i]][knot] = knot / stride % Knots[i] / (double)Steps(i);
        }
        return places;
    }

    /// <summary>The knot nearest to each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Nearest(double[][] places, int rows)
    {
        int[] nearest = ColumnOperations.Zeros<int>(rows);
        for (int i = 0; i < Axes.Length; i++)
        {
            (double[] column, int steps, int count) = (places[Axes[i]], Steps(i), Knots[i]);
            for (int row = 0; row < rows; row++)
            {
                int knot = double.ConvertToIntegerNative<int>(column[row] * steps + 0.5);
                nearest[row] = nearest[row] * count + (knot == count ? 0 : knot);
            }
        }
        return nearest;
    }

    /// <summary>The knot nearest to a point, given by its place on every axis.</summary>
    public int Nearest(ReadOnlySpan<double> point)
    {
        int nearest = 0;
        for (int i = 0; i < Axes.Length; i++)
            nearest = nearest * Knots[i] + (int)(point[Axes[i]] * Steps(i) + 0.5) % Knots[i];
        return nearest;
    }

    /// <summary>The <see cref="Corners"/> knots around a row, and their weights in linear interpolation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Surround(double[][] places, int row, Span<int> knots, Span<double> weights)
    {
        (knots[0], weights[0]) = (0, 1);
        for (int i = 0; i < Axes.Length; i++) Split(i, places[Axes[i]][row], knots, weights);
    }

    /// <summary>The same for a point, given by its place on every axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Surround(ReadOnlySpan<double> point, Span<int> knots, Span<double> weights)
    {
        (knots[0], weights[0]) = (0, 1);
        for (int i = 0; i < Axes.Length; i++) Split(i, point[Axes[i]], knots, weights);
    }

    /// <summary>Adds a field, interpolated at each row, to that row's run of <paramref name="sums"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddAt(double[][] places, double[] field, double[] sums)
    {
        int depth = field.Length / Size;
        if (Axes.Length == 1)
        {
            AddAlong(places[Axes[0]], field, depth, sums);
            return;
        }
        Span<int> knots = stackalloc int[Corners];
        Span<double> weights = stackalloc double[Corners];
        for (int row = 0, rows = sums.Length / depth; row < rows; row++)
        {
            Surround(places, row, knots, weights);
            for (int c = 0; c < knots.Length; c++)
            {
                if (depth == 1) sums[row] += field[knots[c]] * weights[c];
                else sums.AsSpan(row * depth, depth).AddScaled(field.AsSpan(knots[c] * depth, depth), weights[c]);
            }
        }
    }

    /// <summary>
    /// The moving window: each knot gets the sum of all knots' values, weighted by exp(−½·Σ (distance/width)²).
    /// </summary>
    /// <param name="field">Overwritten.</param>
    /// <param name="spare">Of the same length, and overwritten too.</param>
    /// <param name="widths">One for each axis of the lattice.</param>
    /// <returns>Whichever of the two holds the sums.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<double> Smooth(Span<double> field, Span<double> spare, double[] widths)
    {
        for (int i = 0, run = field.Length; i < Axes.Length; i++)
        {
            int count = Knots[i];
            run /= count;
            (int Ahead, double Weight)[] kernel = Kernel(i, widths[i], run, out int behind);
            for (int to = 0; to < count; to++)
            {
                // An axis with ends cuts the window off.
                Range within = _periodic[i]
                    ? Range.All
                    : Math.Max(behind - to, 0)..Math.Min(behind + count - to, kernel.Length);
                for (int start = 0; start < field.Length; start += count * run)
                {
                    spare.Slice(start + to * run, run)
                        .SetToSum(field.Slice(start, count * run), to * run, kernel.AsSpan(within));
                }
            }
            Span<double> sums = spare;
            spare = field;
            field = sums;
        }
        return field;
    }

    /// <summary><see cref="AddAt"/> for one axis, which is most lattices, without the lists of corners.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddAlong(double[] places, double[] field, int depth, double[] sums)
    {
        for (int row = 0, rows = sums.Length / depth, steps = Steps(0), count = Knots[0]; row < rows; row++)
        {
            (int below, int above, double share) = Between(places[row], steps, count);
            if (depth == 1)
            {
                sums[row] = sums[row] + field[below] * (1 - share) + field[above] * share;
                continue;
            }
            Span<double> sum = sums.AsSpan(row * depth, depth);
            sum.AddScaled(field.AsSpan(below * depth, depth), 1 - share);
            sum.AddScaled(field.AsSpan(above * depth, depth), share);
        }
    }

    /// <summary>The knots on either side of a place, and the share of the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Below, int Above, double Share) Between(double place, int steps, int count)
    {
        int below = Math.Min(double.ConvertToIntegerNative<int>(place * steps), steps - 1);
        return (below, below + 1 == count ? 0 : below + 1, place * steps - below);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Steps(int i) => _periodic[i] ? Knots[i] : Knots[i] - 1;

    /// <summary>Doubles the corners found so far, along one more axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Split(int i, double place, Span<int> knots, Span<double> weights)
    {
        int count = Knots[i];
        (int below, int above, double share) = Between(place, Steps(i), count);
        for (int c = 0, found = 1 << i; c < found; c++)
        {
            (knots[c + found], weights[c + found]) = (knots[c] * count + above, weights[c] * share);
            (knots[c], weights[c]) = (knots[c] * count + below, weights[c] * (1 - share));
        }
    }

    /// <summary>
    /// The knots within reach of any one, from so many behind it onwards: how far ahead each lies in a field with the
    /// given run for a knot, going round if need be, and its weight.
    /// </summary>
    private (int Ahead, double Weight)[] Kernel(int i, double width, int run, out int behind)
    {
        (int count, double knotsPerWidth) = (Knots[i], Steps(i) * width);
        int reach = 0;
        while (reach < (_periodic[i] ? count / 2 : count - 1) && (reach + 1) / knotsPerWidth <= KernelReach) reach++;
        // The knot that lies opposite on a circle counts once.
        behind = _periodic[i] ? Math.Min(reach, (count - 1) / 2) : reach;
        var kernel = new (int Ahead, double Weight)[behind + 1 + reach];
        for (int gap = -behind; gap <= reach; gap++)
        {
            double distance = gap / knotsPerWidth;
            kernel[behind + gap] = ((gap < 0 ? gap + count : gap) * run, Math.Exp(-distance * distance / 2));
        }
        return kernel;
    }
}
