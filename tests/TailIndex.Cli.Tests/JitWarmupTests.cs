namespace TailIndex.Cli.Tests;

public class JitWarmupTests
{
    // It runs on a thread of its own, where an exception would end the process.
    [Theory]
    [InlineData(1, Metric.Euclidean, true)]
    [InlineData(2, Metric.Euclidean, false)]
    [InlineData(2, Metric.Haversine, true)]
    [InlineData(3, Metric.Chebyshev, true)]
    [InlineData(DataFlags.MostCovariates, Metric.Euclidean, false)]
    public void The_toy_job_reaches_the_sums(int covariates, Metric metric, bool periodic) =>
        Assert.Contains(PointStatus.Ok, JitWarmup.Run(covariates, metric, periodic).Status.ToArray());
}
