namespace TailIndex.Kernels;

/// <summary>
/// Finds how far each point is from its M-th nearest observation. It runs on the host, whatever the backend, and gives
/// the same bits at every vector width. One search serves one thread.
/// </summary>
internal abstract class RadiusSearch
{
    /// <param name="index">The sample.</param>
    /// <param name="neighbors">M, from 1 to the sample's size.</param>
    /// <param name="backend">Gives the vector width, if it is on the CPU.</param>
    public static RadiusSearch For(SampleIndex index, int neighbors, Backend backend) =>
        (backend as CpuBackend ?? CpuBackend.Widest).KernelsFor(index.Geometry).CreateRadiusSearch(index, neighbors);

    /// <summary>Writes the distances, in units of the batch's bandwidths. The batch must not be a grid.</summary>
    public abstract void Run(Batch batch, Span<double> radii, WorkMonitor monitor);
}
