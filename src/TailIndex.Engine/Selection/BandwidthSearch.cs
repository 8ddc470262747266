using System.Globalization;

namespace TailIndex;

/// <summary>
/// Finds candidates for h when none are given. It goes down a ladder from windows that hold everything to windows
/// that hold next to nothing, and then widens or narrows single axes around the best rung while that helps.
/// </summary>
/// <remarks>A bandwidth is a rung on each axis: h = widest · 2^(−rung/4), to two digits so that it is easy to type.</remarks>
internal sealed class BandwidthSearch(PairScorer scorer, Criterion criterion, double[] widest)
{
    private const int RungsPerHalving = 4, LowestRung = 20 * RungsPerHalving;

    /// <summary>The search ends after this many bandwidths, whatever the data.</summary>
    private const int MostBandwidths = 120;

    /// <summary>The ladder ends once the score has been this many times the best for a few rungs in a row.</summary>
    private const double Hopeless = 4;

    /// <summary>It also ends once this many rungs change nothing, as when every window holds one station.</summary>
    private const int LongestPlateau = 4 * RungsPerHalving;

    private readonly Dictionary<IReadOnlyList<double>, int[]> _rungsOf = [];
    private readonly List<Candidate> _candidates = [];
    private Candidate? _best;

    /// <summary>The bandwidth on each axis at which any window holds all the data; 0 for a constant axis.</summary>
    public static double[] Widest(Layout layout, Metric metric)
    {
        int axes = layout.Extents.Count(extent => extent > 0);
        double diagonal = metric switch { Metric.Euclidean => Math.Sqrt(axes), Metric.Manhattan => axes, _ => 1 };
        return [.. layout.Extents.Select(extent => diagonal * extent)];
    }

    /// <summary>Every pair that the search scores.</summary>
    /// <param name="lengths">A guess at the axes' relative bandwidths, as powers of two of the widest; or empty.</param>
    /// <param name="progress">Takes the share done, which can only be guessed.</param>
    /// <param name="cancellation">Stops the search.</param>
    public List<Candidate> Run(int[] lengths, IProgress<double>? progress, CancellationToken cancellation)
    {
        int[] free = [.. Enumerable.Range(0, widest.Length).Where(axis => widest[axis] > 0)];
        int[] even = [.. widest.Select(_ => 1)];
        int stride = free.Length == 1 ? 2 : 4;
        Descend(new int[widest.Length]);
        if (free.Length > 2 && lengths.Length > 0)
        {
            // With many axes, narrowing all of them empties the windows before the few that matter are resolved.
            int shortest = free.Min(axis => lengths[axis]);
            Descend([.. widest.Select((h, axis) => h > 0 ? RungsPerHalving * (shortest - lengths[axis]) : 0)]);
        }

        List<int[]> moves = [even, .. free.Select(axis => widest.Select((_, i) => i == axis ? 1 : 0).ToArray())];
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

        void Descend(int[] top)
        {
            bool served = false;
            double[] previous = [];
            for (int down = 0, bad = 0, same = 0; down <= LowestRung && bad < 3 && same < LongestPlateau; down += stride)
            {
                if (Try([.. top.Select(rung => rung + down)]) is not { } pairs) continue;
                served |= pairs.Count > 0;
                // Rungs that gave no pair before any did are too wide for the limit on k, not too narrow.
                bool hopeful = !served || pairs.Any(pair =>
                    pair.Missing <= criterion.MostMissing(_best?.Missing ?? 0) && pair.Score <= Hopeless * _best?.Score);
                bad = hopeful ? 0 : bad + 1;
                double[] scores = [.. pairs.Select(pair => pair.Score)];
                (same, previous) = (served && scores.SequenceEqual(previous) ? same + stride : 0, scores);
            }
        }

        bool Move(int[] move, int step)
        {
            IReadOnlyList<double> from = _best!.Bandwidth;
            Try([.. _rungsOf[from].Zip(move, (rung, by) => rung + by * step)]);
            return !ReferenceEquals(from, _best.Bandwidth);
        }

        List<Candidate>? Try(int[] rungs)
        {
            rungs = [.. rungs.Select(rung => Math.Clamp(rung, 0, LowestRung))];
            double[] h = [.. rungs.Select((rung, axis) =>
                widest[axis] > 0 ? RoundUp(widest[axis] * double.Exp2(-(double)rung / RungsPerHalving)) : 1)];
            if (_rungsOf.Count == MostBandwidths || _rungsOf.Keys.Any(h.SequenceEqual)) return null;

            double pace = 8.0 * widest.Length, done = 1 - Math.Exp(-_rungsOf.Count / pace);
            IProgress<double>? part = progress.Part(done, 1 - Math.Exp(-(_rungsOf.Count + 1) / pace) - done);
            List<Candidate> pairs = scorer.Score(h, part, cancellation);
            _rungsOf[pairs.Count > 0 ? pairs[0].Bandwidth : h] = rungs;
            _candidates.AddRange(pairs);
            _best = criterion.Rank(_candidates).FirstOrDefault();
            return pairs;
        }
    }

    /// <summary>To two significant digits.</summary>
    private static double RoundUp(double h)
    {
        double exponent = Math.Floor(Math.Log10(h)) - 1, digits = Math.Ceiling(h / double.Exp10(exponent) - 1e-9);
        return double.Parse(FormattableString.Invariant($"{digits}e{exponent}"), CultureInfo.InvariantCulture);
    }
}
