namespace TailIndex.Kernels;

/// <summary>Carries progress out of a running batch, and cancellation into it. One per worker.</summary>
internal sealed class WorkMonitor(Action<int>? onProgress, CancellationToken cancellation)
{
    /// <summary>Reports to nobody and never cancels.</summary>
    public static WorkMonitor None { get; } = new(null, CancellationToken.None);

    /// <exception cref="OperationCanceledException">The job was cancelled.</exception>
    public void Advance(int points)
    {
        cancellation.ThrowIfCancellationRequested();
        onProgress?.Invoke(points);
    }

    /// <summary>For long stretches of work that finish no point.</summary>
    public void ThrowIfCancelled() => cancellation.ThrowIfCancellationRequested();
}
