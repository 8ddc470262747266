using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The rows' times as ticks: 0 for the earliest time in the sample, 1 for the next, and so on. Units, uneven sampling
/// and holes in the record then make no difference to what counts as a run.
/// </summary>
internal sealed class Timeline
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Timeline(ReadOnlySpan<double> time, int n)
    {
        if (time.Length != n) throw Guard.Invalid($"There are {time.Length} times, but the sample has {n} rows.");
        Guard.Finite(time, "the time");
        int[] rows = ResponseSort.Descending(time, sign: -1), ticks = Ticks = new int[n];
        int tick = 0;
        for (int i = 1; i < n; i++) ticks[rows[i]] = time[rows[i]] == time[rows[i - 1]] ? tick : ++tick;
        if (tick == 0) throw Guard.Invalid($"Every row has the same time, {time[0]}, so runs cannot be told apart.");
        TicksPerRow = (tick + 1.0) / n;
    }

    /// <summary>By row.</summary>
    public int[] Ticks { get; }

    public double TicksPerRow { get; }
}
