using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>Takes one axis out of a table: P(Y &gt; y | rest) = Σ share(x)·P(Y &gt; y | x, rest).</summary>
/// <remarks>
/// It is chances that are averaged, not quantiles, with each value of the axis as frequent as it is in the sample.
/// Every replicate is averaged by itself, so that the jackknife sees which errors cancel.
/// </remarks>
internal static class Averaging
{
    public static CurveTable Over(int axis, CurveTable table, RiskRows sample, Workers workers)
    {
        int position = Array.IndexOf(table.Lattice.Axes, axis);
        if (position < 0) return table;
        IEnumerable<int> Others(int[] values) => values.Where((_, i) => i != position);
        var result = new CurveTable(
            new Lattice(sample.Axes, [.. Others(table.Lattice.Axes)], Others(table.Lattice.Knots)), table.Replicates);

        // Fewer stops along the axis keep the cost down where there are many other knots.
        int steps = result.Lattice.Size <= 100 ? 64 : 24;
        var along = new Lattice(sample.Axes, [axis], [steps + (sample.Axes[axis].IsPeriodic ? 0 : 1)]);
        double[] shares = new double[along.Size], stops = along.KnotPlaces(sample.Axes.Length)[axis];
        foreach (int knot in along.Nearest(sample.Places, sample.Count)) shares[knot] += 1.0 / sample.Count;

        double[][] places = result.Lattice.KnotPlaces(sample.Axes.Length);
        // A single result has no knots to share among the threads, but has replicates.
        Workers inner = result.Lattice.Size == 1 ? workers : new(1, workers.Cancellation);
        workers.Each([.. Enumerable.Range(0, result.Lattice.Size)], knot =>
        {
            double[][] line =
                [.. places.Select((column, i) => i == axis ? stops : [.. stops.Select(_ => column[knot])])];
            Average(table.At(line), shares, result, knot, inner);
        });
        return result;
    }

    /// <summary>
    /// The curve of a mixture: its chance is found at many heights, and read back at the usual depths.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Mix(double[][] curves, double[] shares)
    {
        double[] heights = TrialHeights(curves, shares), depths = new double[heights.Length];
        for (int h = 0; h < heights.Length; h++)
        {
            double chance = 0;
            for (int i = 0; i < curves.Length; i++)
                chance += shares[i] * DepthScale.Chance(DepthScale.Reaching(curves[i], heights[h]));
            depths[h] = DepthScale.Of(Math.Clamp(chance, 1e-30, 1 - 1e-9));
        }
        return Array.ConvertAll(DepthScale.Nodes, depth => Polyline.At(depths, heights, depth));
    }

    /// <summary>
    /// At any depth the mixture lies among its parts, so their mean and their highest are close to it.
    /// </summary>
    private static double[] TrialHeights(double[][] curves, double[] shares)
    {
        List<double> heights = [];
        for (int node = 0; node < DepthScale.Count; node++)
        {
            double mean = 0, top = double.NegativeInfinity;
            for (int i = 0; i < curves.Length; i++)
            {
                mean += shares[i] * curves[i][node];
                if (shares[i] > 0) top = Math.Max(top, curves[i][node]);
            }
            heights.AddRange(mean, (mean + top) / 2, top + 1e-12);
        }
        heights.Sort();
        return [.. heights];
    }

    private static void Average(double[][][] curves, double[] shares, CurveTable result, int knot, Workers workers)
    {
        // A bias may well have one sign all along the axis, so the disagreement is not taken to cancel.
        double[][] raised = [.. curves[^2].Zip(curves[^1], Raise)];
        double[][] mixed = workers.Map([.. curves[..^1], raised], parts => Mix(parts, shares));
        for (int replicate = 0; replicate < result.Replicates; replicate++)
            mixed[replicate].CopyTo(result.Curve(knot, replicate));
        for (int node = 0; node < DepthScale.Count; node++)
            result.Disagreement(knot)[node] = Math.Pow(mixed[^1][node] - result.Whole(knot)[node], 2);
    }

    /// <summary>A rising curve one standard deviation higher.</summary>
    private static double[] Raise(double[] curve, double[] variances)
    {
        double[] raised = [.. curve];
        for (int node = 0; node < raised.Length; node++) raised[node] += Math.Sqrt(variances[node]);
        Array.Sort(raised);
        return raised;
    }
}
