using TailIndex.Kernels;

namespace TailIndex;

/// <summary>The largest responses of a window or a sample, if they crowd at one value as they do at a cap.</summary>
/// <param name="End">How many responses lie in the pile or above it.</param>
/// <param name="Value">The lowest of them.</param>
/// <param name="IsDetached">
/// Whether the gap below it exceeds γ. A cap cuts off γ from each logarithm on average, so such a pile adds more.
/// </param>
/// <remarks>
/// A timeout comes with jitter, and a few claims may pass their limit, so a pile need be neither tied nor at the very
/// top. In a Pareto tail, a response above the pile's lowest lies within a log-width d of it with chance
/// 1 − exp(−d/γ). γ is read off the responses just below, so that a light tail, whose spacings shrink slowly, is no
/// pile.
/// </remarks>
internal readonly record struct Pile(int End, double Value, bool IsDetached)
{
    /// <summary>
    /// Thousands of piles are tried, in tails that may be lighter than Pareto, and none should pass by luck.
    /// </summary>
    private const double Luck = 1e-9;

    /// <summary>
    /// The widest pile as a share of γ, without and with a rounding step. The same responses of a Pareto tail span more
    /// than γ itself, and the lumps of a small bounded sample seldom less than a tenth of it.
    /// </summary>
    private const double Widest = 0.04, WidestWithStep = 0.15;

    /// <summary>
    /// γ comes from as many responses below the pile as lie in it and this many more, or at least half that.
    /// </summary>
    private const int Below = 12;

    /// <summary>A pile is sought in this share of the responses. The rest must show what is usual.</summary>
    private const double LargestShare = 0.6;

    /// <summary>The distinct values below a pile that show the rounding step and how often rows repeat.</summary>
    private const int Witnesses = 8;

    /// <summary>The pile at the top of a whole sample, in time that grows as the logarithm of its size.</summary>
    public static Pile? Find(Ranking ranking) =>
        Find(ranking, Descending.CountAbove(ranking.Responses, 0), ranks: default);

    /// <summary>The pile among the ranks of a window's positive responses.</summary>
    public static Pile? Find(Ranking ranking, ReadOnlySpan<int> ranks) => Find(ranking, ranks.Length, ranks);

    /// <summary>The least likely crowd: first among ends an eighth apart, and then closely around the best.</summary>
    private static Pile? Find(Ranking ranking, int count, ReadOnlySpan<int> ranks)
    {
        (int best, double leastLikely) = (0, Math.Log(Luck));
        int from = 3, to = Math.Min((int)(LargestShare * count), count - Below / 2);
        foreach (int spacing in (ReadOnlySpan<int>)[8, 1024])
        {
            for (int end = from; end <= to; end += 1 + end / spacing)
            {
                double logChance = LogChance(ranking, count, ranks, end);
                if (logChance < leastLikely) (best, leastLikely) = (end, logChance);
            }
            if (best == 0) return null;
            (from, to) = (Math.Max(from, best - best / 8), Math.Min(to, best + best / 8));
        }

        // The least likely crowd may leave out the last few of a pile, so a gap is sought a little way down.
        double gamma = GammaBelow(ranking.Logs, count, ranks, best);
        for (int end = best; end <= Math.Min(best + best / 2, count - 1); end++)
        {
            if (ranking.Logs[Rank(ranks, end - 1)] - ranking.Logs[Rank(ranks, end)] > gamma)
                return new(end, ranking.Responses[Rank(ranks, end - 1)], IsDetached: true);
        }
        return new(best, ranking.Responses[Rank(ranks, best - 1)], IsDetached: false);
    }

    /// <summary>The logarithm of the chance of a pile that ends there; 0 if it is too wide to be one.</summary>
    private static double LogChance(Ranking ranking, int count, ReadOnlySpan<int> ranks, int end)
    {
        double[] logs = ranking.Logs;
        int lowest = Rank(ranks, end - 1);
        double gamma = GammaBelow(logs, count, ranks, end);

        // At most a third of the responses may lie above the pile.
        double least = 0;
        for (int above = 0; 3 * above < end; above = 2 * above + 1)
        {
            double width = logs[Rank(ranks, above)] - logs[lowest];
            if (!(width < Widest * gamma)) continue;
            (double step, double repeats) = Texture(ranking, lowest);
            if (!(width + step < WidestWithStep * gamma) || end - above <= 2 * repeats) continue;
            double logWays = SpecialFunctions.LogGamma(end) - SpecialFunctions.LogGamma(above + 1)
                - SpecialFunctions.LogGamma(end - above);
            least = Math.Min(least, logWays + (end - above - 1) * Math.Log((width + step) / gamma));
        }
        return least;
    }

    /// <summary>
    /// The median slope of three stretches of the Pareto plot, so that one wide gap cannot pass for γ.
    /// </summary>
    private static double GammaBelow(double[] logs, int count, ReadOnlySpan<int> ranks, int end)
    {
        // The smallest responses of all may lie very far apart on the log scale, so the stretches stop short of them.
        int length = Math.Min(end + Below, Math.Max((count - end) / 2, Below / 2)) / 3;
        Span<double> slopes = stackalloc double[3];
        for (int i = 0, from = end - 1; i < slopes.Length; i++, from += length)
        {
            double fall = logs[Rank(ranks, from)] - logs[Rank(ranks, from + length)];
            slopes[i] = fall / Math.Log((from + length + 0.5) / (from + 0.5));
        }
        slopes.Sort();
        return slopes[1];
    }

    private static int Rank(ReadOnlySpan<int> ranks, int position) => ranks.IsEmpty ? position : ranks[position];

    /// <summary>
    /// The least log-gap between the sample's values from a rank down, and their mean number of rows.
    /// </summary>
    private static (double Step, double Repeats) Texture(Ranking ranking, int rank)
    {
        double[] responses = ranking.Responses;
        double step = double.PositiveInfinity;
        int first = Descending.CountFrom(responses, responses[rank]), next = first, seen = 0;
        for (; seen < Witnesses && next < responses.Length && responses[next] > 0; seen++)
        {
            step = Math.Min(step, ranking.Logs[next - 1] - ranking.Logs[next]);
            next = Descending.CountFrom(responses, responses[next]);
        }
        return (step, (next - first) / Math.Max(seen, 1.0));
    }
}
