using System.Diagnostics;

namespace TailIndex.LiveTimer;

/// <summary>Times the first calls of a process, with or without a warm-up.</summary>
internal static class FirstCalls
{
    public static void Run(bool isLive, bool warms)
    {
        var random = new Random(1);
        double[] Uniform() => [.. Enumerable.Range(0, 200_000).Select(_ => random.NextDouble())];
        double[] x1 = Uniform(), x2 = Uniform(), y = [.. Uniform().Select(u => 1 / Math.Sqrt(1 - u))];
        double[] point = [0.5, 0.5];
        var options = new EstimateOptions { Bandwidth = [0.0564], K = 200, Measures = [RiskMeasure.Quantile(0.001)] };
        if (isLive)
        {
            var live = new LiveSample(2, new LiveOptions { Keep = y.Length });
            var estimator = new LiveEstimator(live, options);
            if (warms) Time("warm_up", () => estimator.WarmUp());
            live.AppendMany([x1, x2], y);
            Thread.Sleep(500);
            Time("point", () => estimator.Estimate(point));
        }
        else
        {
            var estimator = new TailEstimator(new Sample([x1, x2], y), options);
            if (warms) Time("warm_up", () => estimator.WarmUp());
            Time("point", () => estimator.Estimate(point));
        }
    }

    /// <summary>The time includes compiling the caller's own lambda.</summary>
    private static void Time(string name, Action call)
    {
        long start = Stopwatch.GetTimestamp();
        call();
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        Console.WriteLine($"{name}={seconds}");
    }
}
