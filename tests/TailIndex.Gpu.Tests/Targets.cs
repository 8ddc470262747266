using ILGPU.Runtime;
using TailIndex.Kernels;
using TailIndex.Kernels.Gpu;

// The emulator and PoCL each use every core already.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace TailIndex.Gpu.Tests;

/// <summary>Where a test runs the kernels.</summary>
public enum Target
{
    /// <summary>The C# itself.</summary>
    Emulator,

    /// <summary>The generated OpenCL C, on PoCL.</summary>
    Pocl,

    /// <summary>The generated PTX, through ILGPU's CUDA launcher and the stand-in driver.</summary>
    Cuda,

    /// <summary>Hardware, wherever there is some. Its absence skips a test even in CI.</summary>
    Gpu,
}

internal static class Targets
{
    private static readonly List<DeviceRuntime> Kept = [];

    public static Budget Roomy { get; } = new(8L << 30);

    /// <summary>Makes a small job take many pieces and rounds, and overflow its heaps.</summary>
    public static Budget Cramped { get; } =
        Roomy with { Points = 50, RegionTerms = 600, LongestList = 24, LargestHeap = 3 };

    /// <summary>
    /// Whether a target is tried on a sample's shape. Building one for PoCL or the stand-in takes seconds, so unless
    /// TAILINDEX_ALL_SHAPES is set they get a few that have every norm and every term between them.
    /// </summary>
    public static bool Takes(this Target target, Sample sample) =>
        target is Target.Emulator or Target.Gpu
        || Environment.GetEnvironmentVariable("TAILINDEX_ALL_SHAPES") is not null
        || sample.Index.Geometry switch
        {
            { Norm: Norm.Euclidean, Axes: 2, IsPeriodic: false } => true,
            { Norm: Norm.Manhattan, Axes: > 3, IsPeriodic: true } => true,
            { Norm: Norm.Chebyshev, Axes: 2, IsPeriodic: true } => target == Target.Cuda,
            _ => false,
        };

    /// <summary>Checks those of so many scenarios that the target <see cref="Takes"/>.</summary>
    public static void ForAll(
        this Target target, int count, Action<Scenario> check, int mostRows = 3000, int mostPoints = 600)
    {
        int taken = 0;
        Scenario.ForAll(count, Check, mostRows, mostPoints);
        Assert.NotEqual(0, taken);

        void Check(Scenario scenario)
        {
            if (!target.Takes(scenario.BuildSample())) return;
            taken++;
            check(scenario);
        }
    }

    /// <summary>As in the product, a runtime and its locked pages last as long as the process.</summary>
    public static void Keep(DeviceRuntime runtime) => Kept.Add(runtime);

    public static IEnumerable<DeviceKernel> KernelsOf(Geometry geometry) =>
        typeof(KernelSet).GetProperties().Select(kernel => (DeviceKernel)kernel.GetValue(KernelSet.For(geometry))!);

    /// <summary>A backend with traffic, buffers and a budget of its own.</summary>
    public static GpuBackend Open(this Target target, Budget? budget = null)
    {
        if (target == Target.Gpu)
            Assert.SkipUnless(GpuBackend.Devices.Any(device => device.Problem is null), "this machine has no GPU");
        DeviceRuntime device = target switch
        {
            Target.Emulator => GpuBackend.Emulated.Runtime,
            Target.Pocl => Pocl.Open(),
            Target.Cuda => StandIn.Open(),
            _ => GpuBackend.Open().Runtime,
        };
        var tenant = new Tenant(device, budget ?? device.Budget);
        if (target is Target.Gpu or Target.Cuda) Keep(tenant);
        return tenant.Backend;
    }
}

/// <summary>Borrows another runtime's device and compiled kernels.</summary>
internal class Tenant(DeviceRuntime owner, Budget budget) : DeviceRuntime(owner.Accelerator, budget)
{
    public GpuBackend Backend => new("test", this);

    public override void Launch(
        DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece) =>
        owner.Launch(kernel, stream, threads, sample, piece);

    /// <summary>The device stays its owner's.</summary>
    public override void Close()
    {
    }
}
