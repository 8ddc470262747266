using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>
/// The quantiles of one window, by every candidate: a share of rows for the tail, and a law beyond it.
/// </summary>
/// <remarks>
/// Up to the threshold t, which k of the m rows exceed, a quantile is the window's own. Beyond it, at the depth
/// d = log(k/(m·p)), Weissman's is z = t + γ·d, with γ Hill's mean of z − t. The generalised Pareto one is
/// z = t + log(1 + σ·(exp(ξ·d) − 1)/ξ), from the probability-weighted moments of e = exp(z − t) − 1:
/// a₀ = mean e, a₁ = mean of e times the share of larger ones, ξ = 2 − a₀/(a₀ − 2a₁) and σ = a₀·(1 − ξ).
/// </remarks>
/// <param name="chances">The values of p, in descending order.</param>
/// <param name="room">Shrinks the shares; see <see cref="RiskRows.Room"/>.</param>
/// <param name="candidates">Only the first so many are wanted.</param>
internal sealed class WindowTails(double[] chances, double room, int candidates)
{
    public const int Laws = 2;

    /// <summary>The choices of k/m.</summary>
    public static readonly double[] Shares = [0.3, 0.1, 0.03, 0.01, 0.003, 0.001];

    /// <summary>Candidate 2i is Weissman's at share i, and 2i + 1 the generalised Pareto one.</summary>
    public static readonly int Candidates = Laws * Shares.Length;

    /// <summary>The least k, in a window whose own share would be too few rows to fit.</summary>
    private const double LeastK = 8;

    /// <summary>
    /// The moments need a finite mean, and a shorter tail than this is more likely chance than truth.
    /// </summary>
    private const double LeastShape = -0.5, MostShape = 0.95;

    private readonly double[] _logChances = Array.ConvertAll(chances, Math.Log);

    /// <param name="counts">The window's histogram.</param>
    /// <param name="bins">Its bins.</param>
    /// <param name="ownWeight">Σw²/Σw over the window's rows: how much of a bin's count is a row itself.</param>
    /// <param name="quantiles">Takes z by candidate, then chance.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(ReadOnlySpan<double> counts, Bins bins, double ownWeight, Span<double> quantiles)
    {
        double m = 0;
        foreach (double count in counts) m += count;
        Span<double> own = stackalloc double[chances.Length];
        OwnQuantiles(counts, bins.All, m, own);

        ReadOnlySpan<Bin> all = bins.All;
        double k = 0, heights = 0, sizes = 0, rankedSizes = 0;
        for (int share = Shares.Length - 1, next = 0; share >= 0; share--)
        {
            double least = Math.Min(LeastK, m * room / 4), wanted = Math.Max(Shares[share] * room * m, least);
            // A heap of ties, such as the zeros, is left out if it would carry k far past what is wanted.
            while (next < all.Length && (k < least / 2 || k + counts[next] / 2 < wanted))
            {
                (double count, Bin bin) = (counts[next], all[next++]);
                heights += count * bin.Mean;
                sizes += count * bin.MeanSize;
                rankedSizes += count * bin.MeanSize * (k + (count - ownWeight) / 2);
                k += count;
            }
            if (Laws * share >= candidates) continue;
            double threshold = all[next - 1].Edge, unit = Math.Exp(bins.Top - threshold);
            double a0 = unit * sizes / k - 1, a1 = unit * rankedSizes / (k * Math.Max(k - ownWeight, k / 2)) - 0.5;
            Extrapolate(
                new(threshold, Math.Log(k / m), Math.Max(heights / k - threshold, 0), a0, a1),
                own,
                quantiles.Slice(Laws * share * own.Length, Laws * own.Length));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OwnQuantiles(ReadOnlySpan<double> counts, ReadOnlySpan<Bin> bins, double m, Span<double> quantiles)
    {
        double above = 0;
        for (int i = chances.Length - 1, bin = 0; i >= 0; i--)
        {
            double wanted = chances[i] * m;
            while (bin < bins.Length - 1 && above + counts[bin] < wanted) above += counts[bin++];
            quantiles[i] = bins[bin].High - (bins[bin].High - bins[bin].Low) * ((wanted - above) / counts[bin]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Extrapolate(Moments tail, ReadOnlySpan<double> own, Span<double> quantiles)
    {
        double shape = tail.A0 > 2 * tail.A1 ? 2 - tail.A0 / (tail.A0 - 2 * tail.A1) : LeastShape;
        shape = Math.Abs(shape) < 1e-6 ? 1e-6 : Math.Clamp(shape, LeastShape, MostShape);
        double scale = Math.Clamp(tail.A0, 0, 1e100) * (1 - shape) / shape;
        for (int i = 0; i < own.Length; i++)
        {
            double depth = tail.LogShare - _logChances[i];
            (quantiles[i], quantiles[own.Length + i]) = depth <= 0
                ? (own[i], own[i])
                : (tail.Threshold + tail.Hill * depth,
                    tail.Threshold + Math.Log(1 + scale * (Math.Exp(shape * depth) - 1)));
        }
    }

    private readonly record struct Moments(double Threshold, double LogShare, double Hill, double A0, double A1);
}
