using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The law of a window's responses beyond its threshold: fitted, and then asked for risk measures. Each estimator names
/// its model. One instance serves one thread, window after window.
/// </summary>
/// <remarks>
/// A log-ratio is log(share/p), how much rarer p is than the threshold's exceedances. It is positive.
/// </remarks>
internal interface ITailModel
{
    /// <summary>Whether the last fit can be extrapolated.</summary>
    bool Extrapolates { get; }

    /// <summary>Fits one window, and gives γ; NaN where the estimator is undefined.</summary>
    /// <param name="window">The window.</param>
    /// <param name="summed">The estimate from the weighted spacings, as for independent rows.</param>
    IndexEstimate Fit(in WindowTail window, IndexEstimate summed);

    Bounded Quantile(double logRatio);

    Bounded Shortfall(double logRatio);

    /// <summary>The chance of exceeding a level above the threshold.</summary>
    Bounded Exceedance(double level);
}

/// <summary>γ with its interval, and its standard error.</summary>
internal readonly record struct IndexEstimate(Bounded Gamma, double StandardError)
{
    public static IndexEstimate Undefined => new(Bounded.Undefined, double.NaN);
}

/// <summary>Where a window's tail starts, and how well that is known.</summary>
/// <param name="Value">The threshold u.</param>
/// <param name="Share">The estimated chance of exceeding u: k/m, unless responses below u are censored.</param>
/// <param name="Margin">The half-width of the interval for the logarithm of that chance.</param>
/// <param name="Correlation">Between the errors of u and of γ; 0 for independent data.</param>
internal readonly record struct Threshold(double Value, double Share, double Margin, double Correlation);

/// <summary>All that a model may use of one window.</summary>
internal readonly ref struct WindowTail
{
    public required int K { get; init; }

    /// <summary>Of the k log-excesses, for an estimator without weights. Where it is NaN, the ranks come.</summary>
    public required double Variance { get; init; }

    /// <summary>The k+1 best ranks; empty unless some part of the job needs them.</summary>
    public required ReadOnlySpan<int> Ranks { get; init; }

    public required Ranking Ranking { get; init; }

    /// <summary>Whether this is the window of the last fit again, with a larger k.</summary>
    public required bool ContinuesPath { get; init; }

    public required Threshold Threshold { get; init; }

    /// <summary>The factor by which runs multiply a standard error; NaN where there is only one run.</summary>
    public required double RunSpread { get; init; }

    /// <summary>The factor by which runs multiply the reach of an interval.</summary>
    public required double RunWidening { get; init; }

    /// <summary>How many standard errors of independent data an interval reaches.</summary>
    public required double Score { get; init; }
}
