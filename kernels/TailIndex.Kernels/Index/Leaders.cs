using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The best-ranked observations again, each in one record: its coordinates, its logarithm and its response. A tile's
/// candidates lie far apart in rank, and would otherwise miss the cache once for each of those.
/// </summary>
internal readonly unsafe struct Leaders
{
    /// <summary>
    /// One row in so many has a record. Where k is a fiftieth of m and γ varies threefold, thresholds lie among those.
    /// </summary>
    private const int RowsForEach = 4;

    /// <summary>With more, a record spans lines of the cache itself, and few points share a list.</summary>
    private const int MostAxes = 3;

    private readonly PinnedBuffer<double> _records;

    /// <param name="covariates">One column per axis, by rank.</param>
    /// <param name="ranking">The responses.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Leaders(double[][] covariates, Ranking ranking)
    {
        double[][] columns = [.. covariates, ranking.Logs, ranking.Responses];
        Count = covariates.Length <= MostAxes ? Math.Min(ranking.Count / RowsForEach, int.MaxValue / 8) : 0;
        _records = new((long)Count * columns.Length);
        double* next = _records.Start;
        for (int rank = 0; rank < Count; rank++)
        {
            foreach (double[] column in columns) *next++ = column[rank];
        }
    }

    /// <summary>The ranks below this have a record.</summary>
    public int Count { get; }

    /// <summary>The first record. Each has two values more than there are axes.</summary>
    public double* Records => _records.Start;
}
