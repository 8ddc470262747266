namespace TailIndex.Tests;

public class LiveMistakeTests
{
    private static readonly EstimateOptions Options = new() { Bandwidth = [1], K = 2 };
    private static readonly LiveOptions Ten = new() { Keep = 10 };

    [Fact]
    public void A_bad_row_is_refused_and_changes_nothing()
    {
        var live = new LiveSample(2, new LiveOptions { MaxAge = 10 }, new SampleOptions { Metric = Metric.Haversine });
        live.Append([0, 0], 1, time: 0);
        double[] good = [1, 2], late = [50, 60];
        Refuses("Covariate 1 is NaN", () => live.Append([0, double.NaN], 1, 50));
        Refuses("The response is Infinity", () => live.Append([0, 0], double.PositiveInfinity, 50));
        Refuses("The time is NaN", () => live.Append([0, 0], 1, double.NaN));
        Refuses("latitude 91", () => live.Append([91, 0], 1, 50));
        Refuses("has 2 covariates, but 1", () => live.Append([0], 1, 50));
        Refuses("needs a time", () => live.Append([0, 0], 1));
        Refuses("needs a time", () => live.AppendMany([good, good], good));
        Refuses("Row 1 (counting from 0) of the response", () => live.AppendMany([good, good], [1, double.NaN], late));
        Refuses("Row 1 (counting from 0) of the time", () => live.AppendMany([good, good], good, [50, double.NaN]));
        Refuses("Row 1 (counting from 0) has latitude", () => live.AppendMany([new[] { 0, -95.0 }, good], good, late));
        Refuses("Covariate 1 has 1 rows", () => live.AppendMany([good, good.AsMemory(0, 1)], good, late));
        Refuses("There are 1 times", () => live.AppendMany([good, good], good, [50]));
        Refuses("The time is Infinity", () => live.AdvanceTo(double.PositiveInfinity));
        live.AppendMany([default, default], []);
        Assert.Equal(1, live.Count);
    }

    [Fact]
    public void Options_are_refused_when_they_are_given()
    {
        Refuses("needs a number of rows to keep", () => _ = new LiveSample(1, new()));
        Refuses("but is 0", () => _ = new LiveSample(1, new() { Keep = 0 }));
        Refuses("maximum age must be", () => _ = new LiveSample(1, new() { MaxAge = double.NaN }));
        Refuses("at least one covariate", () => _ = new LiveSample(-1, Ten));
        Refuses("no flags for censoring", () => _ = new LiveSample(1, Ten, new() { Censored = new[] { true } }));
        Refuses("cap must be finite", () => _ = new LiveSample(1, Ten, new() { Cap = double.NaN }));

        var live = new LiveSample(1, Ten, new SampleOptions { Cap = 5 });
        Refuses("no maximum age", () => live.Append([0], 1, time: 0));
        Refuses("no maximum age", () => live.AdvanceTo(0));
        Refuses("neither a bandwidth", () => _ = new LiveEstimator(live, new() { K = 2 }));
        Refuses("neither k", () => _ = new LiveEstimator(live, Options with { K = null }));
        Refuses("2 bandwidths", () => _ = new LiveEstimator(live, Options with { Bandwidth = [1, 2] }));
        Refuses("keeps 10 rows", () => _ = new LiveEstimator(live, Options with { Neighbors = 11 }));
        Refuses("snapshot", () => _ = new LiveEstimator(live, Options with { Time = new double[10] }));
        Refuses("censored", () => _ = new LiveEstimator(live, Options with { Estimators = [Estimator.Moment] }));
        Refuses("one coordinate per covariate", () => new LiveEstimator(live, Options).Estimate([0, 0]));
    }

    [Theory]
    [InlineData(null, true)]
    [InlineData(null, false)]
    [InlineData(4, true)]
    public void An_empty_or_quiet_sample_gives_a_status(int? neighbors, bool count)
    {
        var live = new LiveSample(1, new LiveOptions { MaxAge = 10 });
        var estimator = new LiveEstimator(live, Options with { Neighbors = neighbors, CountWindow = count });
        AssertQuiet();
        live.AppendMany([new double[4]], [1, 2, 4, 8], [0, 1, 2, 3]);
        Near.Equal(1.5 * Math.Log(2), estimator.Estimate([0]).Gamma);

        live.AdvanceTo(10);
        Assert.Equal(3, live.Count);
        Assert.Equal(neighbors is null ? PointStatus.Ok : PointStatus.TooFewPoints, estimator.Estimate([0]).Status);
        Assert.Empty(estimator.Findings());
        live.AdvanceTo(13);
        live.AdvanceTo(0);
        AssertQuiet();

        void AssertQuiet()
        {
            PointEstimate estimate = estimator.Estimate([0]);
            Assert.Equal((PointStatus.TooFewPoints, count ? 0 : -1), (estimate.Status, estimate.M));
            Assert.Equal(PointStatus.InvalidPoint, estimator.Estimate([double.NaN]).Status);
            EstimateTable table = estimator.Estimate(new Grid(new GridAxis(0, 1, 1000)));
            Assert.Equal(1000, table.Status.Count(PointStatus.TooFewPoints));
            Assert.Empty(table.Findings);
            Assert.Null(live.Snapshot());
        }
    }

    private static void Refuses(string words, Action mistake) =>
        Assert.Contains(words, Assert.Throws<ArgumentException>(mistake).Message, StringComparison.Ordinal);
}
