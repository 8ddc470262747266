namespace TailIndex.Risk;

/// <summary>At each knot, the curve of heights and the two curves that bound it.</summary>
/// <remarks>
/// All three rise: a lower bound holds for every rarer quantile too, and an upper bound for every commoner one.
/// </remarks>
internal sealed class Bands
{
    public const int Middle = 0, Lower = 1, Upper = 2, Sides = 3;

    /// <summary>Heights this close are one value, but for rounding.</summary>
    public const double Tie = 1e-11;

    private readonly double[] _heights;

    /// <param name="table">The curves.</param>
    /// <param name="margins">Their errors.</param>
    /// <param name="lowest">The least height in the sample, below which no bound goes.</param>
    public Bands(CurveTable table, Margins margins, double lowest)
    {
        (Lattice, _heights) = (table.Lattice, new double[table.Lattice.Size * Sides * DepthScale.Count]);
        for (int knot = 0; knot < Lattice.Size; knot++)
        {
            Span<double> middle = Curve(knot, Middle), lower = Curve(knot, Lower), upper = Curve(knot, Upper);
            table.Whole(knot).CopyTo(middle);
            for (int node = 0; node < middle.Length; node++)
            {
                double margin = margins.At(knot, node);
                lower[node] = Math.Max(middle[node] - margin, node > 0 ? lower[node - 1] : lowest);
                upper[node] = middle[node] + margin;
            }
            for (int node = middle.Length - 2; node >= 0; node--) upper[node] = Math.Min(upper[node], upper[node + 1]);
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
        bool isFlat = height - before < Tie && (low == 0 || height - Height(knots, shares, side, low - 1) < Tie);
        if (isFlat && high < DepthScale.Count - 1)
        {
            // The level is a heap of ties, such as the zeros, which ends somewhere between these two depths.
            (double first, double last) = (DepthScale.Nodes[low], DepthScale.Nodes[high]);
            return side == Middle ? (first + last) / 2 : side == Lower ? last : first;
        }
        return DepthScale.Between(high, before, after, height);
    }

    private static int Start(int knot, int side) => (knot * Sides + side) * DepthScale.Count;

    private double Height(ReadOnlySpan<int> knots, ReadOnlySpan<double> shares, int side, int node)
    {
        double height = 0;
        for (int c = 0; c < knots.Length; c++) height += shares[c] * _heights[Start(knots[c], side) + node];
        return height;
    }
}
