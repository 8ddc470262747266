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
    /// <summary>Where nearly every tick has an exceedance, runs are cut at this share of the window's time.</summary>
    private const double LongestRun = 1.0 / 16;

    private readonly TimeOrder _order = new(timeline);
    private readonly RunTotals _totals = new();
    private double[] _scores = [], _tiedScores = [];
    private int _scored;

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
        bool mayTie = _order.Sort(ranks, timeline.ByRank(ranking));

        // The widest gap within a run is half the mean gap, and at least one tick.
        int widestGap = count == 1 ? 1 : Math.Max(1, (int)(_order.MeanGap() / 2));
        double longest = LongestRun * Math.Max(_order.Duration, m * timeline.TicksPerRow);
        RunSums sums = _totals.Sum(_order, mayTie ? TiedScores(ranks, responses) : Scores(count), widestGap, longest);

        if (sums.Runs == 1) return new(1, double.NaN, 0, double.NaN);
        // Equal exceedances have no scores to add up. Each run then counts as one observation.
        return responses[ranks[0]] == responses[ranks[^1]]
            ? new(sums.Runs, (double)count / sums.Runs, sums.Runs - 1, 0)
            : new(sums.Runs, sums.Inflation, sums.Freedom, sums.Correlation(count));
    }

    /// <summary>The i-th largest of n unit exponentials has mean 1/i + … + 1/n, and these means average 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<double> Scores(int count)
    {
        Span<double> scores = Scratch.Take(ref _scores, count);
        double score = -1;
        for (int i = count - 1; i >= 0 && count != _scored; i--) scores[i] = score += 1.0 / (i + 1);
        _scored = count;
        return scores;
    }

    /// <summary>Equal responses share their mean score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ReadOnlySpan<double> TiedScores(ReadOnlySpan<int> ranks, double[] responses)
    {
        ReadOnlySpan<double> untied = Scores(ranks.Length);
        Span<double> scores = Scratch.Take(ref _tiedScores, ranks.Length);
        for (int first = 0, end; first < ranks.Length; first = end)
        {
            double response = responses[ranks[first]], total = scores[first] = untied[first];
            for (end = first + 1; end < ranks.Length && responses[ranks[end]] == response; end++) total += untied[end];
            if (end > first + 1) scores[first..end].Fill(total / (end - first));
        }
        return scores;
    }
}
