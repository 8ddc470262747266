using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Runs the kernels as the C# that they are, on the memory of ILGPU's CPU accelerator. Its launcher is not used: that
/// translates every kernel of every shape, and puts a barrier between threads, which these kernels have no need of.
/// </summary>
internal sealed class Emulator() : DeviceRuntime(NewAccelerator(), new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes))
{
    /// <summary>So many of a kernel's threads are worth handing to another processor.</summary>
    private const int Share = 1024;

    public override void Launch(
        DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece)
    {
        (SampleViews ownSample, PieceViews ownPiece) = (sample, piece);
        Parallel.For(0, (threads + Share - 1) / Share, share =>
        {
            int end = Math.Min(threads, (share + 1) * Share);
            for (int thread = share * Share; thread < end; thread++) kernel(thread, ownSample, ownPiece);
        });
    }

    private static CPUAccelerator NewAccelerator()
    {
        var device = new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1);
        return device.CreateCPUAccelerator(NewContext(builder => builder.CPU(device)));
    }
}
