using System.Runtime.InteropServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Pools <see cref="SpacingTest.Trend"/> over windows that may overlap, to tell if tails get lighter.
/// </summary>
internal sealed class TrendTally
{
    /// <summary>A normal score that a Pareto tail passes in one window of 40.</summary>
    private const double Clear = 1.96;

    /// <summary>A pooled score that sound Pareto data pass in one job of 2,000.</summary>
    private const double Certain = 3.3;

    /// <summary>How much two windows overlap is judged by this many of their best ranks.</summary>
    private const int Marks = SpacingTest.LeastK;

    private readonly Dictionary<int, int> _windowsByRank = [];
    private double[] _spacings = [];
    private double _total, _variance;

    /// <summary>The number of windows whose tail gets clearly lighter.</summary>
    public int Lighter { get; private set; }

    /// <summary>Whether the sum of the scores is too large for a Pareto tail.</summary>
    public bool IsBeyondLuck => _total > Certain * Math.Sqrt(_variance);

    /// <summary>Adds a window's k+1 ranks, unless too few lie above its threshold to test.</summary>
    public void Add(ReadOnlySpan<int> ranks, double[] logs)
    {
        Span<double> values = Scratch.Take(ref _spacings, ranks.Length);
        for (int i = 0; i < ranks.Length; i++) values[i] = logs[ranks[i]];

        // How many more responses tie with the threshold is not known, so those that do cannot be spread.
        int above = Descending.CountAbove(values, values[^1]), k = above == ranks.Length - 1 ? above : above - 1;
        if (k < SpacingTest.LeastK) return;
        Descending.SpreadTies(values);
        for (int i = 0; i < k; i++) values[i] = (i + 1) * (values[i] - values[i + 1]);

        double score = SpacingTest.Trend(values[..k]);
        _total += score;
        if (score > Clear) Lighter++;

        // Two scores are correlated by no more than the share of responses that their windows have in common.
        foreach (int rank in ranks[..Marks])
            _variance += (2.0 * CollectionsMarshal.GetValueRefOrAddDefault(_windowsByRank, rank, out _)++ + 1) / Marks;
    }
}
