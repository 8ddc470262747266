using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>The half-width of the interval for a height: √(t²·V + z²·r·(a·L + b·D)).</summary>
/// <remarks>
/// V is the jackknife's variance, (F − 1)/F · Σ (replicate − their mean)² over the F folds. It sees runs, because folds
/// are blocks of time, and t is Student's. The other terms stand for bias, which no jackknife sees. L is the part
/// of V that differs from place to place, averaged over the sample: a window that was chosen for the least error has a
/// bias of about that size. D is the disagreement among the candidates. r is 1 for independent rows. With runs it rises
/// to 2 in the far tail, where a few events decide, and a record that happens to lack them looks deceptively steady.
/// </remarks>
internal sealed class Margins
{
    /// <summary>a and b, set on simulations so that 95% intervals cover at least 90% in each design.</summary>
    private const double SmoothingBias = 1.2, ModelBias = 0.3;

    /// <summary>Averages over the sample are taken at so many rows.</summary>
    private const int Probes = 256;

    private readonly CurveTable _table;
    private readonly double _student, _normal;

    /// <summary>L and r by depth.</summary>
    private readonly double[] _local, _runFactor;

    public Margins(CurveTable table, RowSet rows, double level, double runEffect)
    {
        var critical = new CriticalValues(level);
        // With L beside it, V is about twice as steady as its own F − 1 degrees of freedom would make it.
        (_table, _student, _normal) = (table, critical.Student(2 * (rows.FoldCount - 1)), critical.Normal);
        double[] ramp = [DepthScale.Of(0.05), DepthScale.Of(0.0001)], factors = [1, Math.Min(Math.Sqrt(runEffect), 2)];
        _runFactor = Array.ConvertAll(DepthScale.Nodes, depth => Polyline.At(ramp, factors, depth));
        _local = LocalVariances(table, rows.Thin(Probes));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(int knot, int node)
    {
        Span<double> heights = stackalloc double[_table.Replicates - 1];
        for (int fold = 0; fold < heights.Length; fold++) heights[fold] = _table.Curve(knot, fold)[node];
        double bias = SmoothingBias * _local[node] + ModelBias * _table.Disagreement(knot)[node];
        return Math.Sqrt(_student * _student * Jackknife(heights) + _normal * _normal * _runFactor[node] * bias);
    }

    /// <summary>By depth: the mean variance over some rows, less the variance of their mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LocalVariances(CurveTable table, RowSet probes)
    {
        double[] variances = new double[DepthScale.Count], curves = table.HeightsAt(probes.Places);
        Span<double> heights = stackalloc double[probes.FoldCount], means = stackalloc double[probes.FoldCount];
        for (int node = 0, run = curves.Length / probes.Count; node < variances.Length; node++)
        {
            double total = 0;
            means.Clear();
            for (int first = node; first < curves.Length; first += run)
            {
                for (int fold = 0; fold < heights.Length; fold++)
                    means[fold] += heights[fold] = curves[first + fold * variances.Length];
                total += Jackknife(heights);
            }
            foreach (ref double mean in means) mean /= probes.Count;
            variances[node] = Math.Max(0, total / probes.Count - Jackknife(means));
        }
        return variances;
    }

    private static double Jackknife(ReadOnlySpan<double> replicates)
    {
        double sum = 0, squares = 0, folds = replicates.Length;
        foreach (double value in replicates)
        {
            double shift = value - replicates[0];
            (sum, squares) = (sum + shift, squares + shift * shift);
        }
        return Math.Max(squares - sum * sum / folds, 0) * (folds - 1) / folds;
    }
}
