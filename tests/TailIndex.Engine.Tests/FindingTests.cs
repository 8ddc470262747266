namespace TailIndex.Tests;

/// <summary>Each finding comes when it should, and only then.</summary>
public class FindingTests
{
    private const int Rows = 20_000;
    private static readonly Grid Line = new(new GridAxis(0, 1, 41));
    private static readonly EstimateOptions Usual = new() { Bandwidth = [0.1], K = 200 };

    [Fact]
    public void Sound_Pareto_data_draw_none()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            (double[][] x, double[] y) = new Simulation(Law.Pareto, (ulong)seed).Next(300 << (seed % 6), 1);
            if (seed % 4 == 1) y = [.. y.Select(value => Math.Round(100 * value))];
            if (seed % 4 == 2) y = [.. y.Select((value, row) => row % 3 == 0 ? 0 : value)];
            var options = new EstimateOptions { Bandwidth = [0.1], KFraction = seed % 2 == 0 ? 0.05 : 0.3 };
            if (seed % 10 == 3) options = new();
            var job = new EstimateJob(new Sample([.. x], y), options, seed % 3 == 0 ? null : Line);
            Assert.True(job.Findings.Count == 0, $"seed {seed}: {string.Join(' ', job.Findings)}");
        }
    }

    [Theory]
    [InlineData("timeout")]
    [InlineData("timeout with jitter")]
    [InlineData("whole numbers")]
    [InlineData("a few pass the limit")]
    [InlineData("every window tied")]
    [InlineData("a limit for each region")]
    public void A_cap_is_found_and_not_called_anything_else(string kind)
    {
        var random = new Random(1);
        (Sample sample, _) = Draw((x, y) => kind switch
        {
            "timeout" => Math.Min(y, 12),
            "timeout with jitter" => Math.Min(y, 12 + 0.02 * random.NextDouble()),
            "whole numbers" => Math.Min(Math.Round(10 * y), 120),
            "a few pass the limit" => random.Next(10) == 0 ? y : Math.Min(y, 8),
            "every window tied" => Math.Min(y, 2),
            _ => x < 0.5 ? Math.Min(y, 8) : y,
        });
        Finding finding = Assert.Single(Findings(sample, Usual));
        Assert.Equal("capped", finding.Code);
        Assert.Contains("too low", finding.Message);
        (double least, double most) = kind == "a limit for each region" ? (0.3, 0.65) : (0.95, 1);
        Assert.InRange(finding.Share, least, most);
    }

    [Fact]
    public void Smooth_laws_of_any_shape_are_neither_capped_nor_filled()
    {
        Func<double, double>[] laws =
        [
            p => p, p => 10 - p, p => -Math.Log(p), p => Math.Pow(1 / p - 1, 0.4), p => 1000 + 1 / p,
            p => Math.Tan(Math.PI * (0.5 - p)), p => Math.Pow(p, -3), p => Math.Floor(-3 * Math.Log(p)),
            p => Math.Pow(10, Math.Round(-Math.Log10(p), 1) * 1.5),
        ];
        for (int seed = 0; seed < 40 * laws.Length; seed++)
        {
            int rows = 100 << (seed % 7);
            double[] y = Series.Independent(rows, (ulong)seed, laws[seed % laws.Length]);
            var sample = new Sample([Series.Independent(rows, 999, u => u)], y);
            var options = new EstimateOptions { Bandwidth = [0.2], KFraction = seed % 2 == 0 ? 0.1 : 0.9 };
            string[] wrong = [.. Codes(sample, options).Intersect(["capped", "fill_value"])];
            Assert.True(wrong.Length == 0, $"seed {seed}: {string.Join(' ', Findings(sample, options))}");
        }
    }

    [Fact]
    public void Timeouts_far_beyond_the_tail_err_the_other_way()
    {
        var random = new Random(1);
        Sample sample = Draw((_, y) => random.Next(200) == 0 ? 30_000 + random.Next(20) : y).Sample;
        Finding finding = Assert.Single(Findings(sample, Usual));
        Assert.Equal("detached_pile", finding.Code);
        Assert.Contains("at 30000, far from the rest, so the tail index is too high", finding.Message);
    }

    [Fact]
    public void A_cap_that_is_declared_is_no_finding()
    {
        (_, (double[] x, double[] y)) = Draw((_, y) => Math.Min(y, 12));
        Assert.Empty(Findings(new Sample([x], y, new() { Cap = 12 }), Usual));
    }

    [Fact]
    public void Rows_that_are_all_repeated_are_neither_capped_nor_filled()
    {
        (_, (double[] x, double[] y)) = Draw((_, y) => y);
        double[] Repeat(double[] column) => [.. column[..4000].SelectMany(value => Enumerable.Repeat(value, 5))];
        Assert.Empty(Codes(new Sample([Repeat(x)], Repeat(y)), Usual).Intersect(["capped", "fill_value"]));
    }

    [Theory]
    [InlineData(-9999, Tail.Upper, "too mild")]
    [InlineData(9.96921e36, Tail.Upper, "upwards")]
    [InlineData(-9999 * 0.028316846592, Tail.Upper, "too mild")]
    [InlineData(-99.9 * 0.1, Tail.Upper, "too mild")]
    [InlineData(9999 * 25.4, Tail.Upper, "upwards")]
    [InlineData(-999, Tail.Lower, "upwards")]
    [InlineData(999 * 0.3048, Tail.Lower, "too mild")]
    public void A_fill_value_is_found_also_after_a_change_of_units(double code, Tail tail, string direction)
    {
        (_, (double[] x, double[] y)) = Draw((_, y) => tail == Tail.Lower ? -y : y);
        for (int row = 0; row < Rows; row += 1000) y[row] = code;
        var sample = new Sample([x], y, new() { Tail = tail, Names = ["day", "flow"] });
        Finding finding = Assert.Single(Findings(sample, Usual), finding => finding.Code == "fill_value");
        Assert.Equal(code, finding.FillValue);
        Assert.Contains("'flow' in 20 rows", finding.Message);
        Assert.Contains(direction, finding.Message);
        Assert.InRange(finding.Share, 0.9, 1);
    }

    [Fact]
    public void A_fill_value_is_found_in_a_covariate_that_is_wrapped()
    {
        (_, (double[] x, double[] y)) = Draw((_, y) => y);
        x[7] = -999;
        Finding finding = Assert.Single(Findings(new Sample([x], y, new() { Periods = [1] }), Usual));
        Assert.Contains("-999 of covariate 0 in 1 row", finding.Message);
    }

    [Fact]
    public void Rounding_a_light_tail_and_few_runs_are_told_apart()
    {
        Assert.Equal(["coarse_rounding"], Codes(Draw((_, y) => Math.Round(y)).Sample, Usual with { K = 1000 }));
        Sample exponential = Draw((_, y) => Math.Log(y)).Sample;
        Assert.Equal(["lighter_tail"], Codes(exponential, Usual with { K = 600 }));
        Assert.Empty(Codes(exponential, Usual with { K = 600, Estimators = [Estimator.Moment] }));

        (Sample sound, (_, double[] y)) = Draw((_, y) => y);
        Assert.Equal(["few_runs"], Codes(sound, Usual with { Bandwidth = [1], Time = y }));
    }

    [Fact]
    public void A_choice_at_the_edge_of_the_users_candidates_is_a_finding()
    {
        var candidates = new SelectionOptions { K = [5, 10], Bandwidths = [[0.01], [0.02]] };
        Selection selection = Selection.Run(Draw((_, y) => y).Sample, new(), Line, candidates);
        Assert.Contains(selection.Findings, f => f.Code == "k_at_edge" && f.Message.Contains("larger"));
        Assert.Contains(selection.Findings, finding => finding.Code == "h_at_edge");
    }

    [Fact]
    public void A_table_a_job_a_metric_space_and_asking_once_agree()
    {
        (Sample sample, (double[] x, double[] y)) = Draw((_, y) => Math.Min(y, 12));
        double[] points = [0.2, 0.5, 0.9];
        var estimator = new TailEstimator(sample, Usual);
        EstimateTable table = estimator.Estimate(new PointList([points]));
        var space = new MetricSample<double>(x, y, (a, b) => Math.Abs(a - b));
        IReadOnlyList<Finding> expected = new EstimateJob(sample, Usual, new PointList([points])).Run().Findings;

        Assert.Equal("capped", Assert.Single(expected).Code);
        Assert.Equal(expected, new MetricEstimator<double>(space, Usual).EstimateMany(points).Findings);
        Assert.Equal(expected, estimator.Findings());
        Array.Fill(points, double.NaN);
        Assert.Equal(expected, table.Findings);
        Assert.Empty(estimator.Estimate(new PointList([points]), table).Findings);
    }

    [Fact]
    public void Hard_inputs_give_findings_and_no_exception() => Scenario.ForAll(60, scenario =>
    {
        EstimateTable table = new TailEstimator(scenario.BuildSample(), scenario.Options).Estimate(scenario.Points);
        Assert.All(table.Findings, finding => Assert.InRange(finding.Share, 0, 1));
    });

    private static IReadOnlyList<Finding> Findings(Sample sample, EstimateOptions options) =>
        new TailEstimator(sample, options).Estimate(Line).Findings;

    private static string[] Codes(Sample sample, EstimateOptions options) =>
        [.. Findings(sample, options).Select(finding => finding.Code)];

    /// <summary>
    /// A Pareto sample with γ = 0.5, each response changed by a function of its covariate and itself.
    /// </summary>
    private static (Sample Sample, (double[] X, double[] Y)) Draw(Func<double, double, double> change)
    {
        double[] x = Series.Independent(Rows, 1, u => u), y = [.. x.Zip(Series.Pareto(Rows, 2), change)];
        return (new Sample([x], y), (x, y));
    }
}
