using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>The mean response beyond a quantile: (1/p)·∫ q(s) ds over the chances s from 0 to p.</summary>
/// <remarks>The depths are the same for every curve, so the quadrature is laid out once.</remarks>
internal sealed class TailMean
{
    /// <summary>Over a unit of depth the integrand changes by less than e, and two Gauss points err by 0.02%.</summary>
    private const double LongestStep = 1;

    private readonly List<(double Depth, double Weight)> _points = [];
    private readonly ResponseScale _scale;
    private readonly double _end, _restWeight;

    public TailMean(double p, ResponseScale scale)
    {
        _scale = scale;
        double from = DepthScale.Of(p);
        foreach (double node in DepthScale.Nodes)
        {
            for (; from < node; from = Math.Min(node, from + LongestStep))
            {
                double step = Math.Min(node - from, LongestStep);
                foreach (double side in (double[])[-1, 1])
                {
                    double depth = from + step * (0.5 + side / Math.Sqrt(12)), chance = DepthScale.Chance(depth);
                    _points.Add((depth, step / 2 * chance * (1 - chance) / p));
                }
            }
        }
        (_end, _restWeight) = (from, DepthScale.Chance(from) / p);
    }

    /// <summary>Whether a curve ends with a tail index of 1 or more, and has no ceiling.</summary>
    public static bool IsInfinite(ReadOnlySpan<double> curve, ResponseScale scale) =>
        double.IsInfinity(scale.Ceiling) && DepthScale.LastSlope(curve) >= 1;

    /// <summary>As a height.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> curve)
    {
        double gamma = DepthScale.LastSlope(curve), last = DepthScale.Height(curve, _end), total = _restWeight;
        if (IsInfinite(curve, _scale)) return double.PositiveInfinity;
        // Beyond the last node the tail is a power law, of y or else of 1/|y|.
        double sum = _restWeight * _scale.Units(last) / (last > _scale.Lift ? Math.Max(1 - gamma, 1e-9) : 1 + gamma);
        foreach ((double depth, double weight) in _points)
            (sum, total) = (sum + weight * _scale.Units(DepthScale.Height(curve, depth)), total + weight);
        return Math.Asinh(sum / total) + _scale.Lift;
    }
}
