using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>Reads the measures off a fit at one point. It is immutable, and allocates nothing.</summary>
/// <remarks>
/// Quantiles and shortfalls are worked out at the knots beforehand, so a point only interpolates them.
/// </remarks>
internal sealed class Predictor
{
    private readonly RiskFit _fit;
    private readonly RiskMeasure[] _measures;

    /// <summary>By measure: its heights by knot and side, or just the height of its level.</summary>
    private readonly double[][] _heights;

    public Predictor(RiskFit fit, RiskMeasure[] measures)
    {
        (_fit, _measures) = (fit, measures);
        // A level that equals a heap of ties must not fall just below it by rounding.
        _heights = Array.ConvertAll(measures, measure =>
            measure.IsOfLevel ? [fit.HeightOf(measure.Argument) + Bands.Tie / 2] : AtKnots(measure));
    }

    /// <param name="point">The user's coordinates, without the one that is averaged over.</param>
    /// <param name="values">Takes each measure's value, lower bound and upper bound.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PointStatus Predict(ReadOnlySpan<double> point, Span<double> values)
    {
        AxisScale[] axes = _fit.Rows.Axes;
        Span<double> places = stackalloc double[axes.Length];
        if (!Embed(point, places))
        {
            values.Fill(double.NaN);
            return PointStatus.InvalidPoint;
        }
        bool isNear = _fit.Support.Covers(places);

        Lattice lattice = _fit.Bands.Lattice;
        foreach (int axis in lattice.Axes) places[axis] = axes[axis].Place(places[axis]);
        Span<int> knots = stackalloc int[lattice.Corners];
        Span<double> shares = stackalloc double[lattice.Corners];
        lattice.Surround(places, knots, shares);
        for (int m = 0; m < _measures.Length; m++)
        {
            (values[3 * m], values[3 * m + 1], values[3 * m + 2]) = _measures[m].IsOfLevel
                ? Rarity(_measures[m], _heights[m][0], knots, shares)
                : Response(_heights[m], knots, shares);
        }
        return isNear ? PointStatus.Ok : PointStatus.FarFromData;
    }

    /// <summary>Writes the point's coordinates in the geometry, and NaN on the axis that is averaged over.</summary>
    private bool Embed(ReadOnlySpan<double> point, Span<double> embedded)
    {
        embedded.Fill(double.NaN);
        for (int i = 0; i < point.Length; i++)
        {
            if (!double.IsFinite(point[i])) return false;
            embedded[i >= _fit.Over ? i + 1 : i] = point[i];
        }
        if (!_fit.Sample.Space.IsSphere) return true;
        Space.ToUnitVectors(embedded[..1], embedded[1..2], embedded[2..]);
        return Math.Abs(point[0]) <= 90;
    }

    private double[] AtKnots(RiskMeasure measure)
    {
        TailMean? shortfall = measure.Kind == RiskKind.Shortfall ? new(measure.Argument, _fit.Rows.Scale) : null;
        double depth = DepthScale.Of(measure.Argument);
        depth = EventsOf(measure)?.ExceedanceDepth(depth) ?? depth;
        double slack = Slack(measure);
        double[] heights = new double[_fit.Bands.Lattice.Size * Bands.Sides];
        double[] depths = [depth, depth - slack, depth + slack];
        for (int i = 0; i < heights.Length; i++)
        {
            (int knot, int side) = Math.DivRem(i, Bands.Sides);
            Span<double> curve = _fit.Bands.Curve(knot, side);
            heights[i] = shortfall?.Of(curve) ?? DepthScale.Height(curve, depths[side]);
            // Beyond the last node the three curves go on at their own slopes, and could meet.
            if (side == Bands.Lower) heights[i] = Math.Min(heights[i], heights[i - side]);
            if (side == Bands.Upper) heights[i] = Math.Max(heights[i], heights[i - side]);
        }
        return heights;
    }

    /// <summary>Only what is stated in years counts events. A chance is always that of one observation.</summary>
    private Events? EventsOf(RiskMeasure measure) => measure.PerYear is null ? null : _fit.Events;

    /// <summary>
    /// The depth that the error of θ adds on each side. Half, as it is the lesser of two independent errors.
    /// </summary>
    private double Slack(RiskMeasure measure) => _fit.NormalScore * (EventsOf(measure)?.Error ?? 0) / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bounded Response(double[] heights, ReadOnlySpan<int> knots, ReadOnlySpan<double> shares)
    {
        double middle = 0, lower = 0, upper = 0;
        for (int c = 0; c < knots.Length; c++)
        {
            // An infinite shortfall at a knot without a share must not make a NaN.
            if (shares[c] == 0) continue;
            int first = knots[c] * Bands.Sides;
            middle += shares[c] * heights[first + Bands.Middle];
            lower += shares[c] * heights[first + Bands.Lower];
            upper += shares[c] * heights[first + Bands.Upper];
        }
        ResponseScale scale = _fit.Rows.Scale;
        var response = new Bounded(scale.Response(middle), scale.Response(lower), scale.Response(upper));
        return _fit.Sign > 0 ? response : new(0 - response.Value, 0 - response.Upper, 0 - response.Lower);
    }

    /// <summary>Its interval holds each p whose quantile's interval holds the level, so the two agree.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bounded Rarity(RiskMeasure measure, double height, ReadOnlySpan<int> knots, ReadOnlySpan<double> shares)
    {
        Bands bands = _fit.Bands;
        double depth = bands.Reaching(knots, shares, Bands.Middle, height), slack = Slack(measure);
        double deepest = Math.Max(depth, bands.Reaching(knots, shares, Bands.Lower, height) + slack);
        double shallowest = Math.Min(depth, bands.Reaching(knots, shares, Bands.Upper, height) - slack);
        if (measure.PerYear is not double perYear)
            return new(DepthScale.Chance(depth), DepthScale.Chance(deepest), DepthScale.Chance(shallowest));
        return new(Years(depth), Years(shallowest), Years(deepest));

        double Years(double at) => 1 / (perYear * DepthScale.Chance(_fit.Events?.EventDepth(at) ?? at));
    }
}
