namespace TailIndex;

/// <summary>What a selection learns from the sample itself. Each part is built only if it is needed.</summary>
internal sealed class TuningContext(Sample sample, CancellationToken cancellation)
{
    /// <summary>A mean over this many well-spread points is as good as one over a million.</summary>
    public const int MostPoints = 512;

    private Observations Observations => field ??= new Observations(sample, cancellation);

    public Layout Layout => field ??= new Layout(sample, Observations);

    public Cells Cells =>
        field ??= new Cells(Observations, Layout, new int[Layout.Extents.Length], Cells.MostCells, cancellation);

    public Pilot Pilot => field ??= new Pilot(Cells, Layout, cancellation);

    /// <summary>The covariates of observations from all over the sample.</summary>
    public double[][] OwnPoints() => [.. Cells.Representatives(MostPoints).Select(sample.PlaceOf)];

    /// <summary>The pilot's γ and the variance of its error, at some valid points.</summary>
    public (double Gamma, double Variance)[] PilotAt(double[][] points) =>
        [.. points.Until(cancellation).Select(point => Pilot.At(Layout.PlaceOf(point)!))];

    /// <summary>
    /// A spread of those points that lie among the data; the sample's own if there are none. Elsewhere the pilot knows
    /// nothing, and windows wide enough to reach there would blur the estimates everywhere else.
    /// </summary>
    public double[][] PointsAmongData(Points? points)
    {
        if (points is null) return OwnPoints();
        double[][] inside = [.. PointDraw.Positions(points.Count, 16 * MostPoints)
            .Until(cancellation)
            .Select(points.At)
            .Where(point => Layout.PlaceOf(point) is { } place && Cells.Cover(place))];
        return inside.Length == 0
            ? OwnPoints()
            : [.. PointDraw.Positions(inside.Length, MostPoints).Select(index => inside[index])];
    }
}
