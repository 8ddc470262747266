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

    private static readonly Lazy<GpuBackend> OnProcessor = new(() => new("gpu-emulated", new Emulator()));

    private readonly Dictionary<KernelSet, bool> _selfTests = [];

    internal GpuBackend(string name, DeviceRuntime runtime, GpuDevice? device = null) =>
        (Name, Runtime, Device) = (name, runtime, device);

    /// <summary>All that the drivers offer, in the order of preference, with the refused ones last.</summary>
    public static IReadOnlyList<GpuDevice> Devices => Found.Value;

    /// <summary>The same kernels on the processor. It is slow, and serves to check them.</summary>
    public static GpuBackend Emulated => OnProcessor.Value;

    /// <summary><c>gpu-cuda</c>, <c>gpu-opencl</c> or <c>gpu-emulated</c>.</summary>
    public override string Name { get; }

    internal DeviceRuntime Runtime { get; }

    /// <summary>Null for the emulator, which no driver stands behind.</summary>
    internal GpuDevice? Device { get; }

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

    internal override IBackendWorker CreateWorker(SampleIndex index) =>
        Device is null || PassesSelfTest(index.Geometry)
            ? new GpuWorker(Runtime, index)
            : throw Device.Refusal(SelfTest.Failure);

    /// <summary>Tests the kernels of a geometry's shape, the first time that it is met.</summary>
    internal bool PassesSelfTest(Geometry geometry)
    {
        var kernels = KernelSet.For(geometry);
        lock (_selfTests)
        {
            if (!_selfTests.TryGetValue(kernels, out bool passes))
                _selfTests[kernels] = passes = SelfTest.Passes(Runtime, geometry);
            return passes;
        }
    }
}
