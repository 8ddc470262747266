namespace TailIndex.Cli.Tests;

public class JitWarmupTests
{
    // It runs on a thread of its own, where an exception would end the process.
    [Theory]
    [InlineData(1, Metric.Euclidean, true, "--k --no-count")]
    [InlineData(2, Metric.Euclidean, false, "--k Moment zipf --p")]
    [InlineData(2, Metric.Haversine, true, "--time")]
    [InlineData(2, Metric.Haversine, false, "--neighbors --k")]
    [InlineData(3, Metric.Chebyshev, true, "--neighbors")]
    [InlineData(DataFlags.MostCovariates, Metric.Euclidean, false, "--k")]
    public void The_toy_job_reaches_the_sums(int covariates, Metric metric, bool periodic, string words) =>
        Assert.Contains(PointStatus.Ok, JitWarmup.Run(covariates, metric, periodic, words.Split(' ')).Status.ToArray());
}
