using MathNet.Numerics.Distributions;

namespace TailIndex.Tests;

public class RunTests
{
    private static readonly Estimator[] All =
        [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt, Estimator.Moment];

    [Fact]
    public void Errors_and_intervals_match_the_definition() => Scenario.ForAll(
        60,
        scenario =>
        {
            double[] time = TimesFor(scenario), distinct = [.. time.Distinct().Order()];
            if (distinct.Length < 2) return;
            Sample sample = scenario.BuildSample();
            EstimateOptions options = scenario.Options with { Estimators = [Estimator.Zipf, Estimator.Moment] };
            EstimateTable plain = new TailEstimator(sample, options).Estimate(scenario.Points);
            EstimateTable table = new TailEstimator(sample, options with { Time = time }).Estimate(scenario.Points);
            Assert.Equal(plain.Status.ToArray(), table.Status.ToArray());
            Assert.Equal(plain["zipf"], table["zipf"]);
            for (int i = 0; i < table.Count; i++)
            {
                if (table.Status[i] != PointStatus.Ok) continue;
                double[] point = scenario.Point(i);
                int[] rows =
                    Reference.WindowRows(scenario.X, scenario.Y, sample.Options, point, scenario.BandwidthAt(i));
                (double, int)[] exceedances = [.. rows[..table.K[i]]
                    .Where(row => scenario.Y[row] != scenario.Y[rows[table.K[i]]])
                    .Select(row => (scenario.Y[row], Array.BinarySearch(distinct, time[row])))];
                (int runs, double inflation, double freedom) =
                    ByDefinition(exceedances, (double)rows.Length * distinct.Length / time.Length);

                Assert.Equal(runs, table["runs"][i]);
                double ratio = Math.Sqrt(inflation), t = runs > 1 ? StudentT.InvCDF(0, 1, freedom, 0.975) : double.NaN;
                Near.EqualOrUndefined(ratio * plain["zipf_se"][i], table["zipf_se"][i], 1e-9);
                Near.EqualOrUndefined(ratio * plain["moment_se"][i], table["moment_se"][i], 1e-9);
                double gamma = plain["zipf"][i], power = ratio * t / Normal.InvCDF(0, 1, 0.975);
                double lower = gamma * Math.Pow(plain["zipf_lo"][i] / gamma, power);
                if (gamma > 1e-9) Near.EqualOrUndefined(lower, table["zipf_lo"][i], 1e-7);
            }
        },
        mostPoints: 40);

    // Many scenarios have rounded responses, and so ties at the threshold.
    [Fact]
    public void Row_order_threads_and_the_unit_of_time_change_no_bit() => Scenario.ForAll(50, scenario =>
    {
        double[] time = TimesFor(scenario);
        if (time.Distinct().Count() < 2) return;
        int[] order = [.. Enumerable.Range(0, time.Length)];
        new Random(1).Shuffle(order);
        EstimateOptions options =
            scenario.Options with { Estimators = All, Measures = [RiskMeasure.Quantile(0.001)], Time = time };
        var shuffled = new Sample([.. scenario.X.Select(Shuffle)], Shuffle(scenario.Y), scenario.SampleOptions);
        double[] seconds = [.. Shuffle(time).Select(t => 86400 * t - 1.7e9)];
        Tables.AssertSame(
            new TailEstimator(scenario.BuildSample(), options).Estimate(scenario.Points),
            new TailEstimator(shuffled, options with { Time = seconds, Threads = 3 }).Estimate(scenario.Points));

        double[] Shuffle(double[] column) => [.. order.Select(row => column[row])];
    });

    [Theory]
    [InlineData(0, 0.94, 0.97)]
    [InlineData(0.8, 0.92, 0.995)]
    public void Intervals_cover_on_a_max_autoregressive_series(double phi, double least, double most)
    {
        const int replicates = 2500, m = 5000;
        var options = new EstimateOptions
        {
            K = 200,
            Estimators = All,
            Measures = [RiskMeasure.Quantile(0.001)],
            Time = Series.Clock(m),
        };
        EstimateTable[] tables = [.. Enumerable.Range(0, replicates).Select(seed =>
            Series.Estimate(Series.MaxAutoregressive(m, (ulong)seed, phi), options))];
        foreach (Estimator estimator in All)
        {
            (string, double)[] truths = [(estimator.Name, 1), ($"{estimator}_q_0.001", -1 / Math.Log(0.999))];
            foreach ((string column, double truth) in truths)
            {
                double share = (double)tables.Count(table => table.Cell(column).Holds(truth)) / replicates;
                Assert.True(share >= least && share <= most, $"{column} covers {share}");
            }
        }
    }

