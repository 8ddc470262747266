namespace TailIndex.Tests;

public class RiskMeasureTests
{
    private static readonly Estimator[] Both = [Estimator.Hill, Estimator.Moment];

    [Fact]
    public void Measures_and_the_moment_estimator_match_their_formulas() => Scenario.ForAll(
        80,
        scenario =>
        {
            const double p = 0.02;
            double sign = scenario.SampleOptions.Tail == Tail.Lower ? -1 : 1;
            double level = 0.9 * scenario.Y.Max(y => sign * y);
            EstimateOptions options = scenario.Options with
            {
                Estimators = [Estimator.Moment, .. scenario.Options.Estimators],
                Measures =
                    [RiskMeasure.Quantile(p), RiskMeasure.Shortfall(p), RiskMeasure.Exceedance(sign * level, "y")],
            };
            EstimateTable table = new TailEstimator(scenario.BuildSample(), options).Estimate(scenario.Points);
            for (int i = 0; i < table.Count; i++)
            {
                double[] point = scenario.Point(i), z = Reference.IsInvalid(point, scenario.SampleOptions.Metric)
                    ? []
                    : Reference.Window(scenario.X, scenario.Y, scenario.SampleOptions, point, scenario.BandwidthAt(i));
                int k = scenario.KAt(i, z.Length);
                bool ok = Reference.Status(z, k) == PointStatus.Ok;
                foreach (string name in options.Estimators.Select(estimator => estimator.Name))
                {
                    (double g, double scale) = ok ? Fit(name, z, k, options.Rho) : (double.NaN, double.NaN);
                    if (ok && double.IsNaN(g)) Assert.Equal(PointStatus.KTooSmall, table.Status[i]);
                    if (Math.Abs(g) is > 1e3 or < 1e-6) continue;
                    double u = ok ? z[k] : double.NaN, share = (double)k / z.Length;
                    double q = p < share ? u + scale * (Math.Pow(share / p, g) - 1) / g : double.NaN;
                    double es = q + (g < 1 ? (scale + g * (q - u)) / (1 - g) : double.PositiveInfinity);
                    double chance =
                        level > u ? share * Math.Pow(Math.Max(1 + g * (level - u) / scale, 0), -1 / g) : double.NaN;

                    Near.EqualOrUndefined(g, table[name][i], 1e-8, $"{name} at point {i}");
                    (string, double)[] expected = [("q_0.02", sign * q), ("es_0.02", sign * es), ("p_y", chance)];
                    foreach ((string suffix, double value) in expected)
                    {
                        Bounded cell = table.Cell($"{name}_{suffix}", i);
                        Near.InProportion(value, cell.Value, 1e-6, $"{name}_{suffix} at point {i}");
                        bool bounded = double.IsNaN(value) ? cell.Equals(Bounded.Undefined) : cell.Holds(cell.Value);
                        if (!bounded) Assert.Fail($"{name}_{suffix} at point {i} is {cell}");
                    }
                }
            }
        },
        mostPoints: 60);

    [Fact]
    public void Columns_follow_the_estimates_and_keep_labels_as_typed()
    {
        EstimateTable table = Series.Estimate(Series.Pareto(1000, 1), new()
        {
            K = 100,
            CountWindow = false,
            Measures = [RiskMeasure.Quantile(1e-3, "1e-3"), RiskMeasure.ReturnLevel(2.5, perYear: 400)],
        });
        Assert.Equal(
            ["hill_q_1e-3", "hill_q_1e-3_lo", "hill_q_1e-3_hi", "hill_rl_2.5", "hill_rl_2.5_lo", "hill_rl_2.5_hi"],
            table.Columns.Skip(5));
        Assert.Equal(table.Cell("hill_q_1e-3"), table.Cell("hill_rl_2.5"));
        Near.Equal(table["threshold"][0] * Math.Pow(100, table["hill"][0]), table["hill_q_1e-3"][0]);
    }

    [Fact]
    public void The_lower_tail_mirrors_the_upper()
    {
        double[] y = Series.Pareto(1000, 2);
        EstimateTable upper = Series.Estimate(y, Options(30));
        EstimateTable lower = Series.Estimate([.. y.Select(v => -v)], Options(-30), Tail.Lower);
        foreach (Estimator estimator in Both)
        {
            Assert.Equal(upper.Cell($"{estimator}_q_0.001").Negated, lower.Cell($"{estimator}_q_0.001"));
            Assert.Equal(upper.Cell($"{estimator}_p_30"), lower.Cell($"{estimator}_p_-30"));
            Assert.True(lower[$"{estimator}_q_0.001_hi"][0] < -lower["threshold"][0]);
        }

        static EstimateOptions Options(double y) =>
            new() { K = 100, Estimators = Both, Measures = [RiskMeasure.Quantile(0.001), RiskMeasure.Exceedance(y)] };
    }

