using TailIndex.Kernels;

namespace TailIndex;

/// <summary>The largest responses of one point's window.</summary>
internal readonly ref struct Window
{
    /// <summary>The point's position among those scanned.</summary>
    public required long Point { get; init; }

    /// <summary>−1 if windows are not counted, or the point is invalid.</summary>
    public required int M { get; init; }

    /// <summary>As the options or the point ask; −1 if the point is invalid.</summary>
    public required int K { get; init; }

    /// <summary>For nearest neighbours, the size of the ball as a multiple of h; otherwise NaN.</summary>
    public double Radius { get; init; }

    /// <summary>Up to k+1 ranks, the largest response first. A smaller window comes whole.</summary>
    public required ReadOnlySpan<int> Ranks { get; init; }

    /// <summary>What the ranks stand for.</summary>
    public required Ranking Ranking { get; init; }

    /// <summary>The status at <see cref="K"/>, short of <see cref="PointStatus.KTooSmall"/>.</summary>
    public PointStatus Status => StatusAt(K);

    /// <summary>The status at any k up to <see cref="K"/>, short of <see cref="PointStatus.KTooSmall"/>.</summary>
    public PointStatus StatusAt(int k) =>
        K == WindowBatch.Undefined ? PointStatus.InvalidPoint
        : k < 1 || Ranks.Length <= k ? PointStatus.TooFewPoints
        : Ranking.StatusOf(Ranking.Responses[Ranks[0]], Ranking.Responses[Ranks[k]]);
}

internal delegate void WindowVisitor(Window window);

/// <summary>Shows every window's largest responses to a visitor: the way in for all but weighted sums.</summary>
internal static class WindowScan
{
    /// <summary>Visits each point once, in no particular order.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="options">The windows, k, the backend and the threads; estimators are ignored.</param>
    /// <param name="points">Where.</param>
    /// <param name="makeVisitor">Runs once on each thread, so a visitor can keep scratch memory.</param>
    /// <param name="progress">Takes the share done.</param>
    /// <param name="cancellation">Stops the scan.</param>
    public static void Run(
        Sample sample,
        IWindowOptions options,
        Points points,
        Func<WindowVisitor> makeVisitor,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(points);
        var rule = new WindowRule(options);
        rule.CheckSample(sample);
        rule.CheckPoints(sample.Space, points.Dimensions, points.Whole as PointList);
        new BatchRunner(points.Count, points, rule, progress).Run(
            (batches, monitor) =>
            {
                var windows = new IndexedWindowBatch(sample, rule);
                WindowVisitor visitor = makeVisitor();
                foreach ((long first, int count) in batches)
                {
                    windows.Load(points, first, count, monitor);
                    Visit(windows, first, visitor, monitor);
                }
            },
            cancellation);
    }

    /// <summary>Visits the windows of a loaded batch, whose first point is at <paramref name="first"/>.</summary>
    public static void Visit(WindowBatch windows, long first, WindowVisitor visitor, WorkMonitor monitor)
    {
        var sink = new Sink(windows, first, visitor);
        windows.WantAll();
        windows.Select(windows.Wanted, sink, monitor);
        for (int point = 0; point < windows.Count; point++)
        {
            if (windows.IsInvalid[point]) sink.Accept(point, []);
        }
    }

    private sealed class Sink(WindowBatch windows, long first, WindowVisitor visitor) : IRankSink
    {
        public void Accept(int point, ReadOnlySpan<int> ranks) => visitor(new Window
        {
            Point = first + point,
            M = windows.M[point],
            K = windows.K[point],
            Radius = windows.Rule.Neighbors is null ? double.NaN : windows.Radius[point],
            Ranks = ranks[..(int)Math.Min(ranks.Length, windows.K[point] + 1L)],
            Ranking = windows.Ranking,
        });
    }
}
