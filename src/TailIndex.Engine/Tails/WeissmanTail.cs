using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>Where a window's tail starts, and how well that is known.</summary>
/// <param name="Value">The threshold u.</param>
/// <param name="Share">k/m, the estimated chance of exceeding u.</param>
/// <param name="Margin">The half-width of the interval for the logarithm of that chance.</param>
/// <param name="Correlation">Between the errors of u and of γ; 0 for independent data.</param>
internal readonly record struct Threshold(double Value, double Share, double Margin, double Correlation);

/// <summary>A tail fitted beyond a threshold. A depth is log(k/(m·p)), and positive.</summary>
internal interface IFittedTail
{
    Bounded Quantile(double depth);

    Bounded Shortfall(double depth);

    /// <summary>The chance of exceeding a level above the threshold.</summary>
    Bounded Exceedance(double level);
}

/// <summary>The Pareto tail P(Y &gt; y) = (k/m)·(y/u)^(−1/γ), for γ &gt; 0.</summary>
/// <remarks>
/// Each quantity rises with γ, so the ends of γ's interval carry over exactly. The error of the threshold is then added
/// on the log scale: without it an interval would shrink to nothing as p nears k/m.
/// </remarks>
internal readonly struct WeissmanTail(Threshold threshold, Bounded gamma) : IFittedTail
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounded Quantile(double depth) =>
        Response(new(gamma.Value * depth, gamma.Lower * depth, gamma.Upper * depth));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounded Shortfall(double depth)
    {
        return Response(new(LogRatio(gamma.Value), LogRatio(gamma.Lower), LogRatio(gamma.Upper)));

        double LogRatio(double g) => g >= 1 ? double.PositiveInfinity : g * depth - Math.Log(1 - g);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounded Exceedance(double level)
    {
        double fall = -Math.Log(level / threshold.Value);
        return new Bounded(fall / gamma.Value, fall / gamma.Lower, fall / gamma.Upper)
            .With(threshold.Margin, threshold.Correlation)
            .Exp(threshold.Share);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Bounded Response(Bounded logRatio) =>
        logRatio.With(gamma.Value * threshold.Margin, threshold.Correlation).Exp(threshold.Value);
}