    [Fact]
    public void Nothing_is_extrapolated_inwards_and_a_shortfall_can_be_infinite()
    {
        EstimateTable table = Series.Estimate(Series.Pareto(1000, 3, gamma: 0.9), new()
        {
            K = 100,
            Measures = [RiskMeasure.Quantile(0.1), RiskMeasure.Exceedance(1.5), RiskMeasure.Shortfall(0.01)],
        });
        Assert.Equal(PointStatus.Ok, table.Status[0]);
        Assert.Equal(Bounded.Undefined, table.Cell("hill_q_0.1"));
        Assert.Equal(Bounded.Undefined, table.Cell("hill_p_1.5"));
        Assert.InRange(1, table["hill_lo"][0], table["hill"][0]);
        Bounded shortfall = table.Cell("hill_es_0.01");
        Assert.Equal((double.PositiveInfinity, double.PositiveInfinity), (shortfall.Value, shortfall.Upper));
        Assert.InRange(shortfall.Lower, table["threshold"][0], double.MaxValue);
    }

    [Fact]
    public void The_moment_estimator_sees_a_bounded_tail_and_its_end()
    {
        double[] y = Series.Independent(50_000, 4, p => 10 - Math.Sqrt(p));
        RiskMeasure[] measures = [RiskMeasure.Quantile(1e-9), RiskMeasure.Exceedance(11)];
        EstimateTable table = Series.Estimate(y, new() { K = 2000, Estimators = Both, Measures = measures });
        Assert.True(table["hill_lo"][0] > 0);
        Assert.True(table.Cell("moment").Holds(-0.5) && table["moment_hi"][0] < -0.4);
        Near.Equal(10, table["moment_q_1E-09"][0], 0.003);
        Assert.Equal(new Bounded(0, 0, 0), table.Cell("moment_p_11"));
    }

    [Fact]
    public void The_moment_estimators_probabilities_invert_its_quantiles()
    {
        double[] y = Series.Pareto(2000, 5, gamma: 0.3);
        var options = new EstimateOptions { K = 200, Estimators = [Estimator.Moment] };
        Bounded q =
            Series.Estimate(y, options with { Measures = [RiskMeasure.Quantile(0.001)] }).Cell("moment_q_0.001");
        EstimateTable table = Series.Estimate(y, options with
        {
            Measures = [.. new[] { q.Value, q.Lower, q.Upper }.Zip(["q", "a", "b"], RiskMeasure.Exceedance)],
        });
        foreach (string column in new[] { "moment_p_q", "moment_p_a_lo", "moment_p_b_hi" })
            Near.Equal(0.001, table[column][0]);
    }

    // Each score is a quadratic in X, the normalised log-excess, whose j-th moment is j!/((1 − γ)…(1 − jγ)).
    [Theory]
    [InlineData(0.7)]
    [InlineData(0)]
    [InlineData(-0.3)]
    [InlineData(-2)]
    public void The_moment_estimators_covariances_follow_from_the_delta_method(double gamma)
    {
        double g = Math.Min(gamma, 0);
        double[] mu = [1, 0, 0, 0, 0];
        for (int j = 1; j <= 4; j++) mu[j] = mu[j - 1] * j / (1 - j * g);
        double v = mu[2] - mu[1] * mu[1], first = -mu[1] * mu[2] / (v * v), second = mu[1] * mu[1] / (2 * v * v);
        double[] ofGamma = [first + Math.Max(gamma, 0), second];
        double[] ofScale = [1 / mu[1] - first / (1 - g), -second / (1 - g)];

        (double gammaVariance, double scaleVariance, double cross) = MomentFit.Covariance(gamma);
        Near.Equal(Covariance(ofGamma, ofGamma), gammaVariance);
        Near.Equal(Covariance(ofScale, ofScale), scaleVariance);
        Near.Equal(Covariance(ofGamma, ofScale), cross);

        double Covariance(double[] a, double[] b) =>
            a.SelectMany((ai, i) => b.Select((bj, j) => ai * bj * (mu[i + j + 2] - mu[i + 1] * mu[j + 1]))).Sum();
    }

