namespace TailIndex;

/// <summary>The first estimator at one point. An undefined count is −1, and an undefined number NaN.</summary>
public readonly record struct PointEstimate
{
    /// <summary>Whether there is an estimate, and if not, why.</summary>
    public PointStatus Status { get; internal init; }

    /// <summary>The number of observations in the window.</summary>
    public int M { get; internal init; }

    /// <summary>The number of log-spacings used.</summary>
    public int K { get; internal init; }

    /// <summary>The (k+1)-th largest response in the window; of −Y for the lower tail.</summary>
    public double Threshold { get; internal init; }

    /// <summary>The extreme-value index γ, also written ξ. The Pareto exponent is 1/γ.</summary>
    public double Gamma { get; internal init; }

    /// <summary>The standard error of <see cref="Gamma"/>.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The lower end of the confidence interval.</summary>
    public double Lower { get; internal init; }

    /// <summary>The upper end of the confidence interval; +∞ where k is too small to bound γ.</summary>
    public double Upper { get; internal init; }
}
