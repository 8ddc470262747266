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
        double[][][] folds = table.At(rows.Thin(Probes).Places)[..rows.FoldCount];
        _local = [.. Enumerable.Range(0, DepthScale.Count).Select(node => LocalVariance(folds, node))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(int knot, int node)
    {
        Span<double> heights = stackalloc double[_table.Replicates - 1];
        for (int fold = 0; fold < heights.Length; fold++) heights[fold] = _table.Curve(knot, fold)[node];
        double bias = SmoothingBias * _local[node] + ModelBias * _table.Disagreement(knot)[node];
        return Math.Sqrt(_student * _student * Jackknife(heights) + _normal * _normal * _runFactor[node] * bias);
    }

    /// <summary>From curves by fold and place: the mean variance, less the variance of the mean.</summary>
    private static double LocalVariance(double[][][] folds, int node)
    {
        double mean = folds[0].Select((_, i) => Jackknife(Array.ConvertAll(folds, at => at[i][node]))).Average();
        return Math.Max(0, mean - Jackknife(Array.ConvertAll(folds, curves => curves.Average(curve => curve[node]))));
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