    [Fact]
    public void One_point_with_everything_allocates_nothing_and_equals_a_batch()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 6).Next(5000, 1);
        var estimator = new TailEstimator(new Sample([.. x], y), new()
        {
            Neighbors = 800,
            K = 80,
            Estimators = Both,
            Time = Series.Clock(5000),
            Measures = [RiskMeasure.Quantile(0.001), RiskMeasure.Shortfall(0.001), RiskMeasure.Exceedance(50)],
        });
        EstimateTable table = estimator.Estimate(new Grid(new GridAxis(0, 1, 5)));
        double[] values = new double[estimator.Columns.Count], point = [0.25];
        estimator.Estimate(point, values);
        long before = GC.GetAllocatedBytesForCurrentThread();
        estimator.Estimate(point, values);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(table.Columns.Select(column => table[column][1]), values);
        Assert.DoesNotContain(double.NaN, values);
    }

    [Fact]
    public void Paths_and_metric_spaces_give_the_same_columns()
    {
        (double[][] x, double[] gains) = new Simulation(Law.Pareto, 8).Next(2000, 1);
        double[] y = [.. gains.Select(gain => -gain)];
        var sample = new Sample([.. x], y, new() { Tail = Tail.Lower });
        var point = new Grid(new GridAxis(0.5, 0.5, 1));
        var options = new EstimateOptions
        {
            Bandwidth = [0.2],
            K = 60,
            Estimators = Both,
            Time = Series.Clock(2000),
            Measures = [RiskMeasure.Quantile(0.001)],
        };
        var space = new MetricSample<double>(x[0], y, (a, b) => Math.Abs(a - b), Tail.Lower);
        EstimateTable anywhere = new MetricEstimator<double>(space, options).EstimateMany([0.5]);
        AssertRow(new TailEstimator(sample, options).Estimate(point), anywhere, 0);

        options = options with { Neighbors = 500 };
        EstimateTable path = new TailPath(sample, options).At([0.5]);
        foreach (int k in new[] { 1, 2, 37, 60 })
            AssertRow(new TailEstimator(sample, options with { K = k }).Estimate(point), path, k - 1);
        Assert.Throws<ArgumentException>(() => new MetricEstimator<double>(space, options));

        static void AssertRow(EstimateTable expected, EstimateTable actual, int row) => Assert.All(
            expected.Columns, column => Near.EqualOrUndefined(expected[column][0], actual[column][row], 1e-9, column));
    }

    [Fact]
    public void Bad_arguments_name_their_cause()
    {
        double[] y = Series.Pareto(100, 7);
        RiskMeasure twice = RiskMeasure.Quantile(0.01);
        (Func<object>, string)[] cases =
        [
            (() => RiskMeasure.Quantile(1), "between 0 and 1"),
            (() => RiskMeasure.Shortfall(double.NaN), "between 0 and 1"),
            (() => RiskMeasure.ReturnLevel(0.001, 365), "longer than one observation"),
            (() => RiskMeasure.ReturnLevel(-10, -365), "per year"),
            (() => RiskMeasure.Exceedance(double.PositiveInfinity), "finite"),
            (() => RiskMeasure.Quantile(0.1, " "), "blank"),
            (() => Estimator.FromName("pickands"), "hill, zipf, hz, opt and moment"),
            (() => Estimator.Combine("mix", 0.5, Estimator.Hill, Estimator.FromName("Moment")), "no weights"),
            (() => Series.Estimate(y, new() { K = 9, Measures = [twice, twice] }), "hill_q_0.01"),
        ];
        foreach ((Func<object> call, string cause) in cases)
            Assert.Contains(cause, Assert.Throws<ArgumentException>(call).Message);
    }

    /// <summary>γ and the generalised Pareto scale, which for Weissman's tail is γ·u and must be positive.</summary>
    private static (double Gamma, double Scale) Fit(string name, double[] z, int k, double rho)
    {
        if (name != "moment")
        {
            double gamma = Reference.Estimate(z, Reference.Weights(name, k, rho)).Gamma;
            return (gamma, gamma > 0 ? gamma * z[k] : double.NaN);
        }
        if (z[0] == z[k - 1]) return (double.NaN, double.NaN);
        double[] excesses = [.. z[..k].Select(value => Math.Log(value / z[k]))];
        double m1 = excesses.Average(), m2 = excesses.Average(e => e * e), negative = 1 - 0.5 / (1 - m1 * m1 / m2);
        return (m1 + negative, z[k] * m1 * (1 - negative));
    }
}
