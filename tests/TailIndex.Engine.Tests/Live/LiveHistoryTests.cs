using TailIndex.Kernels;

namespace TailIndex.Tests;

/// <summary>Whatever its history, a live sample answers as its surviving rows would.</summary>
public class LiveHistoryTests
{
    [Fact]
    public void Every_width_matches_brute_force_after_other_rows_have_expired() => Scenario.ForAll(
        60,
        scenario =>
        {
            int n = scenario.Y.Length;
            var live = new LiveSample(scenario.X.Length, new LiveOptions { Keep = n }, scenario.SampleOptions);
            for (int row = 0; row < 7 * n / 5; row++)
                live.Append([.. scenario.X.Select(column => column[row % n])], 3 * scenario.Y[^(row % n + 1)]);
            live.Store.WaitForIndexing();
            live.AppendMany([.. scenario.X.Select(column => column[..(n / 2)])], scenario.Y.AsSpan(0, n / 2));
            for (int row = n / 2; row < n; row++)
                live.Append([.. scenario.X.Select(column => column[row])], scenario.Y[row]);

            EstimateTable early = new LiveEstimator(live, scenario.Options).Estimate(scenario.Points);
            live.Store.WaitForIndexing();
            EstimateTable[] tables = [.. CpuBackend.Available.Select(backend =>
                new LiveEstimator(live, scenario.Options with { Backend = backend }).Estimate(scenario.Points))];
            scenario.AssertMatchesReference(tables);
            Tables.AssertSame(early, tables[^1]);
        },
        mostRows: 20_000,
        mostPoints: 24);

    [Theory]
    [InlineData(1, 40_000, null, Metric.Euclidean, "uniform")]
    [InlineData(2, null, 30_000.0, Metric.Chebyshev, "drift")]
    [InlineData(3, 20_000, 25_000.0, Metric.Haversine, "jump")]
    [InlineData(4, 150_000, null, Metric.Manhattan, "one place")]
    [InlineData(5, 700, 900.0, Metric.Euclidean, "uniform")]
    [InlineData(6, null, 9000.0, Metric.Euclidean, "jump")]
    public void A_history_equals_a_fixed_sample_of_the_rows_that_are_left(
        int seed, int? keep, double? age, Metric metric, string design)
    {
        var random = new Random(seed);
        bool sphere = metric == Metric.Haversine, lower = seed % 3 == 0;
        var space = new SampleOptions
        {
            Metric = metric,
            Periods = seed == 6 ? [0, 0.5] : [],
            Tail = lower ? Tail.Lower : Tail.Upper,
            Cap = seed % 2 == 0 ? null : lower ? -3000 : 9,
        };
        var history = new History(new LiveOptions { Keep = keep, MaxAge = age }, space, design, random);
        var plain = new EstimateOptions
        {
            Bandwidth = [sphere ? 25 : 0.2],
            K = 40,
            Estimators = [Estimator.Hill, space.Cap is null ? Estimator.Moment : Estimator.Zipf],
            Measures =
                [RiskMeasure.Quantile(1e-4), RiskMeasure.Shortfall(1e-4), RiskMeasure.Exceedance(lower ? -1e4 : 50)],
        };
        EstimateOptions[] all = [plain, plain with { K = null, KFraction = 0.03 }, plain with { Neighbors = 300 }];
        LiveEstimator[] estimators = [.. all.Select(options => new LiveEstimator(history.Live, options))];

        int estimates = 0;
        for (int step = 0; step < 16; step++)
        {
            history.Step(random.Next(keep / 3 ?? 15_000));
            if (random.Next(2) == 0) history.Live.Store.WaitForIndexing();
            double[][] rows = history.Kept();
            Assert.Equal(rows.Length, history.Live.Count);
            if (rows.Length < 300) continue;

            var expected = new Sample([Column(rows, 0), Column(rows, 1)], Column(rows, 2), space);
            Sample snapshot = history.Live.Snapshot()!;
            Assert.Equal(expected.Index.Ranking.Rows, snapshot.Index.Ranking.Rows);
            Assert.Equal(expected.Index.Ranking.Responses, snapshot.Index.Ranking.Responses);
            Assert.Equal(expected.Index.Covariates, snapshot.Index.Covariates);

            PointList points = PointDraw.List([.. random.GetItems(rows, 5).Select(row => row[..2]), [-50, 0.3]]);
            foreach ((EstimateOptions options, LiveEstimator estimator) in all.Zip(estimators))
            {
                EstimateTable actual = estimator.Estimate(points);
                estimates += AssertClose(new TailEstimator(expected, options).Estimate(points), actual);
            }
        }
        Assert.InRange(estimates, 50, int.MaxValue);
    }

