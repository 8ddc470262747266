using System.Globalization;

namespace TailIndex;

/// <summary>
/// Finds candidates for h when none are given. From windows of a modest size it walks down and up a ladder until the
/// scores are hopeless, and then widens or narrows single axes around the best rung while that helps.
/// </summary>
/// <remarks>A bandwidth is a rung on each axis: h = widest · 2^(−rung/4), to two digits, to be easy to type.</remarks>
internal sealed class BandwidthSearch
{
    private const int RungsPerHalving = 4, LowestRung = 20 * RungsPerHalving;

    /// <summary>Wide windows cost the most, so a walk starts where they hold roughly this many observations.</summary>
    private const double StartingSize = 4000;

    /// <summary>The search ends after this many bandwidths, whatever the data.</summary>
    private const int MostBandwidths = 120;

    /// <summary>A walk ends once the score has been this many times the best for two steps in a row.</summary>
    private const double Hopeless = 3;

    /// <summary>A walk down also ends once this many rungs change nothing, as when a window is one station.</summary>
    private const int LongestPlateau = 4 * RungsPerHalving;

    private readonly PairScorer _scorer;
    private readonly Criterion _criterion;
    private readonly IProgress<double>? _progress;
    private readonly CancellationToken _cancellation;

    /// <summary>The bandwidth on each axis at which any window holds all the data; 0 for a constant axis.</summary>
    private readonly double[] _widest;

    private readonly int _dimensions, _startingRung;
    private readonly Dictionary<IReadOnlyList<double>, int[]> _rungsOf = [];
    private readonly List<Candidate> _candidates = [];
    private Candidate? _best;

    public BandwidthSearch(
        Sample sample, Layout layout, PairScorer scorer, Criterion criterion, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        (_scorer, _criterion, _progress, _cancellation) = (scorer, criterion, progress, cancellation);
        _dimensions = Math.Max(1, layout.Dimensions);
        double diagonal = sample.Options.Metric switch
        {
            Metric.Euclidean => Math.Sqrt(_dimensions),
            Metric.Manhattan => _dimensions,
            _ => 1,
        };
        _widest = [.. layout.Extents.Select(extent => diagonal * extent)];
        double halvings = 1 + Math.Log2(sample.Count / StartingSize) / _dimensions;
        _startingRung = RungsPerHalving * (int)Math.Max(0, Math.Round(halvings));
    }

    /// <summary>Every pair that the search scores.</summary>
    /// <param name="lengths">A guess at the axes' relative bandwidths, as powers of two; or empty.</param>
    public List<Candidate> Run(int[] lengths)
    {
        int[] free = [.. Enumerable.Range(0, _widest.Length).Where(axis => _widest[axis] > 0)];
        Ladder(new int[_widest.Length]);
        if (free.Length > 2 && lengths.Length > 0)
        {
            // With many axes, narrowing all of them empties the windows before the few that matter are resolved.
            int shortest = free.Min(axis => lengths[axis]);
            Ladder([.. _widest.Select((h, axis) => h > 0 ? RungsPerHalving * (shortest - lengths[axis]) : 0)]);
        }

        List<int[]> moves = [[.. _widest.Select(_ => 1)]];
        moves.AddRange(free.Select(axis => _widest.Select((_, i) => i == axis ? 1 : 0).ToArray()));
        if (free.Length == 2) moves.Add([.. moves[1].Zip(moves[2], (a, b) => a - b)]);
        foreach (int step in (int[])[4, 2, 1])
        {
            for (Candidate? start = null; !ReferenceEquals(start?.Bandwidth, _best?.Bandwidth);)
            {
                start = _best;
                foreach (int[] move in moves)
                {
                    while (Move(move, step)) { }
                    while (Move(move, -step)) { }
                }
            }
        }
        return _candidates;
    }

    /// <summary>Tries bandwidths of one shape, given as each axis's offset from the common rung.</summary>
    private void Ladder(int[] offsets)
    {
        int stride = _dimensions == 1 ? 2 : 4;
        double[] previous = [];
        for (int rung = _startingRung, bad = 0, same = 0; rung <= LowestRung && bad < 2; rung += stride)
        {
            if (Try([.. offsets.Select(offset => offset + rung)]) is not { } pairs) continue;
            long allowed = _criterion.MostMissing(_best?.Missing ?? 0);
            bad = pairs.Any(pair => pair.Missing <= allowed && pair.Score <= Hopeless * _best?.Score) ? 0 : bad + 1;
            double[] scores = [.. pairs.Select(pair => pair.Score)];
            (same, previous) = (scores.SequenceEqual(previous) ? same + stride : 0, scores);
            if (same >= LongestPlateau) break;
        }
        for (int rung = _startingRung - stride, bad = 0; rung >= 0 && bad < 2; rung -= stride)
        {
            // Windows that are still too small for k say nothing against wider ones.
            if (Try([.. offsets.Select(offset => offset + rung)]) is not [_, ..] pairs) continue;
            bad = pairs.All(pair => pair.Score > Hopeless * _best?.Score) ? bad + 1 : 0;
        }
    }

    /// <summary>Tries a neighbour of the best bandwidth, and says whether it is better.</summary>
    private bool Move(int[] direction, int step)
    {
        IReadOnlyList<double> from = _best!.Bandwidth;
        Try([.. _rungsOf[from].Zip(direction, (rung, by) => rung + by * step)]);
        return !ReferenceEquals(from, _best.Bandwidth);
    }

    /// <summary>Scores a bandwidth; null if that was done before, or the search is over.</summary>
    private List<Candidate>? Try(int[] rungs)
    {
        rungs = [.. rungs.Select(rung => Math.Clamp(rung, 0, LowestRung))];
        double[] h = [.. _widest.Zip(rungs, (widest, rung) =>
            widest > 0 ? RoundUp(widest * double.Exp2(-(double)rung / RungsPerHalving)) : 1)];
        if (_rungsOf.Count == MostBandwidths || _rungsOf.Keys.Any(h.SequenceEqual)) return null;

        // How long a search takes is not known in advance.
        double Done(int tried) => 1 - Math.Exp(-tried / (8.0 * _dimensions));
        double done = Done(_rungsOf.Count);
        List<Candidate> pairs = _scorer.Score(h, _progress.Part(done, Done(_rungsOf.Count + 1) - done), _cancellation);
        _rungsOf[pairs.Count > 0 ? pairs[0].Bandwidth : h] = rungs;
        _candidates.AddRange(pairs);
        _best = _criterion.Rank(_best is null ? pairs : [_best, .. pairs]).FirstOrDefault();
        return pairs;
    }

    /// <summary>To two significant digits.</summary>
    private static double RoundUp(double h)
    {
        double exponent = Math.Floor(Math.Log10(h)) - 1, digits = Math.Ceiling(h / double.Exp10(exponent) - 1e-9);
        return double.Parse(FormattableString.Invariant($"{digits}e{exponent}"), CultureInfo.InvariantCulture);
    }
}
