namespace TailIndex;

/// <summary>What a selection learns from the sample itself. Each part is built only if it is needed.</summary>
internal sealed class TuningContext(Sample sample, CancellationToken cancellation)
{
    /// <summary>A mean over this many well-spread points is as good as one over a million.</summary>
    public const int MostPoints = 512;

    private Observations Observations => field ??= new Observations(sample);

    public Layout Layout => field ??= new Layout(sample, Observations);

    public Cells Cells =>
        field ??= new Cells(Observations, Layout, new int[Layout.Extents.Length], Cells.MostCells, cancellation);

    public Pilot Pilot => field ??= new Pilot(Cells, Layout, cancellation);

    /// <summary>The covariates of observations from all over the sample.</summary>
    public double[][] OwnPoints() => [.. Cells.Representatives(MostPoints).Select(rank =>
        Enumerable.Range(0, sample.Dimensions).Select(axis => sample.Covariate(axis, rank)).ToArray())];

    /// <summary>
    /// A spread of those points that lie among the data; the sample's own if there are none. Elsewhere the pilot knows
    /// nothing, and windows wide enough to reach there would blur the estimates everywhere else.
    /// </summary>
    public double[][] PointsAmongData(Points? points)
    {
        if (points is null) return OwnPoints();
        double[][] inside = [.. Spread(points.Count, 16 * MostPoints)
            .Select(index => Coordinates(points, index))
            .Where(point => Layout.PlaceOf(point) is { } place && Cells.Cover(place))];
        return inside.Length == 0 ? OwnPoints() : [.. Spread(inside.Length, MostPoints).Select(index => inside[index])];
    }

    public static PointList List(double[][] points) => new([.. points[0].Select((_, axis) =>
        (ReadOnlyMemory<double>)points.Select(point => point[axis]).ToArray())]);

    /// <summary>
    /// One index from each of some equal runs, at random: a fixed stride could follow one line of a grid.
    /// </summary>
    private static IEnumerable<long> Spread(long count, int most)
    {
        var random = new SeededRandom(0);
        long runs = Math.Min(count, most);
        for (long run = 0; run < runs; run++)
        {
            long start = (long)((Int128)run * count / runs), end = (long)((Int128)(run + 1) * count / runs);
            yield return start + (long)(random.NextUniform() * (end - start));
        }
    }

    private static double[] Coordinates(Points points, long index)
    {
        double[] point = new double[points.Dimensions];
        for (int axis = 0; axis < point.Length; axis++) points.Copy(axis, index, point.AsSpan(axis, 1));
        return point;
    }
}
