using System.Diagnostics;

namespace TailIndex.LiveTimer;

/// <summary>
/// Keeps the last two seconds of 100,000 rows a second, while another thread asks for about 100 estimates a second.
/// Prints the memory and the collections so far, once a minute.
/// </summary>
internal static class Soak
{
    private const int RowsPerSecond = 100_000, PauseInMilliseconds = 10;

    public static void Run(int minutes)
    {
        var live = new LiveSample(2, new LiveOptions { MaxAge = 2 });
        var options = new EstimateOptions { Bandwidth = [0.0564], K = 200, Measures = [RiskMeasure.Quantile(0.001)] };
        var estimator = new LiveEstimator(live, options);
        estimator.WarmUp();

        var clock = Stopwatch.StartNew();
        var writer = new Thread(() => Write(live, clock, minutes));
        writer.Start();
        var random = new Random(2);
        for (int minute = 1, estimates = 0; minute <= minutes; minute++)
        {
            for (; clock.Elapsed.TotalMinutes < minute; Thread.Sleep(PauseInMilliseconds))
            {
                PointEstimate estimate = estimator.Estimate([random.NextDouble(), random.NextDouble()]);
                if (estimate.Status == PointStatus.Ok) estimates++;
            }
            Console.WriteLine(
                $"minute={minute} rows={live.Count} estimates={estimates} heap_mb={GC.GetTotalMemory(false) / 1e6:F1} "
                + $"resident_mb={Environment.WorkingSet / 1e6:F1} "
                + $"allocated_mb={GC.GetTotalAllocatedBytes(true) / 1e6:F2} "
                + $"collections={GC.CollectionCount(0)} of_generation_2={GC.CollectionCount(2)} "
                + $"cpu_seconds={Environment.CpuUsage.TotalTime.TotalSeconds:F1}");
        }
        writer.Join();
    }

    private static void Write(LiveSample live, Stopwatch clock, int minutes)
    {
        var random = new Random(1);
        for (double row = 0; clock.Elapsed.TotalMinutes < minutes; Thread.Sleep(PauseInMilliseconds))
        {
            for (double due = clock.Elapsed.TotalSeconds * RowsPerSecond; row < due; row++)
            {
                double response = 1 / Math.Sqrt(1 - random.NextDouble());
                live.Append([random.NextDouble(), random.NextDouble()], response, time: row / RowsPerSecond);
            }
        }
    }
}
