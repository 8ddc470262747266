using System.Runtime.ExceptionServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Cuts points into batches and runs them on threads, with progress and cancellation.</summary>
internal sealed class BatchRunner
{
    /// <summary>Bounds a thread's scratch memory. Scattered points share the more work the more a batch has.</summary>
    private const int LargestBatch = 1 << 19;

    /// <summary>A grid's batch need only be deep enough for square tiles; a small one stays in cache.</summary>
    private const int GridBatch = 1 << 16, GridBatchRows = 64;

    private readonly Lock _gate = new();
    private readonly Points? _points;
    private readonly long _count;
    private readonly WindowRule _rule;
    private readonly double _steps;
    private readonly IProgress<double>? _progress;
    private int _batchLength;
    private long _next, _stepsDone;
    private double _reported;
    private ExceptionDispatchInfo? _failure;

    /// <param name="count">The number of points.</param>
    /// <param name="points">The points, if they have coordinates; a grid's batches must be grids.</param>
    /// <param name="rule">The threads, backend and passes.</param>
    /// <param name="progress">Takes the share done: rising, one call at a time, about a thousand at most.</param>
    public BatchRunner(long count, Points? points, WindowRule rule, IProgress<double>? progress)
    {
        (_count, _points, _rule, _progress) = (count, points, rule, progress);
        _steps = (double)count * rule.Passes;
    }

    /// <summary>Runs all the batches. The first exception stops the other threads, and is thrown as it is.</summary>
    /// <param name="work">Runs once on each thread, and processes the batches that it is given.</param>
    /// <param name="cancellation">Checked within batches too.</param>
    public void Run(Action<IEnumerable<(long First, int Count)>, WorkMonitor> work, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        _rule.Backend.Run(_count, backend => RunOn(backend, work, cancellation));
        if (_reported < 1) _progress?.Report(1);
    }

    private void RunOn(
        Backend backend, Action<IEnumerable<(long First, int Count)>, WorkMonitor> work, CancellationToken cancellation)
    {
        int threads = Math.Min(_rule.Threads, backend.MostWorkers);
        long best = _points?.Whole is Grid grid
            ? RowsOfBatch(grid.Axes[^1].Count) * (long)grid.Axes[^1].Count
            : LargestBatch;
        long shared = threads == 1 ? _count : _count / (2L * threads) + 1;
        _batchLength = (int)Math.Max(backend.SmallestBatch, Math.Min(Math.Min(best, LargestBatch), shared));
        threads = (int)Math.Min(threads, (_count - 1) / _batchLength + 1);
        (_next, _stepsDone, _failure) = (0, 0, null);
        if (threads <= 1)
        {
            work(Batches(), NewMonitor(cancellation));
            return;
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Crew.For(threads, threads, _ => RunThread(work, stop));
        cancellation.ThrowIfCancellationRequested();
        _failure?.Throw();
    }

    /// <summary>A power of two, which halves into whole vectors of points.</summary>
    private static int RowsOfBatch(int rowLength) => Math.Max(GridBatchRows, 1 << int.Log2(GridBatch / rowLength));

    private void RunThread(Action<IEnumerable<(long First, int Count)>, WorkMonitor> work, CancellationTokenSource stop)
    {
        try
        {
            work(Batches(), NewMonitor(stop.Token));
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(exception), null);
            stop.Cancel();
        }
    }

    private IEnumerable<(long First, int Count)> Batches()
    {
        while (true)
        {
            long first;
            int count;
            lock (_gate)
            {
                if (_next == _count) yield break;
                first = _next;
                count = (int)Math.Min(_batchLength, _count - first);
                if (_points?.Whole is Grid grid) count = grid.BlockLength(_points.Offset + first, count);
                _next += count;
            }
            yield return (first, count);
        }
    }

    private WorkMonitor NewMonitor(CancellationToken cancellation)
    {
        if (_progress is null) return new WorkMonitor(null, cancellation);
        long unreported = 0;
        return new WorkMonitor(Advance, cancellation);

        void Advance(int points)
        {
            if ((unreported += points) < _steps / 1000) return;
            lock (_gate)
            {
                _stepsDone += unreported;
                unreported = 0;
                double share = Math.Min(_stepsDone / _steps, 1);
                if (share > _reported) _progress.Report(_reported = share);
            }
        }
    }
}
