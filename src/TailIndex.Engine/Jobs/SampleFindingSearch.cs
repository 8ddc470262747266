namespace TailIndex;

/// <summary>The search for findings at points drawn for a <see cref="TailEstimator"/>.</summary>
internal sealed class SampleFindingSearch(TailEstimator estimator, PointList drawn, CancellationToken cancellation)
    : FindingSearch(estimator.Sample.Index.Ranking, estimator.Plan)
{
    protected override IEnumerable<Finding> FillValues() => DataFindings.FillValues(estimator.Sample, ShareHolding);

    protected override void Scan(WindowVisitor visitor, bool count) =>
        WindowScan.Run(estimator.Sample, WindowsOf(estimator.Rule, count), drawn, () => visitor, null, cancellation);

    protected override EstimateTable Estimate() => estimator.Estimate(drawn, cancellation: cancellation);
}
