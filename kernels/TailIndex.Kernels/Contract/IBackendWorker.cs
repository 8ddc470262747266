namespace TailIndex.Kernels;

/// <summary>
/// The one interface between the engine and a backend. A worker takes whole batches, serves one thread at a time, and
/// advances the monitor by one for each point of the batch in each call.
/// </summary>
/// <remarks>
/// Where a method takes <c>k</c>, it has one entry per point, at most the sample's size. An entry of 0 skips the point
/// and leaves its outputs untouched.
/// </remarks>
internal interface IBackendWorker
{
    /// <summary>Writes the number of observations in each point's window to <paramref name="m"/>.</summary>
    void Count(Batch batch, int[] m, WorkMonitor monitor);

    /// <summary>Finds each window's k+1 largest responses and forms the weighted sums of their logarithms.</summary>
    void Sum(Batch batch, int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor);

    /// <summary>Hands the ranks of each window's k+1 largest responses to the sink, on the calling thread.</summary>
    void Select(Batch batch, int[] k, IRankSink sink, WorkMonitor monitor);
}

/// <summary>Receives selections, in no particular order of points.</summary>
internal interface IRankSink
{
    /// <param name="point">The point's position in its batch.</param>
    /// <param name="ranks">
    /// Ascending, so the largest response is first. A window of k or fewer observations comes whole, even if empty.
    /// Valid during the call only.
    /// </param>
    void Accept(int point, ReadOnlySpan<int> ranks);
}
