// Compares the GPU backend with the SIMD backend, after checking that their answers agree. With --emulated it reports
// only what does not depend on a device: the host's own work and the bytes moved.
using System.Diagnostics;
using TailIndex;
using TailIndex.Kernels.Gpu;

const int Rows = 1_000_000, Side = 1000, Repeats = 5;

var random = new Random(1);
var grid = new Grid(new GridAxis(0, 1, Side), new GridAxis(0, 1, Side));
Dictionary<string, (double H, int K, bool Counts, Points Points)> workloads = new()
{
    ["grid"] = (0.0564, 200, false, grid),
    ["grid-m"] = (0.0564, 200, true, grid),
    ["wide"] = (0.178, 200, false, grid),
    ["narrow"] = (0.0126, 50, false, grid),
    ["scattered"] = (0.0564, 200, false, new PointList([Uniform(Side * Side), Uniform(Side * Side)])),
};
bool emulated = args.Contains("--emulated");
string[] names = [.. args.Except(["--emulated"])];
if (names.Any(name => !workloads.ContainsKey(name)))
    return Fail($"Arguments: [--emulated] [{string.Join("] [", workloads.Keys)}]");

GpuBackend gpu;
long opening = Stopwatch.GetTimestamp();
try
{
    gpu = emulated ? GpuBackend.Emulated : GpuBackend.Open();
}
catch (PlatformNotSupportedException e)
{
    return Fail($"{e.Message} With --emulated, the host's share can still be measured.");
}
TimeSpan opened = Stopwatch.GetElapsedTime(opening);
Traffic traffic = gpu.Runtime.Traffic;
Console.WriteLine(
    $"{gpu} on {gpu.Runtime.Accelerator.Name}, opened in {opened.TotalSeconds:F1} s, against {Backend.Simd}. "
    + $"Per point, best of {Repeats} warm runs; all = {Environment.ProcessorCount} threads.");

double[] x1 = Uniform(Rows), x2 = Uniform(Rows);
double[] y = [.. x1.Zip(x2, (a, b) =>
    Math.Pow(1 - random.NextDouble(), -0.45 - 0.25 * double.SinPi(2 * a) * double.CosPi(2 * b)))];
var sample = new Sample([x1, x2], y);

foreach (string name in names.Length > 0 ? names : [.. workloads.Keys])
{
    (double h, int k, bool counts, Points points) = workloads[name];
    var options = new EstimateOptions { Bandwidth = [h], K = k, CountWindow = counts, Backend = Backend.Simd };
    Timing simd = Time(options with { Threads = 1 }, points);
    Timing device = Time(options with { Backend = gpu, Threads = 1 }, points);
    if (!Agree(simd.Table, device.Table)) return Fail($"{name}: the backends disagree.");

    string line = $"{name} simd={simd.Whole:F1}ns host={device.Host:F1}ns host/simd={device.Host / simd.Whole:F2} "
        + $"sent={device.Sent:F2}B fetched={device.Fetched:F2}B launches/million={device.Launches * 1e6:F0}";
    if (!emulated)
    {
        double simdAll = Time(options, points).Whole, gpuAll = Time(options with { Backend = gpu }, points).Whole;
        line += $" gpu={device.Whole:F1}ns ratio={simd.Whole / device.Whole:F1}"
            + $" simd-all={simdAll:F1}ns gpu-all={gpuAll:F1}ns ratio-all={simdAll / gpuAll:F1}";
    }
    Console.WriteLine(line);
}
return 0;

double[] Uniform(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];

// The first run sends the sample and grows the buffers, and is not counted.
Timing Time(EstimateOptions options, Points points)
{
    var estimator = new TailEstimator(sample, options);
    EstimateTable table = estimator.Estimate(points);
    (long sent, long fetched, long launches) = (traffic.BytesSent, traffic.BytesFetched, traffic.Launches);
    double whole = double.MaxValue, host = double.MaxValue, all = Repeats * points.Count;
    for (int run = 0; run < Repeats; run++)
    {
        (TimeSpan before, long start) = (traffic.DeviceTime, Stopwatch.GetTimestamp());
        estimator.Estimate(points, table);
        TimeSpan elapsed = Stopwatch.GetElapsedTime(start);
        whole = Math.Min(whole, elapsed.TotalNanoseconds / points.Count);
        host = Math.Min(host, (elapsed - (traffic.DeviceTime - before)).TotalNanoseconds / points.Count);
    }
    return new(
        table, whole, host, (traffic.BytesSent - sent) / all, (traffic.BytesFetched - fetched) / all,
        (traffic.Launches - launches) / all);
}

static bool Agree(EstimateTable a, EstimateTable b) =>
    a.Status.SequenceEqual(b.Status) && a.M.SequenceEqual(b.M) && a["threshold"].SequenceEqual(b["threshold"])
    && a["hill"].ToArray().Zip(b["hill"].ToArray()).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-11);

static int Fail(string message)
{
    Console.Error.WriteLine(message);
    return 1;
}

/// <summary>
/// Nanoseconds, bytes and launches per point. The host's time leaves out all that is spent in the driver.
/// </summary>
internal sealed record Timing(
    EstimateTable Table, double Whole, double Host, double Sent, double Fetched, double Launches);
