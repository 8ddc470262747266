namespace TailIndex.Kernels.Gpu;

/// <summary>Counts each window.</summary>
internal sealed class CountPass(Batch batch, int[] m) : Pass
{
    /// <summary>A list has a whole number of warps to fill it, with a thread for each word.</summary>
    private const int ListUnit = Word.Length * Word.Length;

    /// <summary>
    /// In units of h, times the number of axes and √m. It gives the benchmark's <c>grid-m</c> tiles of 4 × 4 points.
    /// </summary>
    private const double TileWidth = 16;

    /// <summary>With 2, <c>grid-m</c> has a tenth fewer instructions, but twice as many in double precision.</summary>
    private const int TilesAcross = 4;

    /// <summary>
    /// The nodes that a region's edge crosses hold about this many observations, times axes² and the window's surface,
    /// m^(1 − 1/axes). A list has room for them; where there are more, it takes more rounds.
    /// </summary>
    private const double CrossedRows = 40;

    /// <summary>
    /// A point's share of the rim grows as m times the width, and a walk of its own only as about √m. So the larger
    /// the window, the narrower are tiles and regions.
    /// </summary>
    public override Widths Widths(DeviceSample sample)
    {
        double tile = TileWidth / Math.Sqrt(LikelyM(sample)), region = Math.Min(RegionWidth, TilesAcross * tile);
        return new(Math.Min(tile, region) / sample.Views.Axes, region / sample.Views.Axes);
    }

    public override PieceViews Shape(DeviceSample sample, Budget budget)
    {
        int axes = sample.Views.Axes;
        double crossed = CrossedRows * axes * axes * Math.Pow(LikelyM(sample), 1 - 1.0 / axes);
        double entries = Math.Min(Math.Min(crossed, 2.0 * sample.Views.Count), budget.LongestList);
        return new() { ListCapacity = ListUnit * (int)Math.Ceiling(entries / ListUnit), Steps = Steps(sample, budget) };
    }

    public override void Send(Lane lane, Piece piece, ref PieceViews views) => lane.K.Send([0]);

    public override void LaunchRound(Lane lane, DeviceSample sample, in PieceViews views)
    {
        lane.Launch(sample.Kernels.Walk, views.RegionCount, sample.Views, views);
        lane.Launch(sample.Kernels.Sift, Word.For(views.Entries), sample.Views, views);
        lane.Launch(sample.Kernels.Classify, views.TileWords, sample.Views, views);
        lane.Launch(sample.Kernels.Count, views.Count, sample.Views, views);
    }

    public override void Fetch(Lane lane, in PieceViews views) => lane.Found.Fetch(views.Count);

    public override void Deliver(Lane lane, Piece piece) => CopyOut(lane.Found.Fetched, m, piece, null);

    /// <summary>The observations in the box round a window, if they were spread evenly; at least 1.</summary>
    private double LikelyM(DeviceSample sample)
    {
        int axes = sample.Views.Axes;
        double likely = sample.Views.Count;
        for (int axis = 0; axis < axes; axis++)
            likely /= Math.Max(1, (sample.RootBox[axes + axis] - sample.RootBox[axis]) * batch.Scales[axis][0] / 2);
        return likely > 1 ? likely : 1;
    }
}
