// Compares the GPU backend with the SIMD backend, after checking that their answers agree. With --emulated it runs on
// the stand-in CUDA driver, and reports only what does not depend on a card: the instructions of the generated PTX,
// the host's own work and the bytes moved.
using System.Diagnostics;
using TailIndex;
using TailIndex.CudaStandIn;
using TailIndex.Gpu.Benchmark;
using TailIndex.Kernels.Gpu;

bool emulated = args.Contains("--emulated");
string[] names = [.. args.Except(["--emulated"])];
if (names.Any(name => !Workload.All.ContainsKey(name)))
    return Fail($"Arguments: [--emulated] [{string.Join("] [", Workload.All.Keys)}]");

const int Repeats = 5;

// One run on the stand-in takes many seconds.
int deviceRepeats = emulated ? 1 : Repeats;
bool counts = emulated && StandInDriver.Obstacle is null;
if (counts)
{
    StandInDriver.Install();
    StandInDriver.Reset();
}
else if (emulated)
{
    Console.Error.WriteLine($"No instructions are counted: {StandInDriver.Obstacle}.");
}

GpuBackend gpu;
long opening = Stopwatch.GetTimestamp();
try
{
    gpu = emulated && !counts ? GpuBackend.Emulated : GpuBackend.Open();
}
catch (PlatformNotSupportedException e)
{
    return Fail($"{e.Message} With --emulated, the host's share can still be measured.");
}
TimeSpan opened = Stopwatch.GetElapsedTime(opening);
Traffic traffic = gpu.Runtime.Traffic;
Console.WriteLine(
    $"{gpu} on {gpu.Runtime.Accelerator.Name}, opened in {opened.TotalSeconds:F1} s, against {Backend.Simd}. "
    + $"Per point, best of {Repeats} warm runs ({deviceRepeats} on the device); "
    + $"all = {Environment.ProcessorCount} threads.");

foreach (string name in names.Length > 0 ? names : [.. Workload.All.Keys])
{
    (Sample sample, EstimateOptions options, Points points) = Workload.All[name]();
    Timing simd = Time(sample, options with { Backend = Backend.Simd, Threads = 1 }, points);
    Timing device = Time(sample, options with { Backend = gpu, Threads = 1 }, points);
    if (!Agree(simd.Table, device.Table)) return Fail($"{name}: the backends disagree.");

    string line = $"{name} simd={simd.Whole:F1}ns host={device.Host:F1}ns host/simd={device.Host / simd.Whole:F2} "
        + $"sent={device.Sent:F2}B fetched={device.Fetched:F2}B launches/million={device.Launches * 1e6:F0}";
    if (counts) line += Describe(StandInDriver.TakeLaunches(), deviceRepeats * points.Count);
    if (!emulated)
    {
        double simdAll = Time(sample, options with { Backend = Backend.Simd }, points).Whole;
        double gpuAll = Time(sample, options with { Backend = gpu }, points).Whole;
        line += $" gpu={device.Whole:F1}ns ratio={simd.Whole / device.Whole:F1}"
            + $" simd-all={simdAll:F1}ns gpu-all={gpuAll:F1}ns ratio-all={simdAll / gpuAll:F1}";
    }
    Console.WriteLine(line);
}
return 0;

// The first run sends the sample and grows the buffers, and is not counted.
Timing Time(Sample sample, EstimateOptions options, Points points)
{
    int repeats = options.Backend == gpu ? deviceRepeats : Repeats;
    var estimator = new TailEstimator(sample, options);
    EstimateTable table = estimator.Estimate(points);
    StandInDriver.TakeLaunches();
    (long sent, long fetched, long launches) = (traffic.BytesSent, traffic.BytesFetched, traffic.Launches);
    double whole = double.MaxValue, host = double.MaxValue, all = repeats * points.Count;
    for (int run = 0; run < repeats; run++)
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

static string Describe(List<Launch> launches, double points) =>
    $" fp64={launches.Sum(launch => launch.Fp64) / points:F0} threads={Launch.ThreadsOfMostWork(launches)}"
    + $" instructions={launches.Sum(launch => launch.Instructions) / points:F0}"
    + $" serial={launches.Sum(launch => launch.LongestWarp) / points:F1}";

static bool Agree(EstimateTable a, EstimateTable b) =>
    a.Status.SequenceEqual(b.Status) && a.M.SequenceEqual(b.M) && a["threshold"].SequenceEqual(b["threshold"])
    && a["hill"].SequenceEqual(b["hill"])
    && (!a.Columns.Contains("zipf")
        || a["zipf"].ToArray().Zip(b["zipf"].ToArray()).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-11));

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