    [Fact]
    public void One_long_run_leaves_the_estimate_without_an_interval()
    {
        double[] y = Series.Pareto(2000, 1);
        for (int i = 700; i < 760; i++) y[i] *= 1000;
        EstimateTable table = Series.Estimate(y, new()
        {
            K = 50,
            Estimators = All,
            Time = Series.Clock(2000).Select(t => Math.Floor(t / 10)).ToArray(),
            Measures = [RiskMeasure.Shortfall(0.001), RiskMeasure.Exceedance(1e5)],
        });
        Assert.Equal((PointStatus.Ok, 1), (table.Status[0], table["runs"][0]));
        Assert.All(
            table.Columns,
            column => Assert.Equal(column.Split('_')[^1] is "se" or "lo" or "hi", double.IsNaN(table[column][0])));
    }

    [Fact]
    public void Holes_in_the_record_and_a_coarse_clock_leave_enough_runs()
    {
        double[] y = Series.Pareto(10_000, 2), clock = Series.Clock(10_000);
        EstimateTable even = Series.Estimate(y, new() { K = 400, Time = clock });
        Tables.AssertSame(
            even, Series.Estimate(y, new() { K = 400, Time = clock.Select(t => t < 5000 ? t : t + 1e9).ToArray() }));
        EstimateTable coarse =
            Series.Estimate(y, new() { K = 400, Time = clock.Select(t => Math.Floor(t / 200)).ToArray() });
        Assert.InRange(coarse["runs"][0], 12, 20);
    }

    [Theory]
    [InlineData(new double[] { 1, 2 }, "2 times, but the sample has 3 rows")]
    [InlineData(new[] { 1, double.NaN, 2 }, "Row 1 (counting from 0) of the time")]
    [InlineData(new double[] { 5, 5, 5 }, "the same time")]
    public void Bad_times_are_refused(double[] time, string cause) => Assert.Contains(
        cause,
        Assert.Throws<ArgumentException>(() => Series.Estimate([1, 2, 3], new() { K = 1, Time = time })).Message);

    /// <summary>Times that put like responses near each other, with many or few rows to a time.</summary>
    private static double[] TimesFor(Scenario scenario)
    {
        var random = new Random(scenario.Y.Length + (int)scenario.Points.Count);
        int span = 2 << random.Next(3, 18);
        return [.. scenario.Y.Select(y =>
            random.Next(2) == 0 ? random.Next(span) : Math.Floor(Math.Abs(y) * 3) % span)];
    }

    private static (int Runs, double Inflation, double Freedom) ByDefinition(
        (double Y, int Tick)[] largestFirst, double duration)
    {
        int n = largestFirst.Length;
        var scored = largestFirst
            .Select((e, i) => (e.Y, e.Tick, Score: Enumerable.Range(i + 1, n - i).Sum(j => 1.0 / j) - 1))
            .GroupBy(e => e.Y).SelectMany(tie => tie.Select(e => (e.Tick, Score: tie.Average(t => t.Score))))
            .OrderBy(e => e.Tick).ToArray();
        int[] gaps = [.. scored.Zip(scored.Skip(1), (a, b) => b.Tick - a.Tick)];
        if (gaps.Length == 0) return (1, double.NaN, 0);
        int cap = gaps.OrderDescending().Take(8).Last();
        double widest = Math.Max(1, gaps.Average(gap => Math.Min(gap, cap)) / 2);
        double longest = Math.Max(gaps.Sum(), duration) / 16;

        List<List<double>> runs = [];
        for (int i = 0, start = 0; i < n; i++)
        {
            if (i == 0 || gaps[i - 1] > widest || scored[i].Tick - scored[start].Tick >= longest)
            {
                runs.Add([]);
                start = i;
            }
            runs[^1].Add(scored[i].Score);
        }
        if (runs.Count == 1) return (1, double.NaN, 0);
        if (largestFirst[0].Y == largestFirst[^1].Y) return (runs.Count, (double)n / runs.Count, runs.Count - 1);
        double robust = runs.Sum(Square), noise = runs.Sum(run => Math.Pow(Square(run) - run.Sum(s => s * s), 2));
        double freedom = Math.Min(Math.Max(Math.Floor(robust * robust / noise), 4), runs.Count - 1);
        return (runs.Count, Math.Max(1, robust / scored.Sum(e => e.Score * e.Score)), freedom);

        double Square(List<double> run) => Math.Pow(run.Sum(), 2) / (1 - (double)run.Count / n);
    }
}
