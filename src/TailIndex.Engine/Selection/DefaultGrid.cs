using System.Globalization;

namespace TailIndex;

/// <summary>The grid for a user who names none.</summary>
internal static class DefaultGrid
{
    public const int MostAxes = 8;

    /// <summary>The share at each end of an axis that is left off the grid, if it would take up most of it.</summary>
    private const double Outlying = 0.005;

    /// <summary>Null if more than <see cref="MostAxes"/> covariates vary.</summary>
    public static Grid? For(Sample sample)
    {
        int varying =
            sample.Space.IsSphere ? 2 : sample.Index.Covariates.Count(x => x.AsSpan().ContainsAnyExcept(x[0]));
        if (varying > MostAxes) return null;
        int steps = varying switch { <= 1 => 100, 2 => 50, _ => (int)Math.Pow(10_000.5, 1.0 / varying) - 1 };
        return new Grid([.. Enumerable.Range(0, sample.Dimensions).Select(axis => Axis(Sorted(sample, axis), steps))]);
    }

    private static double[] Sorted(Sample sample, int axis)
    {
        double[] values = [.. Enumerable.Range(0, sample.Count).Select(rank => sample.Covariate(axis, rank))];
        if (sample.Space.IsSphere)
        {
            // Degrees come back from unit vectors, with rounding errors that would hide a lattice.
            values = [.. values.Select(degrees => Math.Round(degrees, 9))];
            double[] eastward = [.. values.Select(degrees => degrees < 0 ? degrees + 360 : degrees)];
            // A region across the date line is in one piece from 0° to 360°.
            if (axis == 1 && eastward.Max() - eastward.Min() < 0.9 * (values.Max() - values.Min())) values = eastward;
        }
        Array.Sort(values);
        return values;
    }

    private static GridAxis Axis(double[] sorted, int steps)
    {
        double low = sorted[0], high = sorted[^1];
        if (low == high) return new GridAxis(low, low, 1);
        if (LatticeSteps(sorted, steps * 3 / 2) is int lattice) return new GridAxis(low, high, lattice + 1);

        int skip = (int)(Outlying * sorted.Length);
        double bulk = sorted[^(skip + 1)] - sorted[skip];
        if (bulk > 0 && high - low > 3 * bulk) (low, high) = (sorted[skip], sorted[^(skip + 1)]);

        double rough = (high - low) / steps, decade = double.Exp10(Math.Floor(Math.Log10(rough)));
        double step = decade * (rough / decade) switch { <= 1.1 => 1, <= 2.2 => 2, <= 5.5 => 5, _ => 10 };
        // Ends move inwards to a round number, or outwards if one is very near.
        double first = Math.Ceiling(low / step - 0.05), last = Math.Floor(high / step + 0.05);
        return last - first >= 2 && Math.Max(-first, last) < 1e12
            ? new GridAxis(Tidy(first * step), Tidy(last * step), (int)(last - first) + 1)
            : new GridAxis(low, high, steps + 1);
    }

    /// <summary>
    /// The number of equal steps that pass through every value, if it is at most <paramref name="most"/>.
    /// </summary>
    private static int? LatticeSteps(double[] sorted, int most)
    {
        double[] values = [.. sorted.Distinct().Take(most + 2)];
        double gap = values.Zip(values.Skip(1), (a, b) => b - a).Min();
        double steps = Math.Round((sorted[^1] - sorted[0]) / gap);
        bool regular = values.All(value => Math.Abs(Math.IEEERemainder((value - sorted[0]) / gap, 1)) < 1e-6);
        return regular && steps <= most ? (int)steps : null;
    }

    /// <summary>Turns 0.30000000000000004 into 0.3, and −0 into 0.</summary>
    private static double Tidy(double value) =>
        double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture) + 0.0;
}
