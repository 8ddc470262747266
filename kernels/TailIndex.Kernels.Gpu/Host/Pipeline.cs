namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Takes one batch through a device. The batch is cut into pieces that fit its memory, and a piece runs in rounds
/// that each fit a display's watchdog. Two pieces are under way at once, on streams of their own, so that the copies
/// and host work of one overlap the kernels of the other.
/// </summary>
internal sealed class Pipeline(DeviceRuntime runtime)
{
    public const int Lanes = 2;

    /// <summary>A term of a walk costs about as much as this many of a point's: its threads diverge.</summary>
    private const int WalkWeight = 4;

    private readonly Lane[] _lanes =
        [.. Enumerable.Range(0, Lanes).Select(_ => new Lane(runtime, runtime.Accelerator.CreateStream()))];

    private readonly GridCutter _grids = new();
    private readonly ScatterCutter _scatters = new();

    public void Run(Pass pass, DeviceSample sample, Batch batch, WorkMonitor monitor)
    {
        PieceViews shape = pass.Shape(sample, runtime.Budget);
        Cutter cutter = batch.IsGrid ? _grids : _scatters;
        cutter.Start(batch, sample.Geometry, LimitsOf(shape, sample.Views.Axes, pass.Widths(sample)));

        Queue<(Lane Lane, IEnumerator<bool> Work)> busy =
            new(_lanes.Select(lane => (lane, Work(lane, cutter, pass, sample, shape, monitor))));
        try
        {
            while (busy.TryDequeue(out (Lane Lane, IEnumerator<bool> Work) turn))
            {
                turn.Lane.Wait();
                if (!turn.Work.MoveNext()) continue;
                turn.Lane.Flush();
                busy.Enqueue(turn);
            }
        }
        catch
        {
            // Queued work must not outlive the call, whose buffers may be reused or freed.
            Array.ForEach(_lanes, lane => lane.Wait());
            throw;
        }
    }

    /// <summary>One lane's share of the batch. It yields wherever it has to wait for its stream.</summary>
    private static IEnumerator<bool> Work(
        Lane lane, Cutter cutter, Pass pass, DeviceSample sample, PieceViews shape, WorkMonitor monitor)
    {
        PieceViews views = shape;
        while (cutter.TrySendNext(lane, ref views, out Piece piece))
        {
            pass.Send(lane, piece, ref views);
            views = lane.Bind(views, sample.Views.Axes);
            lane.Launch(PrepareKernels.Start, views.RegionCount, sample.Views, views);
            lane.Launch(PrepareKernels.Prepare, views.TileCount, sample.Views, views);
            views.Round = 0;
            do
            {
                monitor.Advance(0);
                pass.LaunchRound(lane, sample, views);
                lane.LastRound.Fetch(1);
                yield return true;
            }
            while (++views.Round <= lane.LastRound.Fetched[0]);

            pass.Fetch(lane, views);
            yield return true;
            pass.Deliver(lane, piece);
            monitor.Advance(piece.Count);
        }
    }

    /// <summary>The bytes are those that <see cref="Lane.Bind"/> and the cutters reserve.</summary>
    private PieceLimits LimitsOf(in PieceViews shape, int axes, Widths widths)
    {
        Budget budget = runtime.Budget;
        long words = Word.For(shape.ListCapacity), entryBytes = 4L * axes + (shape.Selects ? 12 : 4);
        long regionBytes = entryBytes * shape.ListCapacity + 8 * (words + shape.HeapCapacity) + 72L * axes + 40;
        long tileBytes = words * (8 + 16 * shape.Folds) + 16L * axes + 8;
        long pointBytes = 32L * axes + 8L * shape.Series + 4L * shape.SelectedStride + 56;

        // Sifting a region's list is no more work than a point's reading of it, and there are no more regions.
        long readings = Math.Max(1, (shape.Series + SeriesSums.AtOnce - 1) / SeriesSums.AtOnce);
        long timelyPoints = budget.Terms / (readings * shape.ListCapacity * axes);
        return new PieceLimits(
            Clamp(Math.Min(budget.PieceBytes / 2 / pointBytes, timelyPoints)),
            Clamp(budget.PieceBytes / 2 / tileBytes),
            Clamp(Math.Min(budget.PieceBytes / regionBytes, budget.Terms / WalkWeight / budget.RegionTerms)),
            widths);

        int Clamp(long most) => (int)Math.Clamp(most, 1, budget.Points);
    }
}
