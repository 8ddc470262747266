namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Takes one batch through a device. The batch is cut into pieces that fit its memory, and a piece runs in rounds
/// that each fit a display's watchdog. Two pieces are under way at once, on streams of their own, so that the copies
/// and host work of one overlap the kernels of the other.
/// </summary>
internal sealed class Pipeline(DeviceRuntime runtime)
{
    public const int Lanes = 2;

    private readonly Lane[] _lanes =
        [.. Enumerable.Range(0, Lanes).Select(_ => new Lane(runtime, runtime.Accelerator.CreateStream()))];

    private readonly GridCutter _grids = new();
    private readonly ScatterCutter _scatters = new();

    public void Run(Pass pass, DeviceSample sample, Batch batch, WorkMonitor monitor)
    {
        PieceViews shape = pass.Shape(sample, runtime.Budget);
        Cutter cutter = batch.IsGrid ? _grids : _scatters;
        cutter.Start(batch, LimitsOf(shape, sample.Views.Axes, pass.TileWidth(sample)));

        Queue<(Lane Lane, IEnumerator<bool> Work)> busy =
            new(_lanes.Select(lane => (lane, Work(lane, cutter, pass, sample.Views, shape, monitor))));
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
        Lane lane, Cutter cutter, Pass pass, SampleViews sample, PieceViews shape, WorkMonitor monitor)
    {
        PieceViews views = shape;
        while (cutter.TrySendNext(lane, ref views, out Piece piece))
        {
            pass.Send(lane, piece, ref views);
            views = lane.Bind(views, sample.Axes);
            lane.Launch(TileKernel.Prepare, views.TileCount, sample, views);
            views.Round = 0;
            do
            {
                monitor.Advance(0);
                lane.Launch(pass.PerTile, views.TileCount, sample, views);
                lane.Launch(pass.PerPoint, views.Count, sample, views);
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

    private PieceLimits LimitsOf(in PieceViews shape, int axes, double tileWidth)
    {
        Budget budget = runtime.Budget;
        long tileBytes = 4L * shape.ListCapacity + 8L * shape.HeapCapacity + 32L * axes + 32;
        long pointBytes = 24L * axes + 8L * shape.Series + 4L * shape.SelectedStride + 40;
        long readings = Math.Max(1, (shape.Series + ScanKernels.SeriesAtOnce - 1) / ScanKernels.SeriesAtOnce);
        long tiles = Math.Min(budget.PieceBytes / tileBytes, budget.Terms / budget.TileTerms);
        long points = Math.Min(budget.PieceBytes / pointBytes, budget.Terms / (readings * shape.ListCapacity * axes));
        return new PieceLimits((int)Math.Clamp(points, 1, budget.Points), (int)Math.Max(tiles, 1), tileWidth);
    }
}
