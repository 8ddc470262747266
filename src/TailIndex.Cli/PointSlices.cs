namespace TailIndex.Cli;

/// <summary>Cuts points into runs, so that memory does not grow with their number.</summary>
internal sealed class PointSlices
{
    private const int MostPoints = 1 << 18;
    private const int MostCells = 1 << 23;
    private const int PointsForOneThread = 1 << 16;

    /// <summary>The engine takes a grid so many rows at a time.</summary>
    private const int Rows = 64;

    private readonly Job _job;

    /// <param name="job">Has the points, and the names of their axes.</param>
    /// <param name="cellsPerPoint">How many values each point will get.</param>
    public PointSlices(Job job, int cellsPerPoint)
    {
        _job = job;
        int most = Math.Clamp(MostCells / (cellsPerPoint + job.Points.Dimensions), 1, MostPoints);

        // A thread gains nothing from more, and a small table stays in the cache and has few pages to touch.
        IReadOnlyList<GridAxis> axes = (job.Points as Grid)?.Axes ?? [];
        if (axes.Count > 1 && job.Options is { Threads: 1 } options && options.Backend == Backend.Auto)
            most = (int)Math.Min(most, Math.Max(PointsForOneThread, (long)Rows * axes[^1].Count));

        // The engine shares most work within a slice that is itself a grid.
        long block = 1;
        for (int i = axes.Count - 1; i >= 0 && block * axes[i].Count <= most; i--) block *= axes[i].Count;
        if (most >= Rows * block) block *= Rows;
        Capacity = (int)Math.Min(job.Points.Count, most / block * block);
    }

    /// <summary>The most points in a slice.</summary>
    public int Capacity { get; }

    /// <summary>Each slice in turn, with a way to report its progress as part of the whole.</summary>
    public IEnumerable<(Points Points, IProgress<double>? Progress)> All(IProgress<double> whole)
    {
        long total = _job.Points.Count;
        for (long first = 0; first < total; first += Capacity)
        {
            long count = Math.Min(Capacity, total - first);
            yield return (_job.Points.Slice(first, count), whole.Part((double)first / total, (double)count / total));
        }
    }
}
