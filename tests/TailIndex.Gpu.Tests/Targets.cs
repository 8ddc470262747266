using ILGPU.Runtime;
using TailIndex.Kernels.Gpu;

// The emulator and PoCL each use every core already.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace TailIndex.Gpu.Tests;

/// <summary>Where a test runs the kernels.</summary>
public enum Target
{
    /// <summary>The C# itself, on ILGPU's CPU accelerator.</summary>
    Emulator,

    /// <summary>The generated OpenCL C, on PoCL.</summary>
    Pocl,

    /// <summary>The generated PTX, translated for the processor.</summary>
    Ptx,

    /// <summary>Hardware, wherever there is some. Its absence skips a test even in CI.</summary>
    Gpu,
}

internal static class Targets
{
    /// <summary>As in the product, a runtime and its locked pages last as long as the process.</summary>
    private static readonly List<DeviceRuntime> OnHardware = [];

    public static Budget Roomy { get; } = new(8L << 30);

    /// <summary>Makes a small job take many pieces and rounds, and overflow its heaps.</summary>
    public static Budget Cramped { get; } =
        Roomy with { Points = 50, TileTerms = 600, LongestList = 24, LargestHeap = 3 };

    /// <summary>A backend with traffic, buffers and a budget of its own.</summary>
    public static GpuBackend Open(this Target target, Budget? budget = null)
    {
        if (target == Target.Gpu)
            Assert.SkipUnless(GpuBackend.Devices.Any(device => device.Problem is null), "this machine has no GPU");
        DeviceRuntime device = target switch
        {
            Target.Emulator => GpuBackend.Emulated.Runtime,
            Target.Pocl => Pocl.Open(),
            Target.Ptx => TranslatedPtx.Open(),
            _ => GpuBackend.Open().Runtime,
        };
        var tenant = new Tenant(device, budget ?? device.Budget);
        if (target == Target.Gpu) OnHardware.Add(tenant);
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
}