    [Fact]
    public void Findings_are_those_of_the_rows_that_are_left()
    {
        var live = new LiveSample(1, new LiveOptions { Keep = 5000 });
        var estimator = new LiveEstimator(live, new EstimateOptions { Bandwidth = [0.2], K = 100 });
        var grid = new Grid(new GridAxis(0, 1, 9));
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 1).Next(5000, 1);
        Assert.Empty(estimator.Estimate(grid).Findings);

        live.AppendMany([x[0]], [.. y.Select(response => Math.Min(response, 6))]);
        Assert.Contains("capped", estimator.Estimate(grid).Findings.Select(finding => finding.Code));
        live.AppendMany([x[0]], y);
        Assert.DoesNotContain("capped", estimator.Findings().Select(finding => finding.Code));
    }

    [Fact]
    public void Every_width_builds_segments_that_hold_their_rows()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 2).Next(30_000, 2);
        x[0] = [.. x[0].Select(value => Math.Round(value, 1))];
        var options = new EstimateOptions { Bandwidth = [0.1], K = 30 };
        var grid = new Grid(new GridAxis(0, 1, 6), new GridAxis(0, 1, 6));
        EstimateTable expected = new TailEstimator(new Sample([.. x], y), options).Estimate(grid);
        foreach (CpuBackend backend in CpuBackend.Available)
        {
            var live = new LiveSample(2, new LiveOptions { Keep = y.Length }, null, backend);
            live.AppendMany([.. x], y);
            live.Store.WaitForIndexing();
            Tables.AssertSame(expected, new LiveEstimator(live, options).Estimate(grid));
        }
    }

    private static double[] Column(double[][] rows, int column) => Array.ConvertAll(rows, row => row[column]);

    /// <summary>Returns the number of points with an estimate.</summary>
    private static int AssertClose(EstimateTable expected, EstimateTable actual)
    {
        Assert.Equal(expected.Status.ToArray(), actual.Status.ToArray());
        Assert.Equal(expected.M, actual.M);
        Assert.Equal(expected.K, actual.K);
        Assert.Equal(expected["threshold"], actual["threshold"]);
        foreach (string column in expected.Columns)
        {
            for (int row = 0; row < expected.Count; row++)
                Near.InProportion(expected[column][row], actual[column][row], 1e-9, column);
        }
        for (int row = 0; row < expected.Count; row++)
            Near.EqualOrUndefined(expected["hill"][row], actual["hill"][row]);
        return actual.Status.Count(PointStatus.Ok);
    }

    /// <summary>Feeds a live sample, and keeps every row (x, x, y, time) to apply the limits itself.</summary>
    private sealed class History(LiveOptions limits, SampleOptions space, string design, Random random)
    {
        private readonly List<double[]> _rows = [];
        private double _clock;

        public LiveSample Live { get; } = new(2, limits, space);

        public void Step(int count)
        {
            bool timed = limits.MaxAge is not null;
            double[][] rows = [.. Enumerable.Range(0, random.Next(8) == 0 ? 5 * count : count).Select(_ => Next())];
            double[] times = timed ? Column(rows, 3) : [];
            if (random.Next(2) == 0) Live.AppendMany([Column(rows, 0), Column(rows, 1)], Column(rows, 2), times);
            else Array.ForEach(rows, row => Live.Append(row.AsSpan(0, 2), row[2], timed ? row[3] : null));
            if (!timed || random.Next(3) > 0) return;
            double time = _clock + Math.Round(limits.MaxAge!.Value * (1.5 * random.NextDouble() - 0.3));
            Live.AdvanceTo(time);
            _clock = Math.Max(_clock, time);
        }

        public double[][] Kept() =>
            [.. _rows.TakeLast(limits.Keep ?? int.MaxValue).Where(row => _clock - row[3] < (limits.MaxAge ?? 1e300))];

        /// <summary>Times are whole, so some rows are exactly as old as the limit; and some come very late.</summary>
        private double[] Next()
        {
            (double u, double v) = design == "one place" ? (0.5, 0.5) : (random.NextDouble(), random.NextDouble());
            double y = Math.Pow(1 - random.NextDouble(), -0.5);
            if (design == "jump" && _rows.Count / 7000 % 2 == 1) y *= 1000;
            double time = random.Next(100) == 0 && _rows.Count > 0 ? _clock - random.Next(40_000) : ++_clock;
            _rows.Add([design == "drift" ? _rows.Count / 2e4 + u / 10 : u, v, space.Tail == Tail.Lower ? -y : y, time]);
            return _rows[^1];
        }
    }
}
