namespace TailIndex.Kernels;

/// <summary>What <see cref="IBackendWorker.Sum"/> finds, by position in the batch.</summary>
internal sealed class WindowSums(int series, int capacity)
{
    public int Capacity { get; } = capacity;

    /// <summary>Ok, TooFewPoints, NonpositiveThreshold or TiedTail.</summary>
    public PointStatus[] Status { get; } = new PointStatus[capacity];

    /// <summary>The (k+1)-th largest response; NaN where there are too few.</summary>
    public double[] Threshold { get; } = new double[capacity];

    /// <summary>Series s of point p is at <c>s * Capacity + p</c>. It means nothing unless the status is Ok.</summary>
    public double[] Sums { get; } = new double[checked(series * capacity)];
}
