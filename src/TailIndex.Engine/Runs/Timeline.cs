using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The rows' times as ticks: 0 for the earliest time in the sample, 1 for the next, and so on. Units, uneven sampling
/// and holes in the record then make no difference to what counts as a run.
/// </summary>
internal sealed class Timeline
{
    /// <summary>Marks, among the ticks by rank, a response that another row shares.</summary>
    public const int Tied = int.MinValue;

    private readonly int[] _ticksByRow;
    private int[]? _ticksByRank;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Timeline(ReadOnlySpan<double> time, int n)
    {
        if (time.Length != n) throw Guard.Invalid($"There are {time.Length} times, but the sample has {n} rows.");
        Guard.Finite(time, "the time");
        int[] rows = IsInOrder(time) ? [.. Enumerable.Range(0, n)] : ResponseSort.Descending(time, sign: -1);
        int[] ticks = _ticksByRow = new int[n];
        int tick = 0;
        for (int i = 1; i < n; i++) ticks[rows[i]] = time[rows[i]] == time[rows[i - 1]] ? tick : ++tick;
        if (tick == 0) throw Guard.Invalid($"Every row has the same time, {time[0]}, so runs cannot be told apart.");
        (LastTick, TicksPerRow) = (tick, (tick + 1.0) / n);
    }

    public int LastTick { get; }

    public double TicksPerRow { get; }

    /// <summary>The ticks in the order of the sample's ranking. Racing threads make the same ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int[] ByRank(Ranking ranking) => _ticksByRank ??= Reorder(ranking.Rows, ranking.Responses);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Reorder(int[] rows, double[] responses)
    {
        int[] ticks = GC.AllocateUninitializedArray<int>(rows.Length);
        for (int rank = 0; rank < rows.Length; rank++) ticks[rank] = _ticksByRow[rows[rank]];
        for (int rank = 1; rank < rows.Length; rank++)
        {
            if (responses[rank] == responses[rank - 1])
                (ticks[rank - 1], ticks[rank]) = (ticks[rank - 1] | Tied, ticks[rank] | Tied);
        }
        return ticks;
    }

    /// <summary>Most records are, and need no sort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsInOrder(ReadOnlySpan<double> time)
    {
        int row = 1;
        while (row < time.Length && time[row - 1] <= time[row]) row++;
        return row >= time.Length;
    }
}
