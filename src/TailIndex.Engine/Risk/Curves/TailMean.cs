using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>The mean response beyond a quantile: (1/p)·∫ q(s) ds over the chances s from 0 to p.</summary>
/// <remarks>The depths are the same for every curve, so the quadrature is laid out once.</remarks>
internal sealed class TailMean
{
    /// <summary>Over a unit of depth the integrand changes by less than e, and two Gauss points err by 0.02%.</summary>
    private const double LongestStep = 1;

    private readonly List<(double Depth, double Weight)> _points = [];
    private readonly double _end, _restWeight;

    public TailMean(double p)
    {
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

    /// <summary>As a height. It is infinite if the curve ends with a tail index of 1 or more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Of(ReadOnlySpan<double> curve)
    {
        double gamma = DepthScale.LastSlope(curve), last = DepthScale.Height(curve, _end), total = _restWeight;
        if (gamma >= 1) return double.PositiveInfinity;
        // Beyond the last node, each half of sinh is an exponential in the depth.
        double sum = _restWeight * (Math.Exp(last) / (1 - gamma) - Math.Exp(-last) / (1 + gamma)) / 2;
        foreach ((double depth, double weight) in _points)
            (sum, total) = (sum + weight * Math.Sinh(DepthScale.Height(curve, depth)), total + weight);
        return Math.Asinh(sum / total);
    }
}
