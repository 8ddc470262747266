using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>The Pareto tail P(Y &gt; y) = (k/m)·(y/u)^(−1/γ), for γ &gt; 0.</summary>
/// <remarks>
/// Each quantity rises with γ, so the ends of γ's interval carry over exactly. The error of the threshold is then added
/// on the log scale: without it an interval would shrink to nothing as p nears k/m.
/// </remarks>
internal sealed class WeissmanTail : ITailModel
{
    private Threshold _threshold;
    private Bounded _gamma;

    public bool Extrapolates => _gamma.Value > 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IndexEstimate Fit(in WindowTail window, IndexEstimate summed)
    {
        (_threshold, _gamma) = (window.Threshold, summed.Gamma.Stretched(window.RunWidening));
        return new(_gamma, window.RunSpread * summed.StandardError);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounded Quantile(double logRatio) =>
        Response(new(_gamma.Value * logRatio, _gamma.Lower * logRatio, _gamma.Upper * logRatio));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounded Shortfall(double logRatio)
    {
        return Response(new(LogFactor(_gamma.Value), LogFactor(_gamma.Lower), LogFactor(_gamma.Upper)));

        double LogFactor(double g) => g >= 1 ? double.PositiveInfinity : g * logRatio - Math.Log(1 - g);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bounded Exceedance(double level)
    {
        double fall = -Math.Log(level / _threshold.Value);
        return new Bounded(fall / _gamma.Value, fall / _gamma.Lower, fall / _gamma.Upper)
            .With(_threshold.Margin, _threshold.Correlation)
            .Exp(_threshold.Share);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Bounded Response(Bounded logFactor) =>
        logFactor.With(_gamma.Value * _threshold.Margin, _threshold.Correlation).Exp(_threshold.Value);
}
