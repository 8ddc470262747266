using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>Sums the losses of one window's candidates, at all chances, over rows that they have not seen.</summary>
/// <remarks>
/// The loss of a quantile q at the chance p is Σ (h − q)₊ − p·(h − q) over held-out heights h. The true quantile has
/// the least, and on this scale no single extreme can decide the result. The second term is linear, so it is summed by
/// knot. The first is 0 for the half of the rows that lie below every quantile, which therefore cost almost nothing.
/// </remarks>
/// <param name="frame">The rows.</param>
/// <param name="lattice">The window's knots.</param>
/// <param name="chances">Eight of them, so that a knot's quantiles fill whole vectors of any width.</param>
internal sealed class HeldOutLosses(FramedRows frame, Lattice lattice, double[] chances)
{
    /// <summary>By knot: its least quantile, and the weight of the rows around it.</summary>
    private readonly double[] _floors = new double[lattice.Size], _weights = new double[lattice.Size];

    /// <summary>By candidate, then chance.</summary>
    public double[] Totals { get; } = new double[WindowTails.Candidates * chances.Length];

    /// <param name="rows">Those of one fold.</param>
    /// <param name="quantiles">From the other folds: z by knot, then candidate, then chance.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int[] rows, double[] quantiles)
    {
        int run = Totals.Length;
        for (int knot = 0; knot < _floors.Length; knot++)
            (_floors[knot], _weights[knot]) = (Least(quantiles.AsSpan(knot * run, run).Vectors()), 0);

        (double[][] places, double[] counts) = (frame.Source.Rows.Places, frame.Source.Weights);
        Span<int> knots = stackalloc int[Math.Max(lattice.Corners, 2)];
        Span<double> shares = stackalloc double[knots.Length], rest = stackalloc double[run];
        (double[] heldOut, double[] spreads) = (frame.HeldOut, frame.HeldOutSpread);
        (double[] floors, double[] weights, double heights) = (_floors, _weights, 0);
        foreach (int row in rows)
        {
            lattice.Surround(places, row, knots, shares);
            (double z, double weight, double floor) = (heldOut[row], counts[row] * spreads[row], 0);
            heights += weight * z;
            for (int c = 0; c < knots.Length; c++)
            {
                weights[knots[c]] += weight * shares[c];
                floor += shares[c] * floors[knots[c]];
            }
            if (z > floor) AddExcesses(quantiles, knots, shares, z, weight, rest.Vectors());
        }

        rest.Fill(heights);
        for (int knot = 0; knot < _weights.Length; knot++)
            rest.AddScaled(quantiles.AsSpan(knot * run, run), -_weights[knot]);
        for (int i = 0; i < run; i++) Totals[i] -= chances[i % chances.Length] * rest[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(ReadOnlySpan<Vector<double>> values)
    {
        Vector<double> lanes = values[0];
        foreach (Vector<double> value in values) lanes = Vector.MinNative(lanes, value);
        double least = lanes[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++) least = double.MinNative(least, lanes[lane]);
        return least;
    }

    /// <summary>Takes the knots around a row two at a time. Apart, its loops fit in the registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddExcesses(
        double[] quantiles, Span<int> knots, Span<double> shares, double z, double weight, Span<Vector<double>> rest)
    {
        int run = rest.Length;
        Span<Vector<double>> field = quantiles.AsSpan().Vectors(), sums = Totals.AsSpan().Vectors()[..run];
        Vector<double> height = new(z), weights = new(weight);
        for (int c = 0; c < knots.Length; c += 2)
        {
            Span<Vector<double>> a = field.Slice(knots[c] * run, run), b = field.Slice(knots[c + 1] * run, run);
            (Vector<double> ofA, Vector<double> ofB) = (new(shares[c]), new(shares[c + 1]));
            if (knots.Length == 2)
            {
                for (int i = 0; i < run; i++)
                    sums[i] += weights * Vector.MaxNative(height - ofA * a[i] - ofB * b[i], Vector<double>.Zero);
                return;
            }
            for (int i = 0; i < run; i++)
            {
                Vector<double> error = (c == 0 ? height : rest[i]) - ofA * a[i] - ofB * b[i];
                if (c + 2 < knots.Length) rest[i] = error;
                else sums[i] += weights * Vector.MaxNative(error, Vector<double>.Zero);
            }
        }
    }
}
