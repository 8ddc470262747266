namespace TailIndex.Kernels.Gpu;

/// <summary>Runs a sample's batches on a device.</summary>
internal sealed class GpuWorker(DeviceRuntime runtime, SampleIndex index) : IBackendWorker
{
    private readonly DeviceSample _sample = runtime.CopyOf(index);

    public void Count(Batch batch, int[] m, WorkMonitor monitor)
    {
        if (batch.Count > 0) runtime.Run(new CountPass(batch, m), _sample, batch, monitor);
    }

    public void Sum(Batch batch, int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor)
    {
        if (SkipsAll(batch, k)) monitor.Advance(batch.Count);
        else runtime.Run(new SumPass(batch, k, coefficients, sums), _sample, batch, monitor);
    }

    public void Select(Batch batch, int[] k, IRankSink sink, WorkMonitor monitor)
    {
        if (SkipsAll(batch, k)) monitor.Advance(batch.Count);
        else runtime.Run(new SelectPass(batch, k, sink), _sample, batch, monitor);
    }

    private static bool SkipsAll(Batch batch, int[] k) => !k.AsSpan(0, batch.Count).ContainsAnyExcept(0);
}
