using static TailIndex.Tests.Risk.RiskCase;

namespace TailIndex.Tests.Risk;

/// <summary>The answers against known truths. Each limit is about twice the usual error.</summary>
public class RiskAccuracyTests
{
    [Theory]
    [InlineData(0.5, 0.04)]
    [InlineData(0.1, 0.06)]
    [InlineData(0.01, 0.12)]
    [InlineData(0.0001, 0.3)]
    public void Quantiles_follow_a_varying_scale_and_tail_index(double p, double limit)
    {
        RiskCase data = Draw(20_000);
        Assert.InRange(data.LogError(data.Fit(p), p), 0, limit);
    }

    [Fact]
    public void A_millionfold_trend_does_no_harm()
    {
        RiskCase data = Draw(10_000, (x, p) => Math.Pow(1e6, x[0]) * Math.Pow(p, -0.4));
        Assert.InRange(data.LogError(data.Fit(0.001), 0.001), 0, 0.25);
    }

    [Fact]
    public void Five_covariates_work_and_idle_ones_cost_little()
    {
        RiskCase data = Draw(10_000, axes: 5), alone = data with { X = [data.X[0]] };
        Assert.InRange(data.LogError(data.Fit(0.001), 0.001), 0, 1.2 * alone.LogError(alone.Fit(0.001), 0.001) + 0.03);

        RiskCase busy =
            Draw(10_000, (x, p) => Usual(x, p) * Math.Exp(x[1] - x[2] + Math.Sin(5 * x[3]) + x[4] * x[1]), 5);
        Assert.InRange(busy.LogError(busy.Fit(0.001), 0.001), 0, 0.3);
    }

    [Fact]
    public void Zeros_stay_zeros_and_the_tail_above_them_is_found()
    {
        RiskCase rain = Draw(20_000, (x, p) => p < 0.2 ? Usual(x, p / 0.2) : 0);
        RiskModel model = rain.Fit(0.001);
        Assert.InRange(rain.LogError(model, 0.001), 0, 0.25);
        double[] body = At(model.WithMeasures(RiskMeasure.Quantile(0.4), RiskMeasure.Exceedance(0)), 0.5);
        Assert.Equal(0, body[0]);
        Assert.InRange(body[3], 0.17, 0.23);
        Assert.InRange(0.2, body[4], body[5]);
    }

    [Theory]
    [InlineData(0.5, -100, 0.15)]
    [InlineData(0.001, -100, 0.4)]
    [InlineData(0.5, -10, 0.15)]
    [InlineData(0.001, -10, 0.4)]
    [InlineData(0.001, 273, 0.4)]
    public void Light_tails_work_wherever_zero_lies(double p, double offset, double limit)
    {
        RiskCase data = Draw(10_000, (x, chance) => offset + 20 * x[0] + Gaussian(chance));
        Assert.InRange(data.Error(data.Fit(p), p, (got, want) => got - want), 0, limit);
    }

    [Fact]
    public void A_bounded_tail_is_not_carried_far_past_its_end()
    {
        RiskCase data = Draw(10_000, (x, p) => (1 + x[0]) * (1 - p));
        Assert.InRange(data.LogError(data.Fit(0.0001), 0.0001), 0, 0.06);
    }

    [Fact]
    public void Low_flows_stay_positive()
    {
        RiskCase data = Draw(10_000, (x, p) => Math.Pow(10, x[0]) * Math.Pow(-Math.Log(1 - p), 0.4)) with
        {
            Options = new() { Tail = Tail.Lower },
        };
        RiskModel model = data.Fit(0.0001);
        Assert.InRange(data.LogError(model, 0.0001), 0, 0.35);
        double[] low = At(model.WithMeasures(RiskMeasure.Shortfall(0.0001), RiskMeasure.Exceedance(0)), 0.5);
        Assert.InRange(low[0] / At(model, 0.5)[0], 0.6, 0.85);
        Assert.True(low[1] > 0);
        Assert.Equal([0, 0, 0], low[3..]);
    }

    [Fact]
    public void Heavy_ties_give_the_right_step()
    {
        RiskCase data = Draw(20_000, (x, p) => Math.Floor(-(1 + 2 * x[0]) * Math.Log(p)));
        Assert.InRange(data.Error(data.Fit(0.001), 0.001, (got, want) => got - want), 0, 1.5);
    }

