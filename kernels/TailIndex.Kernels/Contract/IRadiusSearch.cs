namespace TailIndex.Kernels;

/// <summary>
/// Finds how far each point is from its M-th nearest observation. It runs on the host, whatever the backend, and gives
/// the same bits at every vector width. One search serves one thread.
/// </summary>
internal interface IRadiusSearch
{
    /// <summary>
    /// Writes the distances, in units of the batch's bandwidths. They are those of the ball test, whose squares lose
    /// digits below 1e-154 and overflow above 1e154. The batch must not be a grid.
    /// </summary>
    void Run(Batch batch, Span<double> radii, WorkMonitor monitor);
}
