namespace TailIndex.Engine.Tests;

public sealed class MetricSpaceTests
{
    private static readonly EstimateOptions Options = new() { Bandwidth = [0.1], K = 50, Threads = 1 };

    [Fact]
    public void Any_distance_gives_the_brute_force_results() => Scenario.ForAll(120, scenario =>
    {
        if (scenario.OwnBandwidth.Length > 0 || scenario.OwnK.Length > 0) return;
        double[] h = [.. scenario.Options.Bandwidth];
        double Distance(double[] a, double[] b) => Reference.IsInvalid(b, scenario.SampleOptions.Metric)
            ? double.NaN
            : Reference.Distance([.. a.Select(x => new[] { x })], 0, scenario.SampleOptions, b, h);
        double[][] rows = [.. scenario.Y.Select((_, row) => scenario.X.Select(column => column[row]).ToArray())];
        double[][] points = [.. Enumerable.Range(0, (int)scenario.Points.Count).Select(scenario.Point)];

        foreach (bool prune in (bool[])[true, false])
        {
            var sample = new MetricSample<double[]>(rows, scenario.Y, Distance, scenario.SampleOptions.Tail, prune);
            var estimator = new MetricEstimator<double[]>(sample, scenario.Options with { Bandwidth = [1] });
            scenario.AssertMatchesReference(estimator.EstimateMany(points));
            if (Reference.IsInvalid(points[0], scenario.SampleOptions.Metric)) continue;
            double[] window = Reference.Window(scenario.X, scenario.Y, scenario.SampleOptions, points[0], h);
            PathTests.AssertIsPathOf(window, scenario.Options, estimator.Path(points[0]));
        }
    }, mostRows: 400, mostPoints: 30);

    [Fact]
    public void Curves_under_L2_recover_their_tail_index_with_a_small_share_of_the_distances()
    {
        var random = new SeededRandom(5);
        static double[] Curve(double height, double phase) =>
            [.. Enumerable.Range(0, 48).Select(i => height * double.SinPi(i / 24.0 + phase))];
        double[] heights = [.. Enumerable.Range(0, 20_000).Select(_ => 1 + random.NextUniform())];
        double[][] curves = [.. heights.Select(height => Curve(height, 0.5 * random.NextUniform()))];
        double[] y = [.. heights.Select(height => Math.Pow(random.NextUniform(), -0.3 * height))];
        long calls = 0;
        var sample = new MetricSample<double[]>(curves, y, (a, b) =>
        {
            calls++;
            double squares = 0;
            for (int i = 0; i < a.Length; i++) squares += (a[i] - b[i]) * (a[i] - b[i]);
            return Math.Sqrt(squares / a.Length);
        });

        long Cost(double height, bool count)
        {
            calls = 0;
            EstimateOptions options = Options with { K = 200, Bandwidth = [0.15], CountWindow = count };
            PointEstimate estimate = new MetricEstimator<double[]>(sample, options).Estimate(Curve(height, 0.25));
            Assert.InRange(0.3 * height, estimate.Lower, estimate.Upper);
            return calls;
        }
        Assert.InRange(Cost(1.25, count: true), 200, 20_000 / 10);
        Assert.InRange(Cost(1.75, count: false), 200, 20_000 / 50);
    }

    [Fact]
    public void Every_column_is_that_of_the_main_engine_also_for_risk_measures_in_the_lower_tail()
    {
        (double[][] x, double[] y) = new Simulation(Law.Burr, seed: 2).Next(3000, 1);
        y = [.. y.Select(value => -value)];
        double[] points = [0.1, 0.5, 7, double.NaN];
        EstimateOptions options = Options with
        {
            Estimators = [Estimator.HZ, Estimator.Moment],
            Measures = [RiskMeasure.Quantile(0.001)],
            Time = y.Select((_, row) => (double)row).ToArray(),
        };
        var indexed = new Sample([x[0]], y, new SampleOptions { Tail = Tail.Lower });
        var general = new MetricSample<double>(x[0], y, (a, b) => Math.Abs(a - b), Tail.Lower);
        EstimateTable expected = new TailEstimator(indexed, options).Estimate(new PointList([points]));
        EstimateTable actual = new MetricEstimator<double>(general, options).EstimateMany(points);
        Assert.Equal(expected.Status.ToArray(), actual.Status.ToArray());
        foreach (string column in expected.Columns)
        {
            for (int i = 0; i < points.Length; i++) Near.EqualOrUndefined(expected[column][i], actual[column][i], 1e-9);
        }
    }

    [Fact]
    public void Threads_change_no_bit_and_the_work_can_be_cancelled()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 1).Next(2000, 1);
        var sample = new MetricSample<double>(x[0], y, (a, b) => Math.Abs(a - b));
        var threaded = new MetricEstimator<double>(sample, Options with { Threads = 3 });
        Tables.AssertSame(new MetricEstimator<double>(sample, Options).EstimateMany(x[0]), threaded.EstimateMany(x[0]));
        Assert.Throws<OperationCanceledException>(() => threaded.EstimateMany(x[0], cancellation: new(canceled: true)));
    }

    [Fact]
    public void What_is_no_distance_is_refused_by_name()
    {
        double[] x = [0, 1, 2, 3, 4, 5, 6, 7];
        static string Refusal(Action action) => Assert.Throws<ArgumentException>(action).Message;
        static double Squared(double a, double b) => (a - b) * (a - b);
        Assert.Contains("squared", Refusal(() => _ = new MetricSample<double>(x, x, Squared)));
        Assert.Contains("below zero", Refusal(() => _ = new MetricSample<double>(x, x, (a, b) => a - b)));
        Assert.Contains("row 1", Refusal(() => _ = new MetricSample<double>([0, double.NaN], [1, 2], Squared)));
        Assert.Contains("8 covariates", Refusal(() => _ = new MetricSample<double>(x, [1], Squared)));

        var sample = new MetricSample<double>(x, x, Squared, triangleInequality: false);
        Assert.Equal(5, new MetricEstimator<double>(sample, Options with { Bandwidth = [4] }).Estimate(3).M);
        Assert.Contains("one bandwidth",
            Refusal(() => _ = new MetricEstimator<double>(sample, Options with { Bandwidth = [1, 2] })));
    }
}