    [Fact]
    public void A_long_tailed_covariate_is_followed_to_its_end()
    {
        RiskCase uniform = Draw(10_000, (x, p) => Math.Exp(Gaussian(x[0])) * Math.Pow(p, -0.4));
        RiskModel model = (uniform with { X = [[.. uniform.X[0].Select(u => Math.Exp(2 * Gaussian(u)))]] }).Fit(0.01);
        foreach (double size in new[] { 0.05, 1, 30, 300 })
            Assert.InRange(At(model, size)[0] / (Math.Sqrt(size) * Math.Pow(0.01, -0.4)), 0.8, 1.25);
    }

    [Fact]
    public void A_periodic_axis_joins_up()
    {
        RiskCase data = Draw(10_000, (x, p) => Usual([0.5 + 0.5 * double.SinPi(2 * x[0])], p)) with
        {
            Options = new() { Periods = [1] },
        };
        RiskModel model = data.Fit(0.01);
        Assert.InRange(data.LogError(model, 0.01), 0, 0.18);
        Near.Equal(At(model, 1e-9)[0], At(model, -1e-9)[0], 1e-6);
        Near.Equal(At(model, 0.25)[0], At(model, -2.75)[0]);
    }

    [Fact]
    public void The_sphere_has_no_date_line_and_no_poles()
    {
        static double Latitude(double u) => 180 * double.AsinPi(2 * u - 1);
        // The scale peaks on the equator at 180°.
        RiskCase cube = Draw(
            10_000, (x, p) => Usual([0.5 + 0.5 * double.CosPi(Latitude(x[0]) / 180) * double.CosPi(2 * x[1])], p), 2);
        RiskModel model = (cube with
        {
            X = [[.. cube.X[0].Select(Latitude)], [.. cube.X[1].Select(u => 360 * u - 180)]],
            Options = new() { Metric = Metric.Haversine },
        }).Fit(0.01);
        double error = cube.Places().Average(x =>
            Math.Abs(Math.Log(At(model, Latitude(x[0]), 360 * x[1] - 180)[0] / cube.Truth(x, 0.01))));
        Assert.InRange(error, 0, 0.15);
        Near.Equal(At(model, 10, 179.99999)[0], At(model, 10, -179.99999)[0], 1e-4);
        Near.Equal(At(model, 90, 0)[0], At(model, 90, 123)[0]);
        Assert.Equal(PointStatus.InvalidPoint, model.Predict([91, 0], new double[3]));
    }

    [Theory]
    [InlineData(0.995)]
    [InlineData(0.95)]
    public void A_declared_cap_is_seen_through(double uncapped)
    {
        RiskCase data = Draw(20_000);
        double cap = data.Y.Order().ElementAt((int)(uncapped * data.Y.Length));
        RiskCase capped = data with { Y = [.. data.Y.Select(y => Math.Min(y, cap))] };
        RiskModel told = (capped with { Options = new() { Cap = cap } }).Fit(0.0001), untold = capped.Fit(0.0001);
        Assert.InRange(data.LogError(told, 0.0001), 0, 0.4);
        Assert.InRange(data.LogError(untold, 0.0001), 0.8, 10);
        Assert.Equal(["beyond_cap"], told.Findings.Select(finding => finding.Code));
        Assert.Contains("capped", untold.Findings.Select(finding => finding.Code));
    }

    [Theory]
    [InlineData(0.3, 0.05)]
    [InlineData(0.001, 0.25)]
    public void Limits_that_differ_between_rows_are_seen_through(double p, double limit)
    {
        // A third of the rows are censored, many of them in the body.
        (RiskCase data, var random) = (Draw(20_000), new SeededRandom(9));
        double[] limits = [.. data.X[0].Select(x => Usual([x], Math.Pow(random.NextUniform(), 2)))];
        RiskCase seen = data with
        {
            Y = [.. data.Y.Zip(limits, Math.Min)],
            Options = new() { Censored = data.Y.Zip(limits, (y, most) => y > most).ToArray() },
        };
        Assert.InRange(data.LogError(seen.Fit(p), p), 0, limit);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    public void Intervals_cover_the_truth_and_are_not_too_wide(double persistence)
    {
        const double p = 0.0005;
        double[][] logs = [..
            from seed in Enumerable.Range(0, 25)
            let data = Draw(5000, seed: (ulong)seed, persistence: persistence)
            let model = data.Fit(p)
            from x in data.Places()
            select At(model, x).Select(q => Math.Log(q / data.Truth(x, p))).ToArray()];
        Assert.InRange(logs.Average(q => q[1] < 0 && q[2] > 0 ? 1.0 : 0), 0.9, 1);
        Assert.InRange(logs.Average(q => q[2] - q[1]) / Math.Sqrt(logs.Average(q => q[0] * q[0])), 3, 6.5);
    }
}
