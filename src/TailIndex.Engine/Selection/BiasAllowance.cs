namespace TailIndex;

/// <summary>
/// How much wider intervals must be at a chosen h and k. The least squared error trades noise for bias, and an interval
/// knows only the noise. So it is stretched by the ratio of the whole error, as the criterion's pilot sees it, to the
/// standard error.
/// </summary>
internal sealed class BiasAllowance(PilotCriterion criterion) : Criterion(criterion.Points)
{
    /// <summary>
    /// The pilot shares noise and some bias with the estimate, and so understates the error. On the development designs
    /// the worst coverage is 78% without this factor, and 86% with it.
    /// </summary>
    private const double Margin = 1.2;

    /// <summary>An interval that is wider than this says nothing more.</summary>
    private const double Most = 10;

    public override SeparableEstimator Estimator => criterion.Estimator;

    public override bool NeedsCount => criterion.NeedsCount;

    /// <summary>
    /// The factor for <see cref="EstimateOptions.Widening"/>, to one decimal so that it is easy to type.
    /// </summary>
    public double For(Candidate pair, Sample sample, EstimateOptions options, CancellationToken cancellation)
    {
        var only = new KCandidates([pair.KOrFraction], AreFractions: pair.K is null);
        var scorer = new PairScorer(sample, options, this, only);
        Candidate scored = scorer.Score([.. pair.Bandwidth], null, cancellation)[0];
        double ratio = Math.Sqrt(scored.Score / Math.Max(Points.Count - scored.Missing, 1));
        return Math.Round(Math.Min(Margin * Math.Max(ratio, 1), Most), 1);
    }

    public override double Loss(long point, in WindowFit fit) => criterion.ErrorOverVariance(point, fit);

    public override void Add(long point, ReadOnlySpan<double> losses, Span<double> scores) =>
        scores[0] += double.IsNaN(losses[0]) ? 0 : losses[0];

    public override long MostMissing(long fewest) => Points.Count;
}
