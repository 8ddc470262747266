using System.Buffers;
using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>What an estimator's weights at one k imply, whatever the data.</summary>
internal struct WeightSummary
{
    /// <summary>Σw.</summary>
    public double Total;

    /// <summary>√(Σw²)/Σw: the standard error over |γ|.</summary>
    public double RelativeError;

    /// <summary>The reciprocals of the pivot's upper and lower quantile; the second may be +∞.</summary>
    public double LowerFactor, UpperFactor;

    /// <summary>For a <see cref="SeparableEstimator"/>, γ = PlainFactor·ΣC + BasisFactor·ΣBasis·C.</summary>
    public double PlainFactor, BasisFactor;

    /// <summary>Whether Σw exceeds 1% of Σ|w|. If not, the other fields mean nothing.</summary>
    public bool IsUsable;

    /// <summary>Set last, once the other fields are there.</summary>
    internal bool IsReady;

    /// <summary>From ΣC and ΣBasis·C.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Gamma(double plainSum, double basisSum) => PlainFactor * plainSum + BasisFactor * basisSum;

    /// <summary>The γ for which γ̂/γ lies between the pivot's quantiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (double Lower, double Upper) Interval(double gamma) =>
        gamma > 0 ? (gamma * LowerFactor, gamma * UpperFactor)
        : double.IsFinite(UpperFactor) ? (gamma * UpperFactor, gamma * LowerFactor)
        : (double.NegativeInfinity, double.PositiveInfinity);
}

/// <summary>One estimator at one ρ and confidence level. It remembers its summary at each k, without locks.</summary>
internal sealed class Weighting
{
    private const int PageLength = 1024;

    private readonly double _rho, _widening;
    private readonly Pivot _pivot;
    private WeightSummary[]?[] _pages = [];
    private RunningMoments[] _basisMoments = [default];

    public Weighting(Estimator estimator, double rho, double level, double widening = 1)
    {
        ArgumentNullException.ThrowIfNull(estimator);
        estimator.RequireWeights();
        Guard.Rho(rho);
        Guard.Share(level, "The level");
        (Estimator, _rho, _widening, _pivot) = (estimator, rho, widening, new Pivot(level));
        Separable = estimator is SeparableEstimator separable && separable.Separates(rho) ? separable : null;
    }

    public Estimator Estimator { get; }

    /// <summary>Whether the weights are all equal, so that the order of a window's k largest does not matter.</summary>
    public bool IsPlain => Estimator == Estimator.Hill;

    /// <summary>The estimator, if running sums can serve it.</summary>
    public SeparableEstimator? Separable { get; }

    /// <summary>Whether weights with the given Σw and Σ|w| are far enough from cancelling.</summary>
    public static bool AreUsable(double total, double magnitude) => total > 0.01 * magnitude;

    /// <summary>The summary at k ≥ 1. A new one takes O(k) time, or amortised O(1) if separable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly WeightSummary At(int k)
    {
        WeightSummary[]?[] pages = _pages;
        (uint page, uint entry) = Math.DivRem((uint)k, PageLength);
        if (page < pages.Length && pages[page] is { } summaries && Volatile.Read(ref summaries[entry].IsReady))
            return ref summaries[entry];
        return ref Remember(k);
    }

    /// <summary>Writes w(1), …, w(k).</summary>
    /// <exception cref="ArgumentException">One of them is not finite.</exception>
    public void Fill(Span<double> weights)
    {
        Estimator.Fill(weights, _rho);
        for (int i = 0; i < weights.Length; i++)
        {
            if (!double.IsFinite(weights[i]))
                throw Guard.Invalid($"Weight {i + 1} of the estimator {Estimator} is {weights[i]}; it must be finite.");
        }
    }

    public double Basis(int i) => Separable!.Basis(i, _rho);

    // Racing threads write the same values, and a page that loses a race is only computed again.
    private ref readonly WeightSummary Remember(int k)
    {
        WeightSummary[]?[] pages = _pages;
        if (k / PageLength >= pages.Length)
        {
            Array.Resize(ref pages, 2 * (k / PageLength) + 1);
            Volatile.Write(ref _pages, pages);
        }
        ref WeightSummary slot = ref (pages[k / PageLength] ??= new WeightSummary[PageLength])[k % PageLength];
        WeightSummary summary = Separable is not null && k > PageLength ? FromBasisMoments(k) : FromWeights(k);
        if (Separable is not null)
        {
            (double constant, double slope) = Separable.Terms(k, _rho);
            (summary.PlainFactor, summary.BasisFactor) = (constant / summary.Total, slope / summary.Total);
        }
        // Field by field, so that a reader never sees IsReady fall.
        (slot.Total, slot.RelativeError, slot.IsUsable) = (summary.Total, summary.RelativeError, summary.IsUsable);
        (slot.LowerFactor, slot.UpperFactor) = (summary.LowerFactor, summary.UpperFactor);
        (slot.PlainFactor, slot.BasisFactor) = (summary.PlainFactor, summary.BasisFactor);
        Volatile.Write(ref slot.IsReady, true);
        return ref slot;
    }

    private WeightSummary FromWeights(int k)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(k);
        Span<double> weights = rented.AsSpan(0, k);
        Fill(weights);
        double total = 0, magnitude = 0;
        foreach (double w in weights) (total, magnitude) = (total + w, magnitude + Math.Abs(w));

        WeightSummary summary = default;
        if (AreUsable(total, magnitude))
        {
            foreach (ref double w in weights) w /= total;
            var powers = PowerSums.Of(weights);
            summary = Summarise(total, powers, _pivot.Quantiles(weights, powers));
        }
        ArrayPool<double>.Shared.Return(rented);
        return summary;
    }

    private WeightSummary FromBasisMoments(int k)
    {
        RunningMoments[] moments = _basisMoments;
        if (k >= moments.Length)
        {
            int known = moments.Length;
            Array.Resize(ref moments, Kernels.Scratch.Grown(known, k + 1));
            for (int i = known; i < moments.Length; i++) moments[i] = moments[i - 1].With(Basis(i), i);
            Volatile.Write(ref _basisMoments, moments);
        }

        (double constant, double slope) = Separable!.Terms(k, _rho);
        double total = k * (constant + slope * moments[k].Mean);
        PowerSums powers = moments[k].PowersOf(1.0 / k, slope / total, k);
        // Σ|w| ≤ √(k·Σw²), so this settles all but weights that nearly cancel.
        return total > 0 && k * powers.Squares < 100 * 100
            ? Summarise(total, powers, _pivot.Quantiles(k, slope == 0, powers))
            : FromWeights(k);
    }

    private WeightSummary Summarise(double total, PowerSums powers, (double Low, double High) pivot) => new()
    {
        IsUsable = true,
        Total = total,
        RelativeError = Math.Sqrt(powers.Squares),
        LowerFactor = pivot.High > 0 ? Math.Pow(1 / pivot.High, _widening) : 0,
        UpperFactor = pivot.Low > 0 ? Math.Pow(1 / pivot.Low, _widening) : double.PositiveInfinity,
    };
}
