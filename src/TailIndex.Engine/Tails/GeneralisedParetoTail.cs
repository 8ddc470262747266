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

    private MomentSums _sums;
    private MomentFit _fit;
    private Threshold _threshold;
    private Bounded _gamma;
    private double _score, _scale, _scaleMargin, _shiftAtLower, _shiftAtUpper;

    public bool Extrapolates => _fit.IsDefined;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public IndexEstimate Fit(in WindowTail window, IndexEstimate summed)
    {
        if (!window.ContinuesPath) _sums = default;
        _fit = double.IsNaN(window.Variance)
            ? _sums.Fit(window.Ranks, window.Ranking.Logs)
            : new(summed.Gamma.Value, window.Variance, window.K);
        if (!_fit.IsDefined) return IndexEstimate.Undefined;
        (_threshold, _score, _scale) = (window.Threshold, window.Score, _fit.RelativeScale);
        _gamma = _fit.Interval(window.Score, window.RunSpread * window.RunSpread);
        MeasureScaleError();
        return new(_gamma, window.RunSpread * _fit.StandardError);
    }

    public Bounded Quantile(double logRatio) => Response(logRatio, shortfall: false);

    public Bounded Shortfall(double logRatio) => Response(logRatio, shortfall: true);

    /// <summary>Its interval holds each p whose quantile's interval holds the level, so the two agree.</summary>
    public Bounded Exceedance(double level)
    {
        double g = _gamma.Value, excess = (level / _threshold.Value - 1) / _scale, x = g * excess;
        double logRatio = Math.Abs(x) < 1e-5 ? excess * (1 - x / 2) : Math.Log(Math.Max(1 + x, 0)) / g;
        double rarest = Math.Max(logRatio, LogRatioAt(level, upper: false));
        return new Bounded(-logRatio, -rarest, -LogRatioAt(level, upper: true)).Exp(_threshold.Share);
    }

    /// <summary>Parts the error of log a into what follows the ends of γ's interval, and the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureScaleError()
    {
        (double ofGamma, double ofScale, double cross) = MomentFit.Covariance(_gamma.Value);
        _shiftAtLower = ScaleShift(_gamma.Value, _gamma.Lower);
        _shiftAtUpper = ScaleShift(_gamma.Value, _gamma.Upper);
        _scaleMargin = _score * Math.Sqrt(Math.Max(0, ofScale - cross * cross / ofGamma) / _fit.K);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bounded Response(double logRatio, bool shortfall)
    {
        double g = _gamma.Value, middle = LogExcess(g, logRatio, shortfall);
        double first = LogExcess(_gamma.Lower, logRatio, shortfall) + _shiftAtLower;
        double second = LogExcess(_gamma.Upper, logRatio, shortfall) + _shiftAtUpper;
        (double least, double most) = first < second ? (first, second) : (second, first);
        Bounded excess = new Bounded(middle, Math.Min(least, middle), Math.Max(most, middle))
            .With(_scaleMargin, 0)
            .Exp(_scale);

        // How fast the logarithm of the response rises with the log-ratio.
        double slope = _scale * Math.Exp(g * logRatio) / (shortfall ? 1 - g : 1) / (1 + excess.Value);
        return new Bounded(Math.Log(1 + excess.Value), Math.Log(1 + excess.Lower), Math.Log(1 + excess.Upper))
            .With((double.IsFinite(excess.Value) ? slope : g) * _threshold.Margin, _threshold.Correlation)
            .Exp(_threshold.Value);
    }

    /// <summary>The logarithm of the excess over u, in units of the scale, if γ were g.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double LogExcess(double g, double logRatio, bool shortfall)
    {
        if (shortfall && g >= 1) return double.PositiveInfinity;
        double x = g * logRatio, excess = Math.Abs(x) < 1e-5 ? logRatio * (1 + x / 2) : (Math.Exp(x) - 1) / g;
        return Math.Log(shortfall ? (excess + 1) / (1 - g) : excess);
    }

    /// <summary>How far log a follows a move of γ, by the slope of their regression halfway along.</summary>
    private static double ScaleShift(double from, double to)
    {
        (double ofGamma, _, double cross) = MomentFit.Covariance((from + to) / 2);
        return cross / ofGamma * (to - from);
    }

    /// <summary>The log-ratio at which one end of the quantile's interval reaches the level.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LogRatioAt(double level, bool upper)
    {
        // The threshold's own interval may hold the level. There log y is still linear in the log-ratio.
        double near = 0, nearMiss = Miss(1e-9, level, upper), far = 1, farMiss;
        if (!(nearMiss < 0)) return -nearMiss / _scale;
        while ((farMiss = Miss(far, level, upper)) < 0)
        {
            if (far >= LargestLogRatio) return double.PositiveInfinity;
            (near, nearMiss, far) = (far, farMiss, 2 * far);
        }

        // False position; halving the miss of an end that stays (the Illinois rule) makes both ends converge.
        for (int step = 0, side = 0; step < 100 && far - near > 1e-10; step++)
        {
            double between = double.IsFinite(farMiss) ? nearMiss / (nearMiss - farMiss) : 0.5;
            double logRatio = near + (far - near) * between;
            double miss = Miss(logRatio, level, upper);
            if (Math.Abs(miss) < 1e-14) return logRatio;
            if (miss < 0) (near, nearMiss, farMiss, side) = (logRatio, miss, side < 0 ? farMiss / 2 : farMiss, -1);
            else (far, farMiss, nearMiss, side) = (logRatio, miss, side > 0 ? nearMiss / 2 : nearMiss, 1);
        }
        return far;
    }

    private double Miss(double logRatio, double level, bool upper)
    {
        Bounded quantile = Quantile(logRatio);
        return Math.Log((upper ? quantile.Upper : quantile.Lower) / level);
    }
}
