namespace TailIndex.Kernels;

/// <summary>What <see cref="IBackendWorker.Sum"/> finds, by position in the batch.</summary>
internal sealed class WindowSums(int series, int capacity, bool withVariances = false)
{
    public int Capacity { get; } = capacity;

    /// <summary>Ok, TooFewPoints, NonpositiveThreshold or TiedTail.</summary>
    public PointStatus[] Status { get; } = new PointStatus[capacity];

    /// <summary>The (k+1)-th largest response; NaN where there are too few.</summary>
    public double[] Threshold { get; } = new double[capacity];

    /// <summary>Series s of point p is at <c>s * Capacity + p</c>. It means nothing unless the status is Ok.</summary>
    public double[] Sums { get; } = new double[checked(series * capacity)];

    /// <summary>
    /// Null unless wanted: the variance of the k largest logarithms, where the status is Ok. Fill it with NaN first,
    /// for a backend writes only those that it can find cheaply and well; the ranks give the others.
    /// </summary>
    public double[]? Variances { get; } = withVariances ? new double[capacity] : null;
}
