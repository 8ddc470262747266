using System.Runtime.CompilerServices;
using TailIndex.CudaStandIn;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>The card of the stand-in CUDA driver, found and opened by the product's own code.</summary>
internal static class StandIn
{
    private static readonly Lazy<DeviceRuntime> Shared = new(() => Find().Open().Runtime);

    /// <summary>An idle and healthy card, with the kernels that earlier tests compiled.</summary>
    public static DeviceRuntime Open()
    {
        Reset();
        return Shared.Value;
    }

    /// <summary>Searches anew, as a new process would.</summary>
    public static GpuDevice Find() => DeviceSearch.Run().Single(device => device.Api == "CUDA");

    public static void Reset()
    {
        RequireClang();
        Assert.SkipWhen(StandInDriver.Obstacle is not null, StandInDriver.Obstacle ?? "");

        // The machine's own devices are listed once, and the stand-in must not be among them.
        _ = GpuBackend.Devices;
        StandInDriver.Reset();
    }

    /// <summary>A test must not leave the card broken: ILGPU turns back to it after using any other device.</summary>
    public static void Repair()
    {
        if (StandInDriver.Obstacle is null) StandInDriver.Reset(devices: 0);
    }

    public static void RequireClang() => Prerequisite.Require(CCompiler.IsPresent, "clang (clang-15) is missing");

    [ModuleInitializer]
    internal static void Install()
    {
        if (StandInDriver.Obstacle is null) StandInDriver.Install();
    }
}
