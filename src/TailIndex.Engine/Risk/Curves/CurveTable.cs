using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>
/// The fitted model: at each knot, a rising curve of heights for each replicate, and the candidates' disagreement.
/// A mean of rising curves rises too, so quantiles cannot cross anywhere between the knots.
/// </summary>
internal sealed class CurveTable(Lattice lattice, int replicates)
{
    /// <summary>The blend is evaluated at so many knots at a time, which stay in cache.</summary>
    private const int Batch = 16;

    private readonly double[] _heights = new double[lattice.Size * (replicates + 1) * DepthScale.Count];

    public Lattice Lattice => lattice;

    public int Replicates => replicates;

    public static CurveTable Of(RiskRows sample, Blend blend, Workers workers)
    {
        var table = new CurveTable(CurveLayout.For(sample, blend, workers), sample.All.Replicates);
        double[][] places = table.Lattice.KnotPlaces(sample.Axes.Length);
        workers.Each([.. Enumerable.Range(0, table.Lattice.Size).Chunk(Batch)], knots =>
        {
            blend.At(Array.ConvertAll(places, column => column.Pick(knots))).CopyTo(table.From(knots[0], 0));
            foreach (int knot in knots) table.Tidy(knot, lowest: sample.All.Heights[^1], sample.Scale.Ceiling);
        });
        return table;
    }

    public Span<double> Curve(int knot, int replicate) => From(knot, replicate)[..DepthScale.Count];

    /// <summary>The curve of the replicate that leaves nothing out.</summary>
    public Span<double> Whole(int knot) => Curve(knot, replicates - 1);

    /// <summary>By depth, the weighted variance of the candidates' heights.</summary>
    public Span<double> Disagreement(int knot) => Curve(knot, replicates);

    /// <summary>By point, then replicate, then depth. The disagreement comes after the last replicate.</summary>
    public double[] HeightsAt(double[][] places)
    {
        double[] heights = ColumnOperations.Zeros<double>(places[0].Length * (replicates + 1) * DepthScale.Count);
        lattice.AddAt(places, _heights, heights);
        return heights;
    }

    /// <summary>Curves by replicate and then point, likewise.</summary>
    public double[][][] At(double[][] places)
    {
        double[] heights = HeightsAt(places);
        return [.. Enumerable.Range(0, replicates + 1).Select(replicate => Curves(heights, replicate))];
    }

    /// <summary>By point, the curve of the replicate that leaves nothing out.</summary>
    public double[][] WholeAt(double[][] places) => Curves(HeightsAt(places), replicates - 1);

    /// <summary>By point, one replicate's part of <see cref="HeightsAt"/>.</summary>
    private double[][] Curves(double[] heights, int replicate)
    {
        int nodes = DepthScale.Count, run = (replicates + 1) * nodes;
        return [.. Enumerable.Range(0, heights.Length / run)
            .Select(point => heights.AsSpan(point * run + replicate * nodes, nodes).ToArray())];
    }

    private Span<double> From(int knot, int replicate) =>
        _heights.AsSpan((knot * (replicates + 1) + replicate) * DepthScale.Count);

    /// <summary>
    /// Weights change with depth, so a curve may dip. Sorting it can only bring it nearer to a true, rising one
    /// (Chernozhukov, Fernández-Val and Galichon's rearrangement).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tidy(int knot, double lowest, double highest)
    {
        for (int replicate = 0; replicate < replicates; replicate++)
        {
            Span<double> curve = Curve(knot, replicate);
            foreach (ref double height in curve) height = Math.Clamp(height, lowest, highest);
            curve.Sort();
        }
    }
}
