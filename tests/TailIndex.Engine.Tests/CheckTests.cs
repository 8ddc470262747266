using System.Globalization;
using MathNet.Numerics.Distributions;

namespace TailIndex.Engine.Tests;

public sealed class CheckTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, Func<double, double>> Gauges = new()
    {
        ["exact"] = y => y,
        ["decimals"] = y => Math.Round(y / 10, 2),
        ["whole"] = y => Math.Round(y * 3),
        ["digits"] = y => Digits(y * 200, 2),
        ["both"] = y => Math.Round(Digits(y * 20, 3)),
        ["single"] = y => (float)Math.Round(y, 1),
        ["fives"] = y => 5 * Math.Round(y * 4),
        ["converted"] = y => Math.Round(2.54 * Math.Round(y * 10)) / 10,
        ["logarithms"] = y => Math.Pow(10, 0.03 * Math.Round(Math.Log10(y) / 0.03)),
        ["mixed"] = y => Math.Round(y, y.GetHashCode() % 10 == 0 ? 2 : 1),
    };

    [Theory]
    [InlineData("exact", 15, null)]
    [InlineData("exact", 54, null)]
    [InlineData("exact", 200, null)]
    [InlineData("decimals", 54, "2 decimals")]
    [InlineData("decimals", 200, "2 decimals")]
    [InlineData("whole", 54, "whole numbers")]
    [InlineData("digits", 54, "2 significant digits")]
    [InlineData("digits", 200, "2 significant digits")]
    [InlineData("both", 54, "whole numbers and 3 significant digits")]
    [InlineData("single", 54, "1 decimal")]
    [InlineData("fives", 54, "uneven")]
    [InlineData("converted", 54, "uneven")]
    [InlineData("logarithms", 54, "uneven")]
    [InlineData("mixed", 54, "uneven")]
    public void Pareto_data_are_rejected_at_the_nominal_rate_however_they_were_rounded(
        string gauge, int k, string? rounding)
    {
        (Sample sample, Grid points) = Windows(1500, 3 * k, u => Gauges[gauge](Math.Pow(u, -0.5)));
        var options = new EstimateOptions { Bandwidth = [0.1], K = k, Threads = 1 };
        var check = new TailCheck(sample, options);
        EstimateTable table = check.Run(points);
        double kept = Rejected(new TailCheck(sample, options, new() { SpreadTies = false }).Run(points));
        output.WriteLine($"{gauge}, k = {k}: {Rates(table)}, ties kept {kept:P1}");

        Assert.InRange(Rejected(table), 0.03, 0.07);
        Assert.InRange(Rejected(table, "trend_p_value"), 0.03, 0.07);
        if (rounding == "uneven") Assert.Contains(rounding, check.Rounding);
        else Assert.Equal(rounding, check.Rounding);
        if (rounding is not null) Assert.InRange(kept, 0.15, 1);
    }

    [Fact]
    public void The_rate_holds_where_a_sample_is_one_window_with_few_ties() => Assert.All(Gauges, gauge =>
    {
        const int Samples = 1000;
        var random = new SeededRandom(11);
        var options = new EstimateOptions { Bandwidth = [1], K = 54, Threads = 1 };
        double rejected = Enumerable.Range(0, Samples).Average(_ =>
        {
            double[] x = [.. Enumerable.Range(0, 200).Select(_ => random.NextUniform())];
            var sample = new Sample([x], [.. x.Select(_ => gauge.Value(Math.Pow(random.NextUniform(), -0.5)))]);
            return Rejected(new TailCheck(sample, options).Run(new PointList([new[] { 0.5 }])));
        });
        output.WriteLine($"{gauge.Key}: χ² {rejected:P1}");
        Assert.InRange(rejected, 0.03, 0.07);
    });

    [Theory]
    [InlineData("uniform", 0.8, 0.99)]
    [InlineData("rounded uniform", 0.8, 0.99)]
    [InlineData("capped", 0.8, 0.99)]
    [InlineData("exponential", 0, 0.6)]
    public void Tails_that_are_not_Pareto_are_rejected(string law, double byChiSquare, double byTrend)
    {
        (Sample sample, Grid points) = Windows(200, 2000, u => law switch
        {
            "uniform" => 2 - u,
            "rounded uniform" => Math.Round(2 - u, 3),
            "capped" => Math.Round(Math.Min(Math.Pow(u, -0.5), 6), 2),
            _ => -Math.Log(u),
        });
        EstimateTable table =
            new TailCheck(sample, new EstimateOptions { Bandwidth = [0.1], K = 200, Threads = 1 }).Run(points);
        output.WriteLine($"{law}: {Rates(table)}");
        Assert.InRange(Rejected(table), byChiSquare, 1);
        Assert.InRange(Rejected(table, "trend_p_value"), byTrend, 1);
    }

    [Fact]
    public void With_ties_kept_the_statistics_are_those_of_the_definitions() => Scenario.ForAll(60, scenario =>
    {
        EstimateTable table =
            new TailCheck(scenario.BuildSample(), scenario.Options, new() { SpreadTies = false }).Run(scenario.Points);
        for (int i = 0; i < table.Count; i++)
        {
            if (Reference.IsInvalid(scenario.Point(i), scenario.SampleOptions.Metric)) continue;
            double[] z = Reference.Window(
                scenario.X, scenario.Y, scenario.SampleOptions, scenario.Point(i), scenario.BandwidthAt(i));
            int k = scenario.KAt(i, z.Length), bins = Math.Clamp(k / 5, 5, 10);
            PointStatus status = Reference.Status(z, k);
            Assert.Equal(status == PointStatus.Ok && k < 15 ? PointStatus.KTooSmall : status, table.Status[i]);
            if (table.Status[i] != PointStatus.Ok)
            {
                Assert.True(double.IsNaN(table["p_value"][i]));
                continue;
            }
            double[] c = [.. Enumerable.Range(1, k).Select(j => j * Math.Log(z[j - 1] / z[j]))];
            double mean = c.Average(), expected = (double)k / bins;
            int[] binOf = [.. c.Select(spacing => Math.Min((int)(bins * (1 - Math.Exp(-spacing / mean))), bins - 1))];
            double chiSquare = Enumerable.Range(0, bins).Sum(b => Math.Pow(binOf.Count(b) - expected, 2) / expected);
            Near.Equal(chiSquare, table["chi2"][i]);
            Near.Equal(bins - 2, table["df"][i], 0);
            Near.Equal(1 - ChiSquared.CDF(bins - 2, chiSquare), table["p_value"][i]);
        }
    }, mostRows: 1500, mostPoints: 30);

    [Fact]
    public void Spreading_ignores_row_order_and_threads_and_keeps_the_statuses() => Scenario.ForAll(60, scenario =>
    {
        int[] order = [.. Enumerable.Range(0, scenario.Y.Length)];
        new Random(1).Shuffle(order);
        double[] Shuffled(double[] column) => [.. order.Select(row => column[row])];
        var shuffled = new Sample([.. scenario.X.Select(Shuffled)], Shuffled(scenario.Y), scenario.SampleOptions);
        Sample sample = scenario.BuildSample();

        EstimateTable table = new TailCheck(sample, scenario.Options with { Threads = 1 }).Run(scenario.Points);
        Tables.AssertSame(table, new TailCheck(shuffled, scenario.Options with { Threads = 3 }).Run(scenario.Points));
        EstimateTable kept = new TailCheck(sample, scenario.Options, new() { SpreadTies = false }).Run(scenario.Points);
        Assert.Equal(kept.Status.ToArray(), table.Status.ToArray());
        Assert.Equal(kept.M, table.M);
        Assert.Equal(kept["threshold"].ToArray(), table["threshold"].ToArray());
    }, mostRows: 1500, mostPoints: 200);

    [Fact]
    public void A_given_step_bounds_the_spreading_and_the_seed_changes_it()
    {
        (Sample sample, _) = Windows(1, 500, u => 4 * Math.Round(Math.Pow(u, -0.5)));
        double[] Spread(ulong seed) =>
            TieSpreader.Spread(sample.Index, new() { RoundingStep = 4, Seed = seed })!.Value.Responses;
        double[] moves = [.. Spread(1).Zip(sample.Index.Ranking.Responses, (after, before) => after - before)];
        Assert.InRange(moves.Min(), -2, -1.9);
        Assert.InRange(moves.Max(), 1.9, 2);
        Assert.Equal(500, Spread(1).Distinct().Count());
        Assert.NotEqual(Spread(1), Spread(2));
        Assert.Throws<ArgumentException>(() => new TailCheck(sample, new(), new() { RoundingStep = 0 }));
    }

    [Theory]
    [InlineData(1, 1e12)]
    [InlineData(1e308, 1.7e308)]
    [InlineData(5e-324, 1e-310)]
    public void Two_piles_of_any_size_are_rejected(double low, double high)
    {
        (Sample sample, Grid point) = Windows(1, 300, u => u < 0.3 ? high : low);
        EstimateTable table = new TailCheck(sample, new EstimateOptions { Bandwidth = [1], K = 200 }).Run(point);
        Assert.InRange(table["p_value"][0], 0, 0.05);
        Assert.True(double.IsFinite(table["trend"][0]));
    }

    private static double Digits(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static string Rates(EstimateTable table) =>
        $"χ² {Rejected(table):P1}, trend {Rejected(table, "trend_p_value"):P1}";

    private static double Rejected(EstimateTable table, string column = "p_value")
    {
        Assert.Equal(table.Count, table.Status.Count(PointStatus.Ok));
        return table[column].ToArray().Count(p => p < 0.05) / (double)table.Count;
    }

    /// <summary>Independent windows of m observations, at the points 0, 1, 2, ….</summary>
    private static (Sample, Grid) Windows(int count, int m, Func<double, double> quantile)
    {
        var random = new SeededRandom(7);
        double[] x = [.. Enumerable.Range(0, count * m).Select(row => (double)(row / m))];
        return (new Sample([x], [.. x.Select(_ => quantile(random.NextUniform()))]),
            new Grid(new GridAxis(0, count - 1, count)));
    }
}
