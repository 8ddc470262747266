namespace TailIndex.Engine.Tests;

public sealed class PathTests
{
    [Fact]
    public void Every_step_of_a_path_is_the_brute_force_estimate_at_its_k() => Scenario.ForAll(80, scenario =>
    {
        var paths = new TailPath(scenario.BuildSample(), scenario.Options);
        for (int i = 0; i < scenario.Points.Count; i++)
        {
            double[] point = scenario.Point(i);
            EstimateTable path = paths.At(point);
            if (Reference.IsInvalid(point, scenario.SampleOptions.Metric))
            {
                Assert.Equal([PointStatus.InvalidPoint], path.Status.ToArray());
                continue;
            }
            double[] window = Reference.Window(
                scenario.X, scenario.Y, scenario.SampleOptions, point, [.. scenario.Options.Bandwidth]);
            AssertIsPathOf(window, scenario.Options, path);
        }
    }, mostRows: 800, mostPoints: 6);

    [Fact]
    public void Without_k_a_path_runs_through_the_whole_window_and_agrees_with_the_estimator_to_its_end()
    {
        (double[][] x, double[] y) = new Simulation(Law.Burr, seed: 3).Next(100_000, 1);
        var sample = new Sample([x[0]], y);
        var options = new EstimateOptions
        {
            Bandwidth = [1],
            Estimators = [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt],
        };
        EstimateTable path = new TailPath(sample, options).At([0.5]);
        Assert.Equal(99_999, path.Count);
        foreach (int k in (int[])[54, 1025, 99_999])
        {
            EstimateTable one =
                new TailEstimator(sample, options with { K = k }).Estimate(new PointList([new[] { 0.5 }]));
            foreach (string column in one.Columns) Near.Equal(one[column][0], path[column][k - 1], what: column);
        }
    }

    [Fact]
    public void Neighbours_the_moment_estimator_risk_measures_and_runs_follow_the_path_too()
    {
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 4).Next(3000, 1);
        var sample = new Sample([x[0]], y);
        var options = new EstimateOptions
        {
            Neighbors = 1000,
            Estimators = [Estimator.Moment, Estimator.Zipf],
            Measures = [RiskMeasure.Quantile(0.01)],
            Time = y.Select((_, row) => (double)row).ToArray(),
        };
        EstimateTable path = new TailPath(sample, options with { K = 80 }).At([0.5]);
        for (int k = 1; k <= 80; k++)
        {
            EstimateTable one =
                new TailEstimator(sample, options with { K = k }).Estimate(new Grid(new GridAxis(0.5, 0.5, 1)));
            Assert.Equal(one.Status[0], path.Status[k - 1]);
            foreach (string column in one.Columns)
                Near.EqualOrUndefined(one[column][0], path[column][k - 1], 1e-8, $"{column} at k = {k}");
        }
    }

    internal static void AssertIsPathOf(double[] window, EstimateOptions options, EstimateTable path)
    {
        int largest = options.K ?? (int)(options.KFraction!.Value * window.Length + 1e-9);
        Assert.Equal(Math.Max(1, Math.Min(largest, window.Length - 1)), path.Count);
        for (int row = 0; row < path.Count; row++)
        {
            int k = largest == 0 ? 0 : row + 1;
            PointStatus found = Reference.Status(window, k), status = found;
            bool enough = found != PointStatus.TooFewPoints;
            Near.EqualOrUndefined(enough ? window[k] : double.NaN, path["threshold"][row], 0);
            double spacing = enough && window[k] > 0 ? k * Math.Log(window[k - 1] / window[k]) : double.NaN;
            Near.EqualOrUndefined(spacing, path["spacing"][row]);
            foreach (string name in options.Estimators.Select(estimator => estimator.Name))
            {
                (double gamma, double error) = found == PointStatus.Ok
                    ? Reference.Estimate(window, Reference.Weights(name, k, options.Rho))
                    : (double.NaN, double.NaN);
                if (found == PointStatus.Ok && double.IsNaN(gamma)) status = PointStatus.KTooSmall;
                Near.EqualOrUndefined(gamma, path[name][row], what: $"{name} at k = {k}");
                Near.EqualOrUndefined(error, path[$"{name}_se"][row], 1e-9);
            }
            int m = options.CountWindow || options.KFraction is not null ? window.Length : -1;
            Assert.Equal((m, k, status), (path.M[row], path.K[row], path.Status[row]));
        }
    }
}
