using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Cuts exceedances into runs, and forms their <see cref="RunSums"/>. One per thread.</summary>
/// <remarks>
/// Whether an exceedance starts a run is a toss of a coin, so no loop here branches on it. The first notes running
/// totals at the start of each run, and the second takes their differences.
/// </remarks>
internal sealed class RunTotals
{
    /// <summary>The lanes are the same on every processor, so that the sums have the same bits.</summary>
    private const int Lanes = 4;

    /// <summary>
    /// Three columns, by run: how many exceedances come before it, their scores' total, and their squares'.
    /// </summary>
    private double[] _before = [];

    /// <param name="order">The exceedances.</param>
    /// <param name="scores">By position.</param>
    /// <param name="widestGap">A wider gap starts a run.</param>
    /// <param name="longest">So does a run's reaching this many ticks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RunSums Sum(TimeOrder order, ReadOnlySpan<double> scores, int widestGap, double longest)
    {
        RunSums sums = SumRuns(Cut(order.Gaps, order.Positions, scores, widestGap), out double mostInRun);
        bool tooLong = (mostInRun - 1) * widestGap >= longest && BreakLongRuns(order.Gaps, widestGap, longest);
        return tooLong ? SumRuns(Cut(order.Gaps, order.Positions, scores, widestGap), out _) : sums;
    }

    /// <summary>Widens the gap wherever a run would reach the longest, and says whether one did.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool BreakLongRuns(Span<int> gaps, int widestGap, double longest)
    {
        (int ticks, bool broken) = (0, false);
        foreach (ref int gap in gaps)
        {
            ticks = (ticks + gap) & ~((widestGap - gap) >> 31);
            if (ticks >= longest) (gap, ticks, broken) = (int.MaxValue, 0, true);
        }
        return broken;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RunSums SumRuns(int runs, out double mostInRun)
    {
        (double[] before, int totals, int squares) = (_before, _before.Length / 3, _before.Length / 3 * 2);
        Vector256<double> count = Vector256.Create(before[runs]);
        Vector256<double> robust = default, noise = default, cross = default, most = default;
        for (int run = 0; run < runs; run += Lanes)
        {
            Vector256<double> length = Steps(before, run), total = Steps(before, totals + run);

            // Centring took a run's own share out of its total; the division puts that back.
            Vector256<double> square = total * total * count / (count - length);
            Vector256<double> excess = square - Steps(before, squares + run);
            (robust, noise, cross) = (robust + square, noise + excess * excess, cross + length * total);
            most = Vector256.MaxNative(most, length);
        }
        mostInRun = double.MaxNative(double.MaxNative(most[0], most[1]), double.MaxNative(most[2], most[3]));
        return new(runs, Total(robust), before[squares + runs], Total(noise), Total(cross));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Steps(double[] running, int first) =>
        Vector256.Create(running, first + 1) - Vector256.Create(running, first);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<double> lanes) => lanes[0] + lanes[1] + lanes[2] + lanes[3];

    /// <summary>Returns the number of runs. Empty ones follow them, to fill a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Cut(ReadOnlySpan<int> gaps, ReadOnlySpan<int> positions, ReadOnlySpan<double> scores, int widestGap)
    {
        int room = gaps.Length + Lanes + 1;
        if (3 * room > _before.Length) _before = new double[3 * 2 * room];
        int runs = RunCuts.Note(gaps, positions, scores, widestGap, _before);
        for (int last = runs; last < _before.Length; last += _before.Length / 3)
            Vector256.Create(_before[last]).CopyTo(_before, last + 1);
        return runs;
    }
}
