using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>Dekkers, Einmahl and de Haan's moment estimator, which serves a γ of either sign.</summary>
/// <param name="Mean">M₁, the mean of the k log-excesses log(Z(i)/Z(k+1)): Hill's estimate.</param>
/// <param name="Variance">M₂ − M₁², their variance.</param>
/// <param name="K">k.</param>
internal readonly record struct MomentFit(double Mean, double Variance, int K)
{
    /// <summary>False where the k largest responses are equal, as they are for k = 1.</summary>
    public bool IsDefined => Variance > 0;

    /// <summary>M₁ + 1 − ½/(1 − M₁²/M₂).</summary>
    public double Gamma => Mean + NegativePart;

    /// <summary>The generalised Pareto scale at the threshold, in units of the threshold.</summary>
    public double RelativeScale => Mean * (1 - NegativePart);

    /// <summary>From the asymptotic variance, with the estimate in place of γ.</summary>
    public double StandardError
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Sqrt(Covariance(Gamma).Gamma / K);
    }

    /// <summary>Estimates min(γ, 0).</summary>
    private double NegativePart { get; } = (1 - Mean * Mean / Variance) / 2;

    /// <summary>
    /// The estimate runs about 3/k low, and its variance 1 + γ² grows with γ, so γ̂ ± 1.96 se covers too seldom. This
    /// interval is centred 3/k higher, and is symmetric in asinh γ, whose variance is constant for γ ≥ 0.
    /// </summary>
    /// <param name="reach">How far it reaches.</param>
    /// <param name="inflation">The factor by which runs multiply the variance, and so divide k.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Bounded Interval(in MomentReach reach, double inflation)
    {
        double gamma = Gamma, centre = gamma + 3 * inflation / K;
        double deviation = Math.Sqrt(Math.Max(Covariance(gamma).Gamma, Covariance(centre).Gamma));
        double shift = centre * (reach.Cosh - 1) / Math.Sqrt(1 + centre * centre);
        double lower = centre + deviation * (shift - reach.Sinh), upper = centre + deviation * (shift + reach.Sinh);
        return new(gamma, Math.Min(gamma, lower), upper);
    }

    /// <summary>
    /// k times the asymptotic variances of γ and of the log scale, and their covariance, at a fixed threshold.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Gamma, double Scale, double Cross) Covariance(double g)
    {
        if (g >= 0) return (1 + g * g, 2, g - 1);
        double common = (1 - g) * (1 - g) / ((1 - 3 * g) * (1 - 4 * g));
        return (
            common * (1 - 2 * g) * (1 - g + 6 * g * g),
            2 * common * (1 - 6 * g + 12 * g * g) / (1 - 2 * g),
            common * (-1 + 4 * g - 12 * g * g));
    }
}

/// <summary>How far an interval reaches in asinh γ. Window after window has the same.</summary>
/// <param name="Score">In standard errors of independent data.</param>
/// <param name="K">k.</param>
internal readonly record struct MomentReach(double Score, int K)
{
    public double Step { get; } = Score / Math.Sqrt(K);

    public double Cosh { get; } = Math.Cosh(Score / Math.Sqrt(K));

    public double Sinh { get; } = Math.Sinh(Score / Math.Sqrt(K));
}

/// <summary>The sums behind a <see cref="MomentFit"/>. They carry on to a larger k in the same window.</summary>
internal struct MomentSums
{
    private int _k;
    private double _sum, _squares;

    /// <summary>Fits the k+1 ranks of a window whose status is <see cref="PointStatus.Ok"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MomentFit Fit(ReadOnlySpan<int> ranks, double[] logs)
    {
        // Sums about the largest neither cancel nor hide a tie. About zero, or the threshold, they can do both.
        int k = ranks.Length - 1;
        double origin = logs[ranks[0]], sum = _sum, squares = _squares;
        foreach (int rank in ranks[_k..k])
        {
            double fall = origin - logs[rank];
            (sum, squares) = (sum + fall, squares + fall * fall);
        }
        (_k, _sum, _squares) = (k, sum, squares);
        double mean = sum / k;
        return new(origin - logs[ranks[k]] - mean, squares / k - mean * mean, k);
    }
}
