using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>The candidates for k, ascending: fixed numbers, or fractions of m.</summary>
/// <param name="Values">The numbers or fractions.</param>
/// <param name="AreFractions">Which.</param>
internal sealed record KCandidates(double[] Values, bool AreFractions)
{
    /// <summary>
    /// Only for fractions that the user did not ask for: one that gives a larger k anywhere is dropped.
    /// </summary>
    public int? Limit { get; init; }

    /// <summary>With a limit, the least k worth offering in windows of a given mean size.</summary>
    public Func<double, double> Floor { get; init; } = _ => 0;
}

/// <summary>
/// Scores one bandwidth with every k, from one selection per window and running sums along its spacings.
/// </summary>
internal sealed class PairScorer(Sample sample, EstimateOptions options, Criterion criterion, KCandidates ks)
{
    /// <summary>
    /// Of the k that no window can serve, this many are listed. A range of millions would fill the memory.
    /// </summary>
    public const int MostUnservable = 1000;

    /// <summary>Losses are stored for a slice of points and added in order, so that threads change no bit.</summary>
    private const int MostLosses = 1 << 22;

    private readonly Lock _gate = new();
    private Step[] _steps = [default];
    private double[] _losses = [];

    /// <summary>The candidates with this bandwidth. None is barred yet: that needs all bandwidths.</summary>
    public List<Candidate> Score(double[] bandwidth, IProgress<double>? progress, CancellationToken cancellation)
    {
        int width = Listed(bandwidth, cancellation), rows = Math.Max(1, MostLosses / width);
        Points points = criterion.Points;
        int[] m = new int[Math.Min(rows, points.Count)];
        Scratch.Take(ref _losses, m.Length * width);
        double[] scores = new double[width];
        long[] missing = new long[width];
        (double meanM, int largestM) = (0, 0);
        EstimateOptions scan = options with
        {
            Bandwidth = bandwidth,
            K = ks.AreFractions ? ks.Limit : (int)ks.Values[width - 1],
            KFraction = ks is { AreFractions: true, Limit: null } ? ks.Values[^1] : null,
            CountWindow = ks.AreFractions || criterion.NeedsCount,
            Measures = [],
            Time = default,
        };
        for (long first = 0; first < points.Count; first += rows)
        {
            long start = first, count = Math.Min(rows, points.Count - first);
            WindowScan.Run(
                sample, scan, points.Slice(first, count),
                () => window =>
                {
                    m[window.Point] = Math.Max(0, window.M);
                    Losses(window, start + window.Point, _losses.AsSpan((int)window.Point * width, width));
                },
                progress.Part((double)first / points.Count, (double)count / points.Count), cancellation);
            for (int row = 0; row < count; row++)
            {
                ReadOnlySpan<double> losses = _losses.AsSpan(row * width, width);
                criterion.Add(first + row, losses, scores);
                for (int i = 0; i < width; i++) missing[i] += double.IsNaN(losses[i]) ? 1 : 0;
                (meanM, largestM) = (meanM + (double)m[row] / points.Count, Math.Max(largestM, m[row]));
            }
        }

        IReadOnlyList<double> h = Array.AsReadOnly(bandwidth);
        bool IsOffered(int i) => ks.Limit is not int limit || (missing[i] < points.Count
            && WindowRule.KOf(ks.Values[i], largestM) <= limit && ks.Values[i] * meanM >= ks.Floor(meanM));
        return [.. Enumerable.Range(0, width).Where(IsOffered).Select(i => new Candidate
        {
            Bandwidth = h,
            K = ks.AreFractions ? null : (int)ks.Values[i],
            KFraction = ks.AreFractions ? ks.Values[i] : null,
            Score = scores[i],
            Missing = missing[i],
        })];
    }

