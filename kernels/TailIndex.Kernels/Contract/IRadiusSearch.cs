namespace TailIndex.Kernels;

/// <summary>
/// Finds how far each point is from its M-th nearest observation. It runs on the host, whatever the backend, and gives
/// the same bits at every vector width. One search serves one thread.
/// </summary>
internal interface IRadiusSearch
{
    /// <param name="batch">The points, which must not be a grid.</param>
    /// <param name="radii">
    /// Takes the distances, in units of the batch's bandwidths. They are those of the ball test, whose squares lose
    /// digits below 1e-154 and overflow above 1e154.
    /// </param>
    /// <param name="m">
    /// Takes the size of the window of that radius where the search learns it, and −1 elsewhere.
    /// </param>
    /// <param name="monitor">Advances by one for each point.</param>
    void Run(Batch batch, double[] radii, int[] m, WorkMonitor monitor);
}
