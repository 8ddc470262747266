using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>What the runs among a window's exceedances do to its errors.</summary>
/// <param name="Runs">Their number. With one, nothing can be said, and the other values are NaN.</param>
/// <param name="Inflation">The variance over that for independent data; at least 1.</param>
/// <param name="Freedom">The degrees of freedom of that ratio.</param>
/// <param name="Correlation">Between the errors of the threshold and of γ.</param>
internal readonly record struct Dependence(int Runs, double Inflation, int Freedom, double Correlation);

/// <summary>Groups a window's exceedances into runs, and measures their effect on errors. One per thread.</summary>
/// <remarks>
/// Hill's error is a sum of centred log-excesses, so its variance is the sum of the squares of their totals by run.
/// Each log-excess is replaced by its expectation given its rank, which is steadier. The one ratio serves every
/// estimator: their own scores have such heavy tails that a window of 40 runs nearly always understates the variance.
/// Responses equal to the threshold are left out, and other ties share their mean score, so row order changes no bit.
/// </remarks>
internal sealed class RunFinder(Timeline timeline)
{
    /// <summary>The longest gaps may be seasons that the window leaves out, so they count as this one does.</summary>
    private const int LongGaps = 8;

    /// <summary>Where nearly every tick has an exceedance, runs are cut at this share of the window's time.</summary>
    private const double LongestRun = 1.0 / 16;

    /// <summary>A key holds an exceedance's tick above its position by response.</summary>
    private long[] _keys = [], _spare = [];
    private double[] _scores = [];

    /// <param name="ranking">The sample's responses.</param>
    /// <param name="ranks">The k+1 ranks of a window whose status is <see cref="PointStatus.Ok"/>.</param>
    /// <param name="m">The size of the window.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Dependence Measure(Ranking ranking, ReadOnlySpan<int> ranks, int m)
    {
        double[] responses = ranking.Responses;
        int count = ranks.Length - 1;
        while (responses[ranks[count - 1]] == responses[ranks[^1]]) count--;
        ranks = ranks[..count];
        ReadOnlySpan<double> scores = Score(ranks, responses);
        ReadOnlySpan<long> keys = InTimeOrder(ranks, ranking.Rows);
        double longest = LongestRun * Math.Max(Tick(keys[^1]) - Tick(keys[0]), m * timeline.TicksPerRow);
        RunSums sums = SumByRun(keys, scores, WidestGap(keys), longest);

        if (sums.Runs == 1) return new(1, double.NaN, 0, double.NaN);
        // Equal exceedances have no scores to add up. Each run then counts as one observation.
        return responses[ranks[0]] == responses[ranks[^1]]
            ? new(sums.Runs, (double)count / sums.Runs, sums.Runs - 1, 0)
            : new(sums.Runs, sums.Inflation, sums.Freedom, sums.Correlation(count));
    }

    /// <summary>Cuts the exceedances into runs, at a gap beyond the widest or once a run is the longest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static RunSums SumByRun(
        ReadOnlySpan<long> keys, ReadOnlySpan<double> scores, double widestGap, double longest)
    {
        int runs = 0, count = keys.Length;
        double robust = 0, plain = 0, noise = 0, cross = 0;
        for (int first = 0, next; first < count; first = next, runs++)
        {
            double total = 0, squares = 0;
            next = first;
            do
            {
                double score = scores[(int)keys[next++]];
                (total, squares) = (total + score, squares + score * score);
            }
            while (next < count && Tick(keys[next]) - Tick(keys[next - 1]) <= widestGap
                && Tick(keys[next]) - Tick(keys[first]) < longest);

            // Centring took a run's own share out of its total; the division puts that back.
            double square = total * total * count / (count - (next - first));
            (robust, plain) = (robust + square, plain + squares);
            (noise, cross) = (noise + (square - squares) * (square - squares), cross + (next - first) * total);
        }
        return new(runs, robust, plain, noise, cross);
    }

    private static int Tick(long key) => (int)(key >> 32);

    /// <summary>The i-th largest of n unit exponentials has mean 1/i + … + 1/n, and these means average 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Score(ReadOnlySpan<int> ranks, double[] responses)
    {
        Span<double> scores = Scratch.Take(ref _scores, ranks.Length);
        double score = -1, tiedTotal = 0;
        for (int i = ranks.Length - 1, tiedEnd = ranks.Length; i >= 0; i--)
        {
            tiedTotal += scores[i] = score += 1.0 / (i + 1);
            if (i > 0 && responses[ranks[i - 1]] == responses[ranks[i]]) continue;
            if (tiedEnd - i > 1) scores[i..tiedEnd].Fill(tiedTotal / (tiedEnd - i));
            (tiedEnd, tiedTotal) = (i, 0);
        }
        return scores;
    }

    /// <summary>A radix sort, a byte at a time: comparisons would cost several times the rest of an estimate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<long> InTimeOrder(ReadOnlySpan<int> ranks, int[] rows)
    {
        Span<long> keys = Scratch.Take(ref _keys, ranks.Length), sorted = Scratch.Take(ref _spare, ranks.Length);
        int[] ticks = timeline.Ticks;
        long varying = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = (long)ticks[rows[ranks[i]]] << 32 | (uint)i;
            varying |= keys[i] ^ keys[0];
        }

        Span<int> starts = stackalloc int[256];
        for (int shift = 32; shift < 64 && varying >> shift != 0; shift += 8)
        {
            starts.Clear();
            foreach (long key in keys) starts[(byte)(key >> shift)]++;
            int start = 0;
            foreach (ref int digit in starts) (digit, start) = (start, start + digit);
            foreach (long key in keys) sorted[starts[(byte)(key >> shift)]++] = key;
            Span<long> used = keys;
            keys = sorted;
            sorted = used;
        }
        return keys;
    }

    /// <summary>The widest gap within a run: half the mean gap, and at least one tick.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double WidestGap(ReadOnlySpan<long> keys)
    {
        if (keys.Length == 1) return 1;
        Span<int> longest = stackalloc int[LongGaps];
        longest = longest[..Math.Min(LongGaps, keys.Length - 1)];
        longest.Clear();
        for (int i = 1; i < keys.Length; i++)
        {
            int gap = Tick(keys[i]) - Tick(keys[i - 1]), place = 1;
            if (gap <= longest[0]) continue;
            for (; place < longest.Length && longest[place] < gap; place++) longest[place - 1] = longest[place];
            longest[place - 1] = gap;
        }
        int total = Tick(keys[^1]) - Tick(keys[0]);
        foreach (int gap in longest) total -= gap - longest[0];
        return Math.Max(1, total / (2.0 * (keys.Length - 1)));
    }
}