    /// <summary>How many of the candidates for k are scored and listed with a bandwidth.</summary>
    private int Listed(double[] bandwidth, CancellationToken cancellation)
    {
        if (ks.AreFractions || ks.Values.Length <= MostUnservable) return ks.Values.Length;
        int largestM = 0;
        EstimateOptions counting =
            options with { Bandwidth = bandwidth, K = 1, KFraction = null, CountWindow = true, Threads = 1 };
        WindowScan.Run(
            sample, counting, criterion.Points, () => w => largestM = Math.Max(largestM, w.M), null, cancellation);
        return Math.Min(ks.Values.Length, ks.Values.Count(k => k < largestM) + MostUnservable);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Losses(Window window, long point, Span<double> losses)
    {
        ReadOnlySpan<int> ranks = window.Ranks;
        Step[] steps = StepsTo(ranks.Length);
        double[] logs = window.Ranking.Logs, values = ks.Values;
        double top = ranks.IsEmpty ? double.NaN : logs[ranks[0]], previous = top, sum = 0, basisSum = 0, falls = 0;
        bool isPlain = criterion.Estimator == Estimator.Hill;
        for (int candidate = 0, i = 0; candidate < losses.Length; candidate++)
        {
            int k = ks.AreFractions ? WindowRule.KOf(values[candidate], window.M) : (int)values[candidate];
            if (k < 1 || k >= ranks.Length)
            {
                losses[candidate] = double.NaN;
                continue;
            }
            if (isPlain && i < k)
            {
                // ΣC(i) is the sum of the excesses over the threshold, which needs no spacings.
                falls += Falls(ranks[i..k], logs, top);
                (i, previous) = (k, logs[ranks[k]]);
                sum = k * (top - previous) - falls;
            }
            while (i < k)
            {
                double next = logs[ranks[++i]], spacing = i * (previous - next);
                (previous, sum, basisSum) = (next, sum + spacing, basisSum + steps[i].Basis * spacing);
            }
            // The logarithm of a threshold that is not positive is NaN, which fails this test as a tied tail does.
            Step step = steps[k];
            double estimate = step.Constant * sum + step.Slope * basisSum;
            losses[candidate] = previous < top
                ? criterion.Loss(point, new(estimate, sum / k, step.Variance, previous, k, window.M))
                : double.NaN;
        }
    }

    /// <summary>Σ (top − log). Each load misses the cache, and a short loop keeps many of them in flight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Falls(ReadOnlySpan<int> ranks, double[] logs, double top)
    {
        double even = 0, odd = 0;
        int i = 1;
        for (; i < ranks.Length; i += 2)
            (even, odd) = (even + (top - logs[ranks[i - 1]]), odd + (top - logs[ranks[i]]));
        return even + odd + (i == ranks.Length ? top - logs[ranks[^1]] : 0);
    }

    /// <summary>
    /// The estimator's terms for every k below <paramref name="length"/>, or more. <see cref="Weighting"/> has them
    /// too, but works out an interval with each, which would cost more than the selection.
    /// </summary>
    private Step[] StepsTo(int length)
    {
        if (Volatile.Read(ref _steps) is var known && known.Length >= length) return known;
        lock (_gate)
        {
            if (_steps.Length >= length) return _steps;
            var steps = new Step[Math.Min(2L * length, sample.Count)];
            double bases = 0, squares = 0;
            for (int k = 1; k < steps.Length; k++)
            {
                double basis = criterion.Estimator.Basis(k, options.Rho);
                (bases, squares) = (bases + basis, squares + basis * basis);
                (double constant, double slope) = criterion.Estimator.Terms(k, options.Rho);
                double total = constant * k + slope * bases;
                double power = constant * constant * k + 2 * constant * slope * bases + slope * slope * squares;
                // √(k·Σw²) is at least Σ|w|, so whatever the engine calls k_too_small has no estimate here either.
                if (!(total > 0.01 * Math.Sqrt(k * power))) total = double.NaN;
                steps[k] = new Step(basis, constant / total, slope / total, power / (total * total));
            }
            Volatile.Write(ref _steps, steps);
            return steps;
        }
    }

    /// <summary>At k, the estimate is Constant·ΣC(i) + Slope·ΣBasis(i)·C(i), and its variance is Variance·γ².</summary>
    private readonly record struct Step(double Basis, double Constant, double Slope, double Variance);
}
