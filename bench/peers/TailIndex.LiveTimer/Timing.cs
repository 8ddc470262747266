using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.LiveTimer;

/// <summary>Passes a stream through one live sample several times, and measures something else each time.</summary>
internal sealed class Timing
{
    private readonly string _folder;
    private readonly int _keep;
    private readonly double[] _x, _y, _points;
    private readonly LiveSample _live;
    private readonly LiveEstimator _estimator;
    private readonly long _heapBefore;

    public Timing(string folder, int keep, double h, int k)
    {
        (_folder, _keep) = (folder, keep);
        (_x, _y, _points) = (Read(folder, "x"), Read(folder, "y"), Read(folder, "points"));
        _heapBefore = GC.GetTotalMemory(forceFullCollection: true);
        _live = new LiveSample(2, new LiveOptions { Keep = keep });
        _estimator = new LiveEstimator(_live, new EstimateOptions { Bandwidth = [h], K = k });
        _estimator.WarmUp();
    }

    public void Run(int burst, int queries)
    {
        // The first pass fills the pools. A pause lets the indexer do every step, and a flood lets it skip some.
        ProcessorTimePerRow(burst, pauses: false);
        int collections = GC.CollectionCount(0);
        double paced = ProcessorTimePerRow(burst, pauses: true), flooded = ProcessorTimePerRow(burst, pauses: false);
        Console.WriteLine($"append={Math.Max(paced, flooded)} append_paced={paced} append_flooded={flooded}");
        Console.WriteLine($"collections={GC.CollectionCount(0) - collections}");
        MeasureMemory();
        TimePoints(burst, queries);
        TimeBothAtOnce(burst, queries);
    }

    /// <summary>That of the whole process, so with the indexer's, and with the cost of waking and sleeping.</summary>
    private double ProcessorTimePerRow(int burst, bool pauses)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        for (int first = 0; first < _y.Length; first += burst)
        {
            Append(first, burst);
            if (pauses) Thread.Sleep(1);
        }
        Thread.Sleep(200);
        return (Environment.CpuUsage.TotalTime - before).TotalSeconds / _y.Length;
    }

    private void MeasureMemory()
    {
        long withLive = GC.GetTotalMemory(forceFullCollection: true);
        Sample? snapshot = _live.Snapshot();
        long withBoth = GC.GetTotalMemory(forceFullCollection: true);
        GC.KeepAlive(snapshot);
        Console.WriteLine($"bytes_per_row={(withLive - _heapBefore) / _keep}");
        Console.WriteLine($"fixed_bytes_per_row={(withBoth - withLive) / _keep}");
    }

    /// <summary>
    /// The points follow each burst after a millisecond, since its indexing is counted with the appends. The thread
    /// stays awake meanwhile, as the peer's does.
    /// </summary>
    private void TimePoints(int burst, int queries)
    {
        double[] answers = new double[_points.Length / 2 * 3];
        long ticks = 0, allocated = 0;
        for (int end = burst, point = 0; end <= _y.Length; end += burst)
        {
            Append(end - burst, burst);
            for (long pause = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(pause).TotalMilliseconds < 1;)
                Thread.SpinWait(1);
            long bytes = GC.GetAllocatedBytesForCurrentThread(), start = Stopwatch.GetTimestamp();
            for (int query = 0; query < queries && end >= _keep; query++, point++)
            {
                PointEstimate estimate = _estimator.Estimate(_points.AsSpan(2 * point, 2));
                answers[3 * point] = estimate.M;
                (answers[3 * point + 1], answers[3 * point + 2]) = (estimate.Threshold, estimate.Gamma);
            }
            ticks += Stopwatch.GetTimestamp() - start;
            allocated += GC.GetAllocatedBytesForCurrentThread() - bytes;
        }
        File.WriteAllBytes(Path.Combine(_folder, "engine.f64"), MemoryMarshal.AsBytes(answers.AsSpan()));
        Console.WriteLine($"point={Seconds(ticks) / (_points.Length / 2)} allocated={allocated}");
    }

    /// <summary>One thread appends a burst each millisecond, and another estimates without a pause.</summary>
    private void TimeBothAtOnce(int burst, int queries)
    {
        List<long> appends = new(_y.Length), estimates = new(_y.Length);
        int firstPoint = 0;
        var writer = new Thread(() =>
        {
            for (int row = _keep; row < _y.Length; row++)
            {
                long start = Stopwatch.GetTimestamp();
                Append(row, 1);
                appends.Add(Stopwatch.GetTimestamp() - start);
                if (row % burst != 0) continue;
                Volatile.Write(ref firstPoint, (row - _keep) / burst * queries);
                Thread.Sleep(1);
            }
        });
        Append(0, _keep);
        writer.Start();

        // The points are those of the stream's last hundred bursts, since a covariate may drift.
        for (int query = 0; writer.IsAlive; query++)
        {
            int point = Math.Max(Volatile.Read(ref firstPoint) - query % (100 * queries), 0);
            long start = Stopwatch.GetTimestamp();
            _estimator.Estimate(_points.AsSpan(2 * point, 2));
            estimates.Add(Stopwatch.GetTimestamp() - start);
        }
        PrintPercentiles("append", appends);
        PrintPercentiles("point", estimates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Append(int first, int count)
    {
        for (int row = first; row < first + count; row++) _live.Append([_x[row], _x[_y.Length + row]], _y[row]);
    }

    private static void PrintPercentiles(string step, List<long> ticks)
    {
        ticks.Sort();
        foreach ((string name, double share) in new[] { ("50", 0.5), ("99", 0.99), ("999", 0.999), ("9999", 0.9999) })
            Console.WriteLine($"{step}_p{name}={Seconds(ticks[(int)(share * ticks.Count)])}");
    }

    private static double Seconds(long ticks) => (double)ticks / Stopwatch.Frequency;

    private static double[] Read(string folder, string name) =>
        MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(Path.Combine(folder, name + ".f64"))).ToArray();
}
