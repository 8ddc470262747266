using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>The generalised Pareto tail P(Y &gt; y) = (k/m)·(1 + γ·(y − u)/a)^(−1/γ) of a moment fit.</summary>
/// <remarks>
/// Weissman's formula would give about u for every p at γ near 0, and less than u below it. This one is Weissman's
/// where a = γ·u, grows like log(1/p) at γ = 0, and ends at u − a/γ for γ &lt; 0. An interval has three errors: that of
/// γ with the part of log a that follows it, the rest of log a, and that of the threshold.
/// </remarks>
internal sealed class GeneralisedParetoTail : ITailModel
{
    /// <summary>Beyond this log-ratio a probability is below 1e-222, and is reported as 0.</summary>
    private const double LargestLogRatio = 512;

    private readonly Fitted[] _fits = Bulk.NewBlock<Fitted>();
    private readonly Bounded[] _one = Bulk.NewBlock<Bounded>();
    private readonly double[] _slopes = Bulk.NewBlock<double>();
    private MomentSums _sums;
    private MomentReach _reach;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IndexEstimate Fit(int slot, in WindowTail window, in IndexEstimate summed)
    {
        if (!window.ContinuesPath) _sums = default;
        MomentFit fit = double.IsNaN(window.Variance)
            ? _sums.Fit(window.Ranks, window.Ranking.Logs)
            : new(summed.Gamma.Value, window.Variance, window.K);
        if (!fit.IsDefined)
        {
            _fits[slot] = default;
            return IndexEstimate.Undefined;
        }
        if (_reach.K != fit.K || _reach.Score != window.Score) _reach = new(window.Score, fit.K);
        Bounded gamma = fit.Interval(_reach, window.RunSpread * window.RunSpread);
        _fits[slot] = new(gamma, fit.RelativeScale, _reach.Step);
        return new(gamma, window.RunSpread * fit.StandardError);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Extrapolates(int slot) => _fits[slot].Scale != 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Responses(
        ReadOnlySpan<Threshold> thresholds, ReadOnlySpan<double> logRatios, bool shortfall, Bounded[] results) =>
        Responses(_fits.AsSpan(0, thresholds.Length), thresholds, logRatios, shortfall, results);

    /// <summary>An interval holds each p whose quantile's interval holds the level, so the two agree.</summary>
    public void Exceedances(ReadOnlySpan<Threshold> thresholds, ReadOnlySpan<double> logLevels, Bounded[] results)
    {
        for (int i = 0; i < thresholds.Length; i++)
        {
            results[i] = default;
            if (!Extrapolates(i) || double.IsNaN(logLevels[i])) continue;
            var search = new Search(this, _fits[i], thresholds[i] with { Value = 1 }, logLevels[i]);
            double g = _fits[i].Gamma.Value, excess = (Math.Exp(logLevels[i]) - 1) / _fits[i].Scale, x = g * excess;
            double logRatio = Math.Abs(x) < 1e-5 ? excess * (1 - x / 2) : Math.Log(Math.Max(1 + x, 0)) / g;
            results[i] =
                new(-logRatio, -Math.Max(logRatio, search.LogRatio(upper: false)), -search.LogRatio(upper: true));
        }
        Bulk.Exp(results, thresholds.Length);
        for (int i = 0; i < thresholds.Length; i++) results[i] *= thresholds[i].Share;
    }

    /// <summary>
    /// The errors of γ and of the scale are added to the log-excess, then that of u to the log-response.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Responses(
        ReadOnlySpan<Fitted> fits,
        ReadOnlySpan<Threshold> thresholds,
        ReadOnlySpan<double> logRatios,
        bool shortfall,
        Bounded[] results)
    {
        FindExcesses(fits, logRatios, shortfall, results);
        Bulk.Log(results, fits.Length);
        for (int i = 0; i < fits.Length; i++) results[i] = WithScaleError(fits[i], results[i]);
        Bulk.Exp(results, fits.Length);
        for (int i = 0; i < fits.Length; i++)
        {
            results[i] = 1 + results[i] * fits[i].Scale;
            _slopes[i] = double.IsFinite(results[i].Value) ? _slopes[i] / results[i].Value : fits[i].Gamma.Value;
        }
        Bulk.Log(results, fits.Length);
        for (int i = 0; i < fits.Length; i++)
            results[i] = results[i].With(_slopes[i] * thresholds[i].Margin, thresholds[i].Correlation);
        Bulk.Exp(results, fits.Length);
        for (int i = 0; i < fits.Length; i++) results[i] *= thresholds[i].Value;
    }

