using TailIndex.Kernels;
using TailIndex.Kernels.Gpu;

namespace TailIndex;

/// <summary>
/// Runs the ball test, the selection, the count and the weighted sums on a CUDA or OpenCL device. It is made for large
/// grids and lists: a single point is far quicker on <see cref="Backend.Simd"/>.
/// </summary>
/// <example><c>new EstimateOptions { Bandwidth = [0.05], K = 200, Backend = GpuBackend.Open() }</c></example>
public sealed class GpuBackend : Backend
{
    private static readonly Lazy<IReadOnlyList<GpuDevice>> Found = new(() => DeviceSearch.Run());

    private static readonly Lazy<GpuBackend> Emulator = new(() =>
        new("gpu-emulated", new(DeviceRuntime.NewEmulator(), new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes))));

    internal GpuBackend(string name, DeviceRuntime runtime) => (Name, Runtime) = (name, runtime);

    /// <summary>All that the drivers offer, in the order of preference, with the refused ones last.</summary>
    public static IReadOnlyList<GpuDevice> Devices => Found.Value;

    /// <summary>The same kernels on ILGPU's CPU accelerator. It is slow, and serves to check them.</summary>
    public static GpuBackend Emulated => Emulator.Value;

    /// <summary><c>gpu-cuda</c>, <c>gpu-opencl</c> or <c>gpu-emulated</c>.</summary>
    public override string Name { get; }

    internal DeviceRuntime Runtime { get; }

    internal override int SmallestBatch => Pipeline.Lanes * Runtime.Budget.Points;

    internal override int MostWorkers => DeviceRuntime.MostCalls;

    /// <summary>Opens the first usable one of <see cref="Devices"/>. It is never a CPU, nor the emulator.</summary>
    /// <exception cref="PlatformNotSupportedException">There is none; the message says what was looked for.</exception>
    public static GpuBackend Open() => Open(Devices);

    internal static GpuBackend Open(IReadOnlyList<GpuDevice> devices)
    {
        List<string> refusals = [];
        foreach (GpuDevice device in devices)
        {
            try
            {
                return device.Open();
            }
            catch (PlatformNotSupportedException refusal)
            {
                refusals.Add(refusal.Message);
            }
        }
        throw new PlatformNotSupportedException(
            "No usable GPU was found. Looked for a CUDA device (through NVIDIA's driver) and for an OpenCL 2.0 GPU "
            + $"with double precision (through {(OperatingSystem.IsWindows() ? "OpenCL.dll" : "libOpenCL.so")}). "
            + (refusals.Count == 0 ? "No driver offers any device." : string.Join(' ', refusals)));
    }

    internal override IBackendWorker CreateWorker(SampleIndex index) => new GpuWorker(Runtime, index);
}
