using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Looks at windows, one at a time, for the faults that an interval cannot show.</summary>
/// <param name="ranking">The sample's responses.</param>
/// <param name="censoring">Those that the user has declared censored, which are no fault.</param>
internal sealed class WindowFindings(Ranking ranking, Censoring? censoring)
{
    /// <summary>The share of windows that makes rounding or a lighter tail a finding. A few always look odd.</summary>
    private const double Many = 0.2;

    private readonly Pile? _samplePile = Pile.Find(ranking);
    private readonly TrendTally _trends = new();
    private readonly List<Pile> _piles = [];
    private int _windows, _coarse;

    public void Add(Window window)
    {
        if (window.Status is not (PointStatus.Ok or PointStatus.TiedTail)) return;
        _windows++;
        ReadOnlySpan<int> ranks = window.Ranks;
        int censored = 0;
        foreach (int rank in censoring is null ? [] : ranks) censored += censoring!.ByRank[rank] ? 1 : 0;

        // c capped responses lower γ by about c/k of itself. Less than a fifth of its standard error is no matter.
        Pile pile = PileIn(ranks);
        if (pile.End - censored > Math.Max(Math.Sqrt(window.K), 2 * censored) / 5) _piles.Add(pile);
        else if (window.Status == PointStatus.TiedTail) return;
        else if (IsCoarse(ranks)) _coarse++;
        else if (pile.End == 0 && censored == 0) _trends.Add(ranks, ranking.Logs);
    }

    /// <param name="tail">For the sign of a pile.</param>
    /// <param name="assumesPareto">Whether some estimator is misled by a tail that gets lighter.</param>
    /// <param name="fillValues">Those that are reported already.</param>
    public IEnumerable<Finding> Findings(Tail tail, bool assumesPareto, double[] fillValues)
    {
        double sign = tail == Tail.Lower ? -1 : 1;
        foreach (IGrouping<bool, Pile> piles in _piles.GroupBy(pile => pile.IsDetached).OrderBy(piles => piles.Key))
        {
            double share = (double)piles.Count() / _windows;
            double at = sign * piles.Select(pile => pile.Value).Order().ElementAt(piles.Count() / 2);
            const string Cut = "so the tail index is too low; if that is a timeout or policy limit, give it as the cap";
            const string Apart = "far from the rest, so the tail index is too high; study those rows by themselves";
            if (!piles.Key) yield return new("capped", share, $"The extremes pile up at {at:G7}, {Cut}.");
            else if (!fillValues.Contains(at))
                yield return new("detached_pile", share, $"The extremes pile up at {at:G7}, {Apart}.");
        }
        if (_coarse > 0 && _coarse >= Many * _windows)
        {
            const string Harm = "ties can move the tail index up or down by more than its standard error";
            yield return new("coarse_rounding", (double)_coarse / _windows,
                $"The responses are so coarsely rounded that {Harm}; try a smaller k.");
        }
        if (assumesPareto && _trends.IsBeyondLuck && _trends.Lighter >= Many * _windows)
        {
            const string Advice = "compare with the moment estimator, and with a smaller k";
            yield return new("lighter_tail", (double)_trends.Lighter / _windows,
                $"The tail gets lighter towards its end, so the tail index and risk measures are too high; {Advice}.");
        }
    }

    /// <summary>A window's part of the sample's pile, or else a pile of its own; an End of 0 for neither.</summary>
    private Pile PileIn(ReadOnlySpan<int> ranks)
    {
        int members = 0;
        double lowest = _samplePile is Pile pile ? ranking.Responses[pile.End - 1] : double.PositiveInfinity;
        while (members < ranks.Length && ranking.Responses[ranks[members]] >= lowest) members++;
        Pile own = Pile.Find(ranking, ranks).GetValueOrDefault();
        return own.End > members ? own : _samplePile.GetValueOrDefault() with { End = members };
    }

    /// <summary>
    /// Whether the threshold is tied, and half a step exceeds Hill's standard error: every log-excess moves with the
    /// threshold, by up to that much.
    /// </summary>
    private bool IsCoarse(ReadOnlySpan<int> ranks)
    {
        double[] logs = ranking.Logs;
        int k = ranks.Length - 1;
        double threshold = logs[ranks[k]], hill = 0;
        if (logs[ranks[k - 1]] != threshold) return false;
        foreach (int rank in ranks) hill += (logs[rank] - threshold) / k;

        // The sample's next value up, not the window's, which is a long way off whenever k is small.
        double step = logs[Descending.CountAbove(ranking.Responses, ranking.Responses[ranks[k]]) - 1] - threshold;
        return step / 2 > hill / Math.Sqrt(k);
    }
}
