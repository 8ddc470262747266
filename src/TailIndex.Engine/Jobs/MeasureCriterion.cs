namespace TailIndex;

/// <summary>
/// Scores a pair (h, k) for risk measures in place of γ: by the squared distance of its log-quantiles from those of a
/// <see cref="RiskModel"/>. A quantile depends on the level of the response too, which a window tuned for γ may blur,
/// and needs k/m above its p.
/// </summary>
internal sealed class MeasureCriterion : Criterion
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
                .Zip(asked.Measures, (measure, question) => Target.Of(measure, answers[$"{question}"][point], sign))
                .ToArray())];
            return new MeasureCriterion(places, targets, estimator);
        };
    }

    public override double Loss(long point, in WindowFit fit)
    {
        double loss = 0, share = (double)fit.K / fit.M;
        foreach (Target target in _targets[point])
        {
            bool isEmpty = !(share > Headroom * target.LeastShare && fit.LogThreshold < target.HighestLogThreshold);
            double logRatio = Math.Log(share / target.P), gamma = fit.Estimate;
            double miss = fit.LogThreshold + gamma * logRatio - target.LogQuantile;
            double variance = gamma * gamma * (fit.Variance * logRatio * logRatio + (1 - share) / fit.K);
            loss += isEmpty || !(gamma > 0) ? EmptyLoss
                : double.IsFinite(miss) ? Math.Min(miss * miss + MseCriterion.Caution * variance, EmptyLoss / 2)
                : Math.Min(variance, EmptyLoss / 2);
        }
        return loss / _targets[point].Length;
    }

    public override void Add(long point, ReadOnlySpan<double> losses, Span<double> scores)
    {
        for (int i = 0; i < losses.Length; i++)
            scores[i] += (double.IsNaN(losses[i]) ? 2 * EmptyLoss : losses[i]) / _targets.Length;
    }

    public override long MostMissing(long fewest) => fewest + (Points.Count - fewest) / 2;

    /// <summary>What the model is asked for a measure. A shortfall lies about at the quantile for p/e.</summary>
    private static RiskMeasure Question(RiskMeasure measure, int position) => measure.Kind == RiskKind.Exceedance
        ? RiskMeasure.Exceedance(measure.Argument, $"{position}")
        : RiskMeasure.Quantile(Target.QuantileP(measure), $"{position}");

    /// <summary>
    /// A point (P, quantile) that a window's tail should pass through, and when its cell is not empty.
    /// </summary>
    private readonly record struct Target(double P, double LogQuantile, double LeastShare, double HighestLogThreshold)
    {
        public static double QuantileP(RiskMeasure measure) =>
            Math.Min(measure.Argument / (measure.Kind == RiskKind.Shortfall ? Math.E : 1), CommonestP);

        public static Target Of(RiskMeasure measure, double answer, double sign)
        {
            if (measure.Kind != RiskKind.Exceedance)
                return new(QuantileP(measure), Math.Log(sign * answer), measure.Argument, double.PositiveInfinity);
            double logLevel = Math.Log(sign * measure.Argument);
            return new(Math.Max(answer, RarestP), logLevel, 0, logLevel);
        }
    }
}
