using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;

namespace TailIndex.Kernels.Gpu;

internal delegate void DeviceKernel(Index1D thread, SampleViews sample, PieceViews piece);

/// <summary>
/// An open device, with all that outlives a call: compiled kernels, samples, streams and buffers. The engine drops
/// workers without notice, so they own none of it.
/// </summary>
internal class DeviceRuntime(Accelerator accelerator, Budget budget)
{
    /// <summary>How many calls can use the device at once. Each takes a <see cref="Pipeline"/>.</summary>
    public const int MostCalls = 3;

    private readonly Dictionary<DeviceKernel, Launcher> _kernels = [];
    private readonly ConditionalWeakTable<SampleIndex, DeviceSample> _samples = [];
    private readonly ConcurrentStack<Pipeline> _idle = [];
    private readonly Lock _launching = new(), _uploading = new();
    private readonly object _admission = new();
    private int _calls;

    private delegate void Launcher(AcceleratorStream stream, Index1D threads, SampleViews sample, PieceViews piece);

    public Accelerator Accelerator { get; } = accelerator;

    public Budget Budget { get; } = budget;

    public Traffic Traffic { get; } = new();

    /// <summary>The compiler's settings, the same for every device and for the tests of the generated code.</summary>
    public static Context NewContext(Action<Context.Builder> addDevices) =>
        Context.Create(builder => addDevices(builder.Inlining(InliningMode.Aggressive).Optimize(OptimizationLevel.O1)));

    /// <summary>The device's copy of a sample, which is made once and lives as long as the sample does.</summary>
    public DeviceSample CopyOf(SampleIndex index)
    {
        try
        {
            lock (_uploading) return _samples.GetValue(index, index => new DeviceSample(this, index));
        }
        catch (AcceleratorException cause)
        {
            throw Failure(cause);
        }
    }

    /// <summary>Waits for a pipeline, and runs a pass over a batch on it.</summary>
    public void Run(Pass pass, DeviceSample sample, Batch batch, WorkMonitor monitor)
    {
        lock (_admission)
        {
            while (_calls == MostCalls)
            {
                Monitor.Wait(_admission, TimeSpan.FromMilliseconds(100));
                monitor.Advance(0);
            }
            _calls++;
        }
        Pipeline? pipeline = null;
        try
        {
            if (!_idle.TryPop(out pipeline)) pipeline = new Pipeline(this);
            pipeline.Run(pass, sample, batch, monitor);
        }
        catch (AcceleratorException cause)
        {
            throw Failure(cause);
        }
        finally
        {
            if (pipeline is not null) _idle.Push(pipeline);
            lock (_admission)
            {
                _calls--;
                Monitor.Pulse(_admission);
            }
        }
    }

    /// <summary>Queues a kernel, compiling it on first use.</summary>
    public virtual void Launch(
        DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece)
    {
        // An OpenCL kernel holds its arguments, so two threads must not launch at once.
        lock (_launching)
        {
            if (!_kernels.TryGetValue(kernel, out Launcher? launch))
            {
                int groupSize = Math.Min(64, Accelerator.MaxNumThreadsPerGroup);
                Kernel loaded = Accelerator.LoadImplicitlyGroupedKernel(Compile(kernel), groupSize);
                _kernels[kernel] = launch = loaded.CreateLauncherDelegate<Launcher>();
            }
            launch(stream, threads, sample, piece);
        }
    }

    /// <summary>Gives back all the memory of a device that will not be used.</summary>
    public virtual void Close() => Disposal.Close(Accelerator);

    /// <summary>Starts what is queued. OpenCL may otherwise hold it back until the host waits.</summary>
    public static void Flush(AcceleratorStream stream)
    {
        if (stream is CLStream queue) CLException.ThrowIfFailed(CLAPI.CurrentAPI.FlushCommandQueue(queue.CommandQueue));
    }

    /// <summary>What went wrong at bottom. ILGPU leaves an OpenCL error's code out of its message.</summary>
    public static string Describe(Exception exception) =>
        exception.GetBaseException() is CLException error ? $"{error.Error}" : exception.GetBaseException().Message;

    protected virtual CompiledKernel Compile(DeviceKernel kernel) =>
        Accelerator.CompileKernel(EntryPointDescription.FromImplicitlyGroupedKernel(kernel.Method));

    private IOException Failure(AcceleratorException cause) =>
        new($"The driver of {Accelerator.Name} reported an error ({Describe(cause)}). Try the simd backend.", cause);
}
