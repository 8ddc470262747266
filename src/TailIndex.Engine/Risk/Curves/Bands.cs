namespace TailIndex.Risk;

/// <summary>At each knot, the curve of heights and the two curves that bound it.</summary>
/// <remarks>
/// The margin is √(t²·V + z²·c·D). V is the jackknife's variance, (F − 1)/F · Σ (replicate − their mean)² over the F
/// folds, which sees runs because folds are blocks of time; t is Student's, on F − 1 degrees of freedom. D is the
/// candidates' disagreement. It stands for what the jackknife cannot see: their bias, and the luck in their weights.
/// </remarks>
internal sealed class Bands
{
    public const int Middle = 0, Lower = 1, Upper = 2, Sides = 3;

    /// <summary>c: set on simulations, so that 95% intervals cover about that often.</summary>
    private const double BiasShare = 0.5;

    private readonly double[] _heights;

    /// <param name="table">The replicates.</param>
    /// <param name="level">The confidence level.</param>
    /// <param name="lowest">The least height in the sample, below which no bound goes.</param>
    public Bands(CurveTable table, double level, double lowest)
    {
        (Lattice, _heights) = (table.Lattice, new double[table.Lattice.Size * Sides * DepthScale.Count]);
        var critical = new CriticalValues(level);
        double t = critical.Student(table.Replicates - 2), z = critical.Normal;
        for (int knot = 0; knot < Lattice.Size; knot++)
        {
            table.Whole(knot).CopyTo(Curve(knot, Middle));
            (double low, double high) = (lowest, lowest);
            for (int node = 0; node < DepthScale.Count; node++)
            {
                double middle = table.Whole(knot)[node], disagreement = table.Disagreement(knot)[node];
                double margin = Math.Sqrt(t * t * Jackknife(table, knot, node) + z * z * BiasShare * disagreement);
                Curve(knot, Lower)[node] = low = Math.Max(low, middle - margin);
                Curve(knot, Upper)[node] = high = Math.Max(high, middle + margin);
            }
        }
    }

    public Lattice Lattice { get; }

    public Span<double> Curve(int knot, int side) => _heights.AsSpan(Start(knot, side), DepthScale.Count);

    /// <summary>The depth at which one side passes a height, at a point between the given knots.</summary>
    public double Reaching(ReadOnlySpan<int> knots, ReadOnlySpan<double> shares, int side, double height)
    {
        (int low, int high) = (0, DepthScale.Count - 1);
        (double before, double after) = (Height(knots, shares, side, low), Height(knots, shares, side, high));
        if (before > height) return double.NegativeInfinity;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            double there = Height(knots, shares, side, middle);
            if (there <= height) (low, before) = (middle, there);
            else (high, after) = (middle, there);
        }
        return DepthScale.Between(high, before, after, height);
    }

    private static int Start(int knot, int side) => (knot * Sides + side) * DepthScale.Count;

    private static double Jackknife(CurveTable table, int knot, int node)
    {
        int folds = table.Replicates - 1;
        double sum = 0, squares = 0;
        for (int fold = 0; fold < folds; fold++)
        {
            double shift = table.Curve(knot, fold)[node] - table.Whole(knot)[node];
            (sum, squares) = (sum + shift, squares + shift * shift);
        }
        return Math.Max(squares - sum * sum / folds, 0) * (folds - 1) / folds;
    }

    private double Height(ReadOnlySpan<int> knots, ReadOnlySpan<double> shares, int side, int node)
    {
        double height = 0;
        for (int c = 0; c < knots.Length; c++) height += shares[c] * _heights[Start(knots[c], side) + node];
        return height;
    }
}
