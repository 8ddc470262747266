using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The law of a window's responses beyond its threshold: fitted, and then asked for risk measures. Each estimator names
/// its model. One instance serves one thread.
/// </summary>
/// <remarks>
/// Windows are fitted one by one into the slots of a block, and then asked together, so that their exponentials and
/// logarithms can be taken in <see cref="Bulk"/>. Results mean nothing where a fit or an argument is undefined.
/// </remarks>
internal interface ITailModel
{
    /// <summary>Fits one window, and gives γ; NaN where the estimator is undefined.</summary>
    /// <param name="slot">Where to keep the fit.</param>
    /// <param name="window">The window.</param>
    /// <param name="summed">The estimate from the weighted spacings, as for independent rows.</param>
    IndexEstimate Fit(int slot, in WindowTail window, in IndexEstimate summed);

    /// <summary>Whether a fit can be extrapolated.</summary>
    bool Extrapolates(int slot);

    /// <summary>The quantiles or the expected shortfalls at a chance p.</summary>
    /// <param name="thresholds">One for each slot in use.</param>
    /// <param name="logRatios">
    /// log(share/p): how much rarer p is than the threshold's exceedances. It is positive.
    /// </param>
    /// <param name="shortfall">Which of the two.</param>
    /// <param name="results">A block that takes them.</param>
    void Responses(
        ReadOnlySpan<Threshold> thresholds, ReadOnlySpan<double> logRatios, bool shortfall, Bounded[] results);

    /// <summary>The chances of exceeding a level.</summary>
    /// <param name="thresholds">One for each slot in use.</param>
    /// <param name="logLevels">log(level/threshold). It is positive.</param>
    /// <param name="results">A block that takes them.</param>
    void Exceedances(ReadOnlySpan<Threshold> thresholds, ReadOnlySpan<double> logLevels, Bounded[] results);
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
internal ref struct WindowTail
{
    public int K { get; set; }

    /// <summary>Of the k log-excesses, for an estimator without weights. Where it is NaN, the ranks come.</summary>
    public double Variance { get; set; }

    /// <summary>The k+1 best ranks; empty unless some part of the job needs them.</summary>
    public required ReadOnlySpan<int> Ranks { get; init; }

    public required Ranking Ranking { get; init; }

    /// <summary>Whether this is the window of the last fit again, with a larger k.</summary>
    public required bool ContinuesPath { get; init; }

    /// <summary>The factor by which runs multiply a standard error; NaN where there is only one run.</summary>
    public required double RunSpread { get; init; }

    /// <summary>The factor by which runs multiply the reach of an interval.</summary>
    public required double RunWidening { get; init; }

    /// <summary>How many standard errors of independent data an interval reaches.</summary>
    public required double Score { get; init; }
}
