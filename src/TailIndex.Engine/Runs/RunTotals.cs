using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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

    /// <summary>By run: how many exceedances come before it, their scores' total, and their squares'.</summary>
    private double[] _lengths = [], _totals = [], _squares = [];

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
        Vector256<double> count = Vector256.Create(_lengths[runs]);
        Vector256<double> robust = default, noise = default, cross = default, most = default;
        for (int run = 0; run < runs; run += Lanes)
        {
            Vector256<double> length = Steps(_lengths, run), total = Steps(_totals, run);

            // Centring took a run's own share out of its total; the division puts that back.
            Vector256<double> square = total * total * count / (count - length), excess = square - Steps(_squares, run);
            (robust, noise, cross) = (robust + square, noise + excess * excess, cross + length * total);
            most = Vector256.MaxNative(most, length);
        }
        mostInRun = double.MaxNative(double.MaxNative(most[0], most[1]), double.MaxNative(most[2], most[3]));
        return new(runs, Total(robust), _squares[runs], Total(noise), Total(cross));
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
        int room = gaps.Length + Lanes + 1, runs = 1;
        if (room > _lengths.Length)
            (_lengths, _totals, _squares) = (new double[2 * room], new double[2 * room], new double[2 * room]);

        // With equal lengths, one check of a run's number serves all three.
        Span<double> lengths = _lengths.AsSpan(0, room), totals = _totals.AsSpan(0, room);
        Span<double> squares = _squares.AsSpan(0, room);
        double length = 0, total = 0, square = 0;
        positions = positions[..gaps.Length];
        for (int i = 0; i < gaps.Length; i++)
        {
            (lengths[runs], totals[runs], squares[runs]) = (length, total, square);
            runs += (widestGap - gaps[i]) >>> 31;
            double score = scores[positions[i]];
            (length, total, square) = (length + 1, total + score, square + score * score);
        }
        for (int run = runs; run <= runs + Lanes; run++)
            (lengths[run], totals[run], squares[run]) = (length, total, square);
        return runs;
    }
}
