using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>
/// Where the observations lie, free of units. A place is a vector of features in which the data span about 1 along
/// every axis and distance is Euclidean: a periodic axis is a circle of two features, and the Earth a sphere of three.
/// </summary>
internal sealed class Layout
{
    /// <summary>This many observations settle the extents.</summary>
    private const int Surveyed = 4096;

    private readonly Sample _sample;
    private readonly List<Feature> _features = [];

    public Layout(Sample sample, Observations observations)
    {
        _sample = sample;
        int count = Math.Min(Surveyed, observations.Count);
        int[] ranks =
            [.. Enumerable.Range(0, count).Select(i => observations.Ranks[(long)i * observations.Count / count])];
        double[][] columns = sample.Index.Covariates;
        Spread[] spans = [.. columns.Select(column => SpreadOf(column, ranks))];
        if (sample.Space.IsSphere)
        {
            double chord = Math.Min(2, Math.Sqrt(spans.Sum(span => span.Extent * span.Extent)));
            Extents = [2 * Space.EarthRadiusKm * Math.Asin(chord / 2)];
            for (int axis = 0; axis < 3; axis++) AddLine(axis, 0, new Spread(spans[axis].Middle, chord, 0));
        }
        else
        {
            double[] periods = sample.Space.Geometry.Periods;
            Extents = [.. spans.Select((span, axis) => Math.Min(span.Extent, periods[axis] / 2))];
            for (int axis = 0; axis < columns.Length; axis++)
            {
                if (double.IsFinite(periods[axis])) AddCircle(axis, spans[axis], periods[axis]);
                else AddLine(axis, axis, spans[axis]);
            }
        }
        AxisOf = [.. _features.Select(feature => feature.Axis)];
    }

    /// <summary>
    /// For each value of a bandwidth, the distance from end to end of the data; 0 on a constant axis.
    /// </summary>
    public double[] Extents { get; }

    public bool IsPeriodic => _sample.Space.Geometry.IsPeriodic;

    /// <summary>The number of directions in which the data spread.</summary>
    public int Dimensions => Extents.Count(extent => extent > 0) * (_sample.Space.IsSphere ? 2 : 1);

    /// <summary>For each feature, the value of the bandwidth that it belongs to.</summary>
    public int[] AxisOf { get; }

    /// <summary>One feature of the observations with the given ranks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] FeatureOf(int feature, ReadOnlySpan<int> ranks)
    {
        // The loops are apart so that the first keeps many cache misses in flight.
        double[] column = _sample.Index.Covariates[_features[feature].Column], values = new double[ranks.Length];
        for (int i = 0; i < values.Length; i++) values[i] = column[ranks[i]];
        Func<double, double> from = _features[feature].From;
        foreach (ref double value in values.AsSpan()) value = from(value);
        return values;
    }

    /// <summary>The place of a point, or null if the point is invalid.</summary>
    public double[]? PlaceOf(double[] point)
    {
        if (!point.All(double.IsFinite) || (_sample.Space.IsSphere && Math.Abs(point[0]) > 90)) return null;
        ReadOnlyMemory<double>[] columns = _sample.Space.Embed([.. point.Select((_, axis) => point.AsMemory(axis, 1))]);
        return [.. _features.Select(feature => feature.From(columns[feature.Column].Span[0]))];
    }

    private static Spread SpreadOf(double[] column, int[] ranks)
    {
        double[] values = [.. ranks.Select(rank => column[rank]).Order()];
        double Width(double share) =>
            values[^(1 + (int)(share * values.Length))] - values[(int)(share * values.Length)];

        // The whole range, unless a few outliers or fill values make up most of it.
        double range = TensorPrimitives.Max<double>(column) - TensorPrimitives.Min<double>(column);
        double[] widths = [Math.Min(range, 1e300), 1.25 * Width(0.01), 1000 * Width(0.25)];
        double extent = widths.Where(width => width > 1e-290).DefaultIfEmpty().Min();
        return new Spread(values[values.Length / 2], extent, Width(0.25));
    }

    private void AddLine(int column, int axis, Spread spread)
    {
        (double middle, double extent, double core) = spread;
        if (extent == 0) return;
        // A long-tailed covariate, such as a sum insured, gets a nearly logarithmic scale: one length must suit it all.
        double stretch = 2 * extent / core, span = Math.Asinh(stretch);
        bool longTailed = core > 0 && extent > 5 * core;
        double Scale(double x) => longTailed ? Math.Asinh(stretch * x) / span : x;
        // Outliers are pulled in, or one fill value would decide where a cell lies.
        _features.Add(new Feature(column, axis, x => Math.Clamp(Scale((x - middle) / extent), -2, 2)));
    }

    private void AddCircle(int axis, Spread spread, double period)
    {
        (double middle, double extent, _) = spread;
        if (extent == 0) return;
        double radius = period / (Math.Tau * extent);
        _features.Add(new Feature(axis, axis, x => radius * double.SinPi(2 * (x - middle) / period)));
        _features.Add(new Feature(axis, axis, x => radius * (double.CosPi(2 * (x - middle) / period) - 1)));
    }

    /// <summary>A column's median, its range without outliers, and the range of its middle half.</summary>
    private sealed record Spread(double Middle, double Extent, double Core);

    private sealed record Feature(int Column, int Axis, Func<double, double> From);
}
