using TailIndex.Kernels.Gpu;

namespace TailIndex;

/// <summary>A device that a CUDA or OpenCL driver offers, usable or not.</summary>
public sealed class GpuDevice
{
    private readonly Lazy<GpuBackend> _backend;

    internal GpuDevice(
        string name, string api, long memory, string? problem, bool isIntegrated, Func<DeviceRuntime> open)
    {
        (Name, Api, Memory, Problem, IsIntegrated) = (name, api, memory, problem, isIntegrated);
        _backend = new(() => Start(open));
    }

    /// <summary>As its driver gives it.</summary>
    public string Name { get; }

    /// <summary><c>CUDA</c> or <c>OpenCL</c>.</summary>
    public string Api { get; }

    /// <summary>In bytes.</summary>
    public long Memory { get; }

    /// <summary>Why the device is refused, such as "it has no double precision"; null if it is usable.</summary>
    public string? Problem { get; }

    /// <summary>Whether it shares the processor's memory.</summary>
    internal bool IsIntegrated { get; }

    /// <summary>
    /// The backend on this device, which lasts as long as the process. The first call compiles the kernels and checks
    /// them against the processor on a small sample.
    /// </summary>
    /// <exception cref="PlatformNotSupportedException">It is refused, fails to start, or fails the check.</exception>
    public GpuBackend Open() => _backend.Value;

    /// <inheritdoc/>
    public override string ToString() => $"{Name} ({Api})";

    internal PlatformNotSupportedException Refusal(string reason, Exception? cause = null) =>
        new($"{this} cannot be used: {reason}.", cause);

    private GpuBackend Start(Func<DeviceRuntime> open)
    {
        if (Problem is not null) throw Refusal(Problem);
        GpuBackend? backend = null;
        Exception? cause = null;
        try
        {
            backend = new GpuBackend($"gpu-{Api.ToLowerInvariant()}", open(), this);
            if (backend.PassesSelfTest(SelfTest.Plane)) return backend;
        }
        catch (Exception failure)
        {
            cause = failure;
        }
        backend?.Runtime.Close();
        string reason = cause is null ? SelfTest.Failure : $"it failed to start ({DeviceRuntime.Describe(cause)})";
        throw Refusal(reason, cause);
    }
}
