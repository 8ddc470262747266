namespace TailIndex.Native;

/// <summary><c>tailindex_monitor</c>. A source without a timer or a wait handle needs no disposal.</summary>
internal sealed class CallMonitor : CancellationTokenSource, IProgress<double>
{
    private double _share;

    public double Share => Volatile.Read(ref _share);

    public void Report(double value) => Volatile.Write(ref _share, value);

    /// <summary>What the engine takes, for a handle that may be null.</summary>
    public static (IProgress<double>? Progress, CancellationToken Cancellation) Of(nint handle)
    {
        if (handle == 0) return default;
        CallMonitor monitor = Handles.Get<CallMonitor>(handle, "monitor");
        monitor.Report(0);
        return (monitor, monitor.Token);
    }
}
