using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>The sample with each censored response replaced by a draw from the distribution beyond it.</summary>
/// <remarks>
/// Rows are first made alike by a <see cref="Frame"/>. Below a threshold near the top, z then follows Kaplan and
/// Meier's estimate. Above it the tail goes on as a Pareto one, with Hill's estimate divided by the uncensored share.
/// Each replicate has its own such estimate, so that intervals rest on the uncensored rows alone.
/// </remarks>
/// <param name="Rows">With the completed heights.</param>
/// <param name="Guessed">By row, the height that the Pareto tail added; empty if no row is censored.</param>
/// <param name="Factors">By replicate, its tail index over that of the whole sample.</param>
internal sealed record Completion(RowSet Rows, double[] Guessed, double[] Factors)
{
    /// <summary>The frame's level is exceeded by this share of the rows, besides the censored ones.</summary>
    private const double LevelShare = 0.15;

    /// <summary>Hill's estimate takes in so many uncensored rows, and at least this share of the sample.</summary>
    private const double LeastKnown = 50, KnownShare = 0.02;

    public static Completion Of(RiskRows sample, CancellationToken cancellation)
    {
        (RowSet all, bool[] censored) = (sample.All, sample.Censored);
        Completion completion = new(all, [], []);
        if (censored.Length == 0) return completion;

        // The first level sticks to the cap wherever many rows reach it. The second sees those rows completed.
        double share = Math.Min(0.5, LevelShare * sample.Room + censored.Count(flag => flag) / (double)all.Count);
        for (int round = 0; round < 2; round++)
        {
            Frame frame = Frame.OfLevel(sample, completion.Rows, share, cancellation);
            completion = Complete(all, censored, frame.WithSpread(sample, all, censored, cancellation));
        }
        return completion;
    }

    private static Completion Complete(RowSet all, bool[] censored, Frame frame)
    {
        double[] z = frame.Standardise(all), guessed = new double[all.Count], heights = [.. all.Heights];
        double[] logSpread = frame.LogSpread?.WholeAt(all.Places) ?? new double[all.Count];
        int[] order = ResponseSort.Descending(z, sign: 1);
        int k = TopCount(order, censored);
        double[] gamma = Hill(z, order[..(k + 1)], censored, all), survival = KaplanMeier(order, censored);

        // Multiples of the golden ratio fill the unit interval evenly, which adds less noise than random draws.
        double uniform = 0.5;
        for (int rank = 0; rank < order.Length; rank++)
        {
            int row = order[rank], start = Math.Min(rank, k);
            if (!censored[row]) continue;
            uniform = (uniform + 0.6180339887498949) % 1;
            double chance = uniform * survival[rank], spread = Math.Exp(logSpread[row]);
            if (chance < survival[start]) guessed[row] = spread * gamma[^1] * Math.Log(survival[start] / chance);
            else start = Polyline.CountBelow(survival, chance);
            heights[row] += spread * (z[order[start]] - z[row]) + guessed[row];
        }
        double[] factors = Array.ConvertAll(gamma, value => gamma[^1] > 0 ? value / gamma[^1] : 1);
        return new(all with { Heights = heights }, guessed, factors);
    }

    private static int TopCount(int[] order, bool[] censored)
    {
        double wanted = Math.Min(Math.Max(LeastKnown, KnownShare * order.Length), censored.Count(flag => !flag) / 3);
        int k = 0;
        for (; wanted > 0; k++) wanted -= censored[order[k]] ? 0 : 1;
        return k;
    }

    /// <summary>By replicate: the total excess over the last of the rows, over the number of uncensored ones.</summary>
    private static double[] Hill(double[] z, int[] top, bool[] censored, RowSet all) =>
        [.. Enumerable.Range(0, all.Replicates).Select(replicate =>
        {
            int[] kept = [.. top.SkipLast(1).Where(row => all.Folds[row] != replicate)];
            return kept.Sum(row => z[row] - z[top[^1]]) / Math.Max(kept.Count(row => !censored[row]), 1);
        })];

    /// <summary>By rank, the chance of reaching it.</summary>
    private static double[] KaplanMeier(int[] order, bool[] censored)
    {
        double[] survival = new double[order.Length];
        survival[^1] = 1;
        for (int rank = order.Length - 1; rank > 0; rank--)
            survival[rank - 1] = survival[rank] * (censored[order[rank]] ? 1 : rank / (rank + 1.0));
        return survival;
    }
}
