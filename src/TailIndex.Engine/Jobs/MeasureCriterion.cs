namespace TailIndex;

/// <summary>
/// Scores a pair (h, k) for risk measures in place of γ: by the squared distance of its log-quantiles from those of a
/// <see cref="RiskModel"/>. A quantile depends on the level of the response too, which a window tuned for γ may blur,
/// and needs k/m above its p.
/// </summary>
internal sealed class MeasureCriterion : PilotCriterion
{
    /// <summary>
    /// The loss of an empty cell: that of a quantile that is 55 times off. So a pair seldom leaves one.
    /// </summary>
    private const double EmptyLoss = 16;

    /// <summary>k/m must pass p by this factor, so that points between those scored have an answer too.</summary>
    private const double Headroom = 1.25;

    /// <summary>The range of p in which the model is asked. It gives none above, and knows nothing below.</summary>
    private const double RarestP = 1e-9, CommonestP = 0.5;

    /// <summary>On fewer exact responses a model is no better a guide than the error of γ.</summary>
    private const int FewestRows = 50;

    private readonly Target[][] _targets;

    private MeasureCriterion(PointList points, Target[][] targets, SeparableEstimator estimator)
        : base(points) => (_targets, Estimator) = (targets, estimator);

    public override SeparableEstimator Estimator { get; }

    public override bool NeedsCount => true;

    /// <summary>How to score the options' pairs at some places; null if they have no measure to tune for.</summary>
    public static CriterionAt? For(Sample sample, EstimateOptions options, CancellationToken cancellation)
    {
        RiskMeasure[] measures = [.. options.Measures.Where(measure => measure is { Kind: not RiskKind.ReturnPeriod })];
        int exact = sample.Count - (sample.Censoring?.ByRank.AsSpan().Count(true) ?? 0);
        if (measures.Length == 0 || exact < FewestRows) return null;
        return (places, estimator) =>
        {
            var asked = new RiskOptions { Measures = [.. measures.Select(Question)], Time = options.Time };
            RiskModel model = RiskModel.Fit(sample, asked with { Threads = options.Threads }, null, cancellation);
            EstimateTable answers = model.Predict(places, cancellation: cancellation);
            double sign = sample.Options.Tail == Tail.Lower ? -1 : 1;
            Target[][] targets = [.. Enumerable.Range(0, answers.Count).Select(point => measures
                .Zip(asked.Measures, (measure, question) => Target.Of(measure, Answer(answers, question, point), sign))
                .ToArray())];
            return new MeasureCriterion(places, targets, estimator);
        };
    }

    public override double Loss(long point, in WindowFit fit)
    {
        double loss = 0;
        foreach (Target target in _targets[point])
        {
            // Where the model's quantile is not positive it has no logarithm, and only the noise can be scored.
            (double miss, double variance) = target.ErrorOf(fit);
            double error = (double.IsFinite(miss) ? miss * miss : 0) + MseCriterion.Caution * variance;
            loss += target.IsServedBy(fit) ? Math.Min(error, EmptyLoss / 2) : EmptyLoss;
        }
        return loss / _targets[point].Length;
    }

    public override void Add(long point, ReadOnlySpan<double> losses, Span<double> scores)
    {
        for (int i = 0; i < losses.Length; i++)
            scores[i] += (double.IsNaN(losses[i]) ? 2 * EmptyLoss : losses[i]) / _targets.Length;
    }

    /// <summary>That of the measure for which it is greatest.</summary>
    public override double ErrorOverVariance(long point, in WindowFit fit)
    {
        double greatest = double.NaN;
        foreach (Target target in _targets[point])
        {
            (double miss, double variance) = target.ErrorOf(fit);
            double ratio = (miss * miss + target.Variance) / variance;
            if (target.IsServedBy(fit) && double.IsFinite(ratio)) greatest = double.MaxNumber(greatest, ratio);
        }
        return greatest;
    }

    /// <summary>What the model is asked for a measure. A shortfall lies about at the quantile for p/e.</summary>
    private static RiskMeasure Question(RiskMeasure measure, int position) => measure.Kind == RiskKind.Exceedance
        ? RiskMeasure.Exceedance(measure.Argument, $"{position}")
        : RiskMeasure.Quantile(Target.QuantileP(measure), $"{position}");

    private static Bounded Answer(EstimateTable answers, RiskMeasure question, int point) =>
        new(answers[$"{question}"][point], answers[$"{question}_lo"][point], answers[$"{question}_hi"][point]);

    /// <summary>
    /// A point that a window's tail should pass through, and the conditions for a cell that is not empty.
    /// </summary>
    /// <param name="P">A chance of exceedance.</param>
    /// <param name="LogQuantile">The logarithm of its quantile.</param>
    /// <param name="Variance">The model's own, on that scale.</param>
    /// <param name="LeastShare">k/m must exceed this.</param>
    /// <param name="HighestLogThreshold">The threshold's logarithm must lie below this.</param>
    private readonly record struct Target(
        double P, double LogQuantile, double Variance, double LeastShare, double HighestLogThreshold)
    {
        public static double QuantileP(RiskMeasure measure) =>
            Math.Min(measure.Argument / (measure.Kind == RiskKind.Shortfall ? Math.E : 1), CommonestP);

        public static Target Of(RiskMeasure measure, Bounded answer, double sign)
        {
            if (measure.Kind == RiskKind.Exceedance)
            {
                double logLevel = Math.Log(sign * measure.Argument);
                return new(Math.Max(answer.Value, RarestP), logLevel, 0, 0, logLevel);
            }

            // A 95% interval is about four standard errors wide.
            double variance = Math.Pow(Math.Log(answer.Upper / answer.Lower) / 4, 2);
            return new(
                QuantileP(measure), Math.Log(sign * answer.Value), variance, measure.Argument, double.PositiveInfinity);
        }

        public bool IsServedBy(in WindowFit fit) =>
            fit.K > Headroom * LeastShare * fit.M && fit.LogThreshold < HighestLogThreshold && fit.Estimate > 0;

        /// <summary>How far Weissman's log-quantile misses, and its variance from γ and from the threshold.</summary>
        public (double Miss, double Variance) ErrorOf(in WindowFit fit)
        {
            double share = (double)fit.K / fit.M, logRatio = Math.Log(share / P), gamma = fit.Estimate;
            return (
                fit.LogThreshold + gamma * logRatio - LogQuantile,
                gamma * gamma * (fit.Variance * logRatio * logRatio + (1 - share) / fit.K));
        }
    }
}
