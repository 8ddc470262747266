namespace TailIndex.Gpu.Tests;

/// <summary>The scenarios that the CPU backends pass, on every <see cref="Target"/>.</summary>
public class ConformanceTests
{
    public static TheoryData<Target> Everywhere => [.. Enum.GetValues<Target>()];

    [Theory, MemberData(nameof(Everywhere))]
    public void Estimates_match_brute_force_and_the_processor(Target target)
    {
        GpuBackend backend = target.Open();
        target.ForAll(300, scenario =>
        {
            EstimateTable actual = Estimate(scenario, backend);
            scenario.AssertMatchesReference(actual);
            Jobs.AssertAgree(Estimate(scenario, Backend.Auto), actual);
        });
    }

    [Theory, MemberData(nameof(Everywhere))]
    public void Deep_trees_and_long_lists_match_brute_force(Target target)
    {
        GpuBackend backend = target.Open();
        target.ForAll(
            12,
            scenario => scenario.AssertMatchesReference(Estimate(scenario, backend)),
            mostRows: 40_000,
            mostPoints: 100);
    }

    [Theory, MemberData(nameof(Everywhere))]
    public void Selections_are_the_windows_largest_rows(Target target)
    {
        GpuBackend[] backends = [target.Open(), target.Open(Targets.Cramped)];
        target.ForAll(25, Check, mostPoints: 150);

        void Check(Scenario scenario)
        {
            Sample sample = scenario.BuildSample();
            int[][] expected =
                [.. Enumerable.Range(0, (int)scenario.Points.Count).Select(i => LargestRows(scenario, i))];
            foreach (GpuBackend backend in backends)
            {
                int[][] actual = new int[expected.Length][];
                WindowScan.Run(sample, scenario.Options with { Backend = backend }, scenario.Points, () => window =>
                    actual[window.Point] =
                        Array.ConvertAll(window.Ranks.ToArray(), rank => sample.Index.Ranking.Rows[rank]));
                Assert.Equal(expected, actual);
            }
        }
    }

    [Theory, MemberData(nameof(Everywhere))]
    public void Pieces_rounds_threads_and_the_order_of_rows_and_points_change_no_bit(Target target)
    {
        GpuBackend roomy = target.Open(), cramped = target.Open(Targets.Cramped);
        target.ForAll(30, Check, mostPoints: 200);

        void Check(Scenario scenario)
        {
            EstimateTable expected = Estimate(scenario, roomy);
            Tables.AssertSame(expected, Estimate(scenario, cramped));

            var random = new Random(1);
            int[] rows = [.. Enumerable.Range(0, scenario.Y.Length)], order = [.. Enumerable.Range(0, expected.Count)];
            random.Shuffle(rows);
            random.Shuffle(order);
            var shuffled =
                new Sample([.. scenario.X.Select(x => Pick(x, rows))], Pick(scenario.Y, rows), scenario.SampleOptions);
            var estimator = new TailEstimator(shuffled, scenario.Options with { Backend = roomy });
            EstimateTable actual = estimator.Estimate(new PointList(
                [.. scenario.Coordinates.Select(column => Pick(column, order))],
                [.. scenario.OwnBandwidth.Select(column => Pick(column, order))],
                scenario.OwnK.Length > 0 ? Pick(scenario.OwnK, order) : default));
            for (int i = 0; i < order.Length; i++) Tables.AssertSameRow(expected, order[i], actual, i);

            int first = random.Next(expected.Count);
            actual = estimator.Estimate(scenario.Points.Slice(first, expected.Count - first));
            for (int i = 0; i < actual.Count; i++) Tables.AssertSameRow(expected, first + i, actual, i);
            if (scenario.OwnK.Length + scenario.OwnBandwidth.Length == 0)
                Assert.Equal(expected[expected.Columns[1]][first], estimator.Estimate(scenario.Point(first)).Gamma);
        }
    }

    // Brute force is too slow for grids so fine that tiles fill; the CPU backend has been compared with it.
    [Theory, MemberData(nameof(Everywhere))]
    public void Fine_grids_match_the_processor(Target target)
    {
        GpuBackend backend = target.Open(Targets.Roomy with { Points = 1500 });
        target.ForAll(
            20,
            scenario => Jobs.AssertAgree(Estimate(scenario, Backend.Auto), Estimate(scenario, backend)),
            mostRows: 8000,
            mostPoints: 6000);
    }

    [Theory, MemberData(nameof(Everywhere))]
    public void K_and_the_number_of_estimators_have_no_cap(Target target)
    {
        Sample sample = Jobs.Uniform(150_000, 2);
        var options = new EstimateOptions
        {
            Bandwidth = [0.9],
            K = 100_000,
            Estimators =
            [
                Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt,
                Estimator.FromFunction("bump", Reference.Bump), Estimator.FromFunction("ramp", s => 1 - s),
            ],
        };
        EstimateTable table = Jobs.AssertAgree(sample, options, Jobs.Square(3), target.Open());
        Assert.Equal(PointStatus.Ok, table.Status[4]);
    }

    [Theory, MemberData(nameof(Everywhere))]
    public void Twenty_axes_match_the_processor(Target target)
    {
        double[][] points = new Simulation(Law.Pareto, 2).Next(40, 20).Covariates;
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(5000, 20);
        var sample = new Sample([.. x], y, new() { Metric = Metric.Manhattan, Periods = [.. new double[19], 1] });
        var options = new EstimateOptions { Bandwidth = [5.5], KFraction = 0.1 };
        EstimateTable table = Jobs.AssertAgree(sample, options, new PointList([.. points]), target.Open());
        Assert.Equal(PointStatus.Ok, table.Status[0]);
    }

    [Theory, MemberData(nameof(Everywhere))]
    public void Nearest_neighbours_the_moment_estimator_and_runs_match_the_processor(Target target)
    {
        var options = new EstimateOptions
        {
            Neighbors = 300,
            K = 40,
            Estimators = [Estimator.Hill, Estimator.Moment],
            Time = Enumerable.Range(0, 5000).Select(row => (double)row).ToArray(),
        };
        EstimateTable table = Jobs.AssertAgree(Jobs.Uniform(5000, 2), options, Jobs.Square(25), target.Open());
        Assert.Equal((PointStatus.Ok, 300), (table.Status[0], table.M[0]));
    }

    private static EstimateTable Estimate(Scenario scenario, Backend backend) =>
        new TailEstimator(scenario.BuildSample(), scenario.Options with { Backend = backend })
            .Estimate(scenario.Points);

    private static int[] LargestRows(Scenario scenario, int i)
    {
        if (Reference.IsInvalid(scenario.Point(i), scenario.SampleOptions.Metric)) return [];
        int[] rows = Reference.WindowRows(
            scenario.X, scenario.Y, scenario.SampleOptions, scenario.Point(i), scenario.BandwidthAt(i));
        return [.. rows.Take(scenario.KAt(i, rows.Length) + 1)];
    }

    private static T[] Pick<T>(T[] values, int[] positions) =>
        Array.ConvertAll(positions, position => values[position]);
}
