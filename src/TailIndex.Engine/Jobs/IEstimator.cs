namespace TailIndex;

/// <summary>What the estimators of a fixed and a live sample share, for a front end that serves both.</summary>
internal interface IEstimator
{
    IReadOnlyList<string> Columns { get; }

    void WarmUp(int? threads);

    PointEstimate Estimate(ReadOnlySpan<double> point, Span<double> values);

    EstimateTable Estimate(
        Points points, EstimateTable? destination, IProgress<double>? progress, CancellationToken cancellation);

    IReadOnlyList<Finding> Findings(Points? points, CancellationToken cancellation);
}
