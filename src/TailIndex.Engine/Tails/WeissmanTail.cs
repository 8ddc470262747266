using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>The Pareto tail P(Y &gt; y) = (k/m)·(y/u)^(−1/γ), for γ &gt; 0.</summary>
/// <remarks>
/// Each quantity rises with γ, so the ends of γ's interval carry over exactly. The error of the threshold is then added
/// on the log scale: without it an interval would shrink to nothing as p nears k/m.
/// </remarks>
internal sealed class WeissmanTail : ITailModel
{
    private readonly Bounded[] _gammas = Bulk.NewBlock<Bounded>();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IndexEstimate Fit(int slot, in WindowTail window, in IndexEstimate summed) =>
        new(_gammas[slot] = summed.Gamma.Stretched(window.RunWidening), window.RunSpread * summed.StandardError);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Extrapolates(int slot) => _gammas[slot].Value > 0;

    /// <summary>A quantile is u·(share/p)^γ, and a shortfall that over 1 − γ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Responses(
        ReadOnlySpan<Threshold> thresholds, ReadOnlySpan<double> logRatios, bool shortfall, Bounded[] results)
    {
        if (shortfall)
        {
            for (int i = 0; i < thresholds.Length; i++) results[i] = Bounded.Max(1 - _gammas[i], 0);
            Bulk.Log(results, thresholds.Length);
        }
        for (int i = 0; i < thresholds.Length; i++)
        {
            Bounded logFactor = shortfall ? _gammas[i] * logRatios[i] - results[i] : _gammas[i] * logRatios[i];
            results[i] = logFactor.With(_gammas[i].Value * thresholds[i].Margin, thresholds[i].Correlation);
        }
        Bulk.Exp(results, thresholds.Length);
        for (int i = 0; i < thresholds.Length; i++) results[i] *= thresholds[i].Value;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Exceedances(ReadOnlySpan<Threshold> thresholds, ReadOnlySpan<double> logLevels, Bounded[] results)
    {
        for (int i = 0; i < thresholds.Length; i++)
            results[i] = (-logLevels[i] / _gammas[i]).With(thresholds[i].Margin, thresholds[i].Correlation);
        Bulk.Exp(results, thresholds.Length);
        for (int i = 0; i < thresholds.Length; i++) results[i] *= thresholds[i].Share;
    }
}