    /// <summary>
    /// The excesses over u in units of the scale, at γ and at the ends of its interval. A slope is how fast the
    /// response rises with the log-ratio, in units of u.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindExcesses(
        ReadOnlySpan<Fitted> fits, ReadOnlySpan<double> logRatios, bool shortfall, Bounded[] results)
    {
        for (int i = 0; i < fits.Length; i++) results[i] = fits[i].Gamma * logRatios[i];
        Bulk.Exp(results, fits.Length);
        for (int i = 0; i < fits.Length; i++)
        {
            (Bounded g, Bounded power, double logRatio) = (fits[i].Gamma, results[i], logRatios[i]);
            _slopes[i] = shortfall ? fits[i].Scale * power.Value / (1 - g.Value) : fits[i].Scale * power.Value;
            results[i] = new(
                Excess(g.Value, power.Value, logRatio, shortfall),
                Excess(g.Lower, power.Lower, logRatio, shortfall),
                Excess(g.Upper, power.Upper, logRatio, shortfall));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Excess(double g, double power, double logRatio, bool shortfall)
    {
        if (shortfall && g >= 1) return double.PositiveInfinity;
        double x = g * logRatio, excess = Math.Abs(x) < 1e-5 ? logRatio * (1 + x / 2) : (power - 1) / g;
        return shortfall ? (excess + 1) / (1 - g) : excess;
    }

    /// <summary>Parts the error of log a into what follows the ends of γ's interval, and the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Bounded WithScaleError(in Fitted fit, Bounded logExcess)
    {
        double g = fit.Gamma.Value, middle = logExcess.Value;
        double first = logExcess.Lower + ScaleShift(g, fit.Gamma.Lower);
        double second = logExcess.Upper + ScaleShift(g, fit.Gamma.Upper);
        (double least, double most) = first < second ? (first, second) : (second, first);
        (double ofGamma, double ofScale, double cross) = MomentFit.Covariance(g);
        double margin = fit.Step * Math.Sqrt(Math.Max(0, ofScale - cross * cross / ofGamma));
        return new Bounded(middle, Math.Min(least, middle), Math.Max(most, middle)).With(margin, 0);
    }

    /// <summary>How far log a follows a move of γ, by the slope of their regression halfway along.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double ScaleShift(double from, double to)
    {
        (double ofGamma, _, double cross) = MomentFit.Covariance((from + to) / 2);
        return cross / ofGamma * (to - from);
    }

    /// <param name="Gamma">γ and its interval.</param>
    /// <param name="Scale">a/u; 0 where the estimator is undefined.</param>
    /// <param name="Step">The reach of an interval, for an estimate whose variance is 1/k.</param>
    private readonly record struct Fitted(Bounded Gamma, double Scale, double Step);

    /// <summary>Inverts the quantiles of one fit, in units of its threshold.</summary>
    private readonly struct Search(GeneralisedParetoTail model, Fitted fit, Threshold threshold, double logLevel)
    {
        /// <summary>The log-ratio at which one end of the quantile's interval reaches the level.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public double LogRatio(bool upper)
        {
            // The threshold's own interval may hold the level. There log y is still linear in the log-ratio.
            double near = 0, nearMiss = Miss(1e-9, upper), far = 1, farMiss;
            if (!(nearMiss < 0)) return -nearMiss / fit.Scale;
            while ((farMiss = Miss(far, upper)) < 0)
            {
                if (far >= LargestLogRatio) return double.PositiveInfinity;
                (near, nearMiss, far) = (far, farMiss, 2 * far);
            }

            // False position; halving the miss of an end that stays (the Illinois rule) makes both ends converge.
            for (int step = 0, side = 0; step < 100 && far - near > 1e-10; step++)
            {
                double between = double.IsFinite(farMiss) ? nearMiss / (nearMiss - farMiss) : 0.5;
                double logRatio = near + (far - near) * between;
                double miss = Miss(logRatio, upper);
                if (Math.Abs(miss) < 1e-14) return logRatio;
                if (miss < 0) (near, nearMiss, farMiss, side) = (logRatio, miss, side < 0 ? farMiss / 2 : farMiss, -1);
                else (far, farMiss, nearMiss, side) = (logRatio, miss, side > 0 ? nearMiss / 2 : nearMiss, 1);
            }
            return far;
        }

        private double Miss(double logRatio, bool upper)
        {
            model.Responses([fit], [threshold], [logRatio], shortfall: false, model._one);
            return Math.Log(upper ? model._one[0].Upper : model._one[0].Lower) - logLevel;
        }
    }
}
