namespace TailIndex;

/// <summary>Points at a sample's own observations, which take a warm-up down the paths that real ones will.</summary>
internal sealed class TrialPoints
{
    /// <summary>The runtime recompiles a method with its optimiser after 30 calls.</summary>
    private const int Count = 40;

    /// <summary>A grid with so many steps to h is fine enough for the kernels that share work between points.</summary>
    private const double StepsPerBandwidth = 20;

    private const double KmPerDegree = Space.EarthRadiusKm * Math.PI / 180;

    public TrialPoints(Sample sample, WindowRule rule, int largestK)
    {
        Each = [.. PointDraw.Positions(sample.Count, Count).Select(rank => sample.PlaceOf((int)rank))];
        ReadOnlyMemory<double>[] first = [.. Each[0].Select(x => new[] { x })];
        if (rule.KFraction is not null) Largest = new(first, [new[] { double.MaxValue }], new[] { largestK });
        Grid = new([.. Each[0].Select((x, axis) =>
        {
            double h = rule.Bandwidth[rule.Bandwidth.Length == 1 ? 0 : axis];
            if (sample.Space.IsSphere) h /= KmPerDegree;
            double end = x - Math.CopySign(Count * Math.Min(h, 1e300) / StepsPerBandwidth, x);
            return axis < sample.Dimensions - 2 ? new GridAxis(x, x, 1) : new GridAxis(x, end, Count);
        })]);
    }

    /// <summary>Places from all over the sample.</summary>
    public double[][] Each { get; }

    /// <summary>Where k varies, one point with all the rows in its window and the largest k to prepare for.</summary>
    public PointList? Largest { get; }

    public Grid Grid { get; }
}
