using System.Globalization;
using System.Numerics.Tensors;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>The grid for a user who names none.</summary>
internal static class DefaultGrid
{
    public const int MostAxes = 8;

    /// <summary>The share at each end of an axis that is left off the grid, if it would take up most of it.</summary>
    private const double Outlying = 0.005;

    /// <summary>Null if more than <see cref="MostAxes"/> covariates vary.</summary>
    public static Grid? For(Sample sample, CancellationToken cancellation)
    {
        int varying =
            sample.Space.IsSphere ? 2 : sample.Index.Covariates.Count(x => x.AsSpan().ContainsAnyExcept(x[0]));
        if (varying > MostAxes) return null;
        int steps = varying switch { <= 1 => 100, 2 => 50, _ => (int)Math.Pow(10_000.5, 1.0 / varying) - 1 };
        return new Grid([.. Enumerable.Range(0, sample.Dimensions)
            .Select(axis => Axis(Coordinates(sample, axis, cancellation), steps, cancellation))]);
    }

    private static double[] Coordinates(Sample sample, int axis, CancellationToken cancellation)
    {
        if (!sample.Space.IsSphere) return sample.Index.Covariates[axis];
        double[] degrees = new double[sample.Count], eastward = new double[sample.Count];
        for (int rank = 0; rank < degrees.Length; rank++)
        {
            cancellation.CheckAt(rank);
            // Degrees come back from unit vectors, with rounding errors that would hide a lattice.
            degrees[rank] = Math.Round(sample.Covariate(axis, rank), 9);
            eastward[rank] = degrees[rank] < 0 ? degrees[rank] + 360 : degrees[rank];
        }

        // A region across the date line is in one piece from 0° to 360°.
        static double Width(double[] values) =>
            TensorPrimitives.Max<double>(values) - TensorPrimitives.Min<double>(values);
        return axis == 1 && Width(eastward) < 0.9 * Width(degrees) ? eastward : degrees;
    }

    private static GridAxis Axis(double[] values, int steps, CancellationToken cancellation)
    {
        int[] order = ResponseSort.Descending(values, sign: -1, cancellation);
        double low = values[order[0]], high = values[order[^1]];
        if (low == high) return new GridAxis(low, low, 1);
        if (AxisThrough(values, steps * 3 / 2, cancellation) is { } lattice) return lattice;

        int skip = (int)(Outlying * values.Length);
        (double first, double last) = (values[order[skip]], values[order[^(skip + 1)]]);
        bool hasOutliers = last > first && high - low > 3 * (last - first);
        return hasOutliers ? InRoundSteps(first, last, steps) : InRoundSteps(low, high, steps);
    }

    private static GridAxis InRoundSteps(double low, double high, int steps)
    {
        double rough = (high - low) / steps, decade = double.Exp10(Math.Floor(Math.Log10(rough)));
        double step = decade * (rough / decade) switch { <= 1.1 => 1, <= 2.2 => 2, <= 5.5 => 5, _ => 10 };
        // Ends move inwards to a round number, or outwards if one is very near.
        double first = Math.Ceiling(low / step - 0.05), last = Math.Floor(high / step + 0.05);
        return last - first >= 2 && Math.Max(-first, last) < 1e12
            ? new GridAxis(Tidy(first * step), Tidy(last * step), (int)(last - first) + 1)
            : new GridAxis(low, high, steps + 1);
    }

    /// <summary>
    /// The axis that passes through all of some values that vary, if it takes at most <paramref name="most"/> steps.
    /// </summary>
    public static GridAxis? AxisThrough(double[] values, int most, CancellationToken cancellation)
    {
        HashSet<double> distinct = [];
        for (int i = 0; i < values.Length; i++)
        {
            cancellation.CheckAt(i);
            if (distinct.Add(values[i]) && distinct.Count > most + 1) return null;
        }
        double[] sorted = [.. distinct.Order()];
        double gap = sorted.Zip(sorted.Skip(1), (a, b) => b - a).Min();
        double steps = Math.Round((sorted[^1] - sorted[0]) / gap);
        bool regular = sorted.All(value => Math.Abs(Math.IEEERemainder((value - sorted[0]) / gap, 1)) < 1e-6);
        return regular && steps <= most ? new(sorted[0], sorted[^1], (int)steps + 1) : null;
    }

    /// <summary>Turns 0.30000000000000004 into 0.3, and −0 into 0.</summary>
    private static double Tidy(double value) =>
        double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;
}
