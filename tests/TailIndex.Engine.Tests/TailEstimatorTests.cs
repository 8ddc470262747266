namespace TailIndex.Tests;

/// <summary>The promises of the public calls: buffers, threads, progress, cancellation and errors.</summary>
public class TailEstimatorTests
{
    private static readonly Sample Sample = Simulate();
    private static readonly EstimateOptions Options = new() { Bandwidth = [0.1], K = 30 };
    private static readonly Grid Grid = new(new GridAxis(0, 1, 300), new GridAxis(0, 1, 300));
    private static readonly double[] Three = [1, 2, 3];

    private static readonly Dictionary<string, Func<object>> Mistakes = new()
    {
        ["Covariate 1 has 2 rows, but the response has 3"] = () => new Sample([Three, new double[2]], Three),
        ["no rows"] = () => new Sample([Array.Empty<double>()], []),
        ["at least one covariate"] = () => new Sample([], Three),
        ["Row 1 (counting from 0) of covariate 0 is NaN"] = () => new Sample([new[] { 0, double.NaN, 0 }], Three),
        ["Row 2 (counting from 0) of the response is Infinity"] = () =>
            new Sample([Three], [1, 1, double.PositiveInfinity]),
        ["swapped"] = () => new Sample([new double[] { 0, 120, 0 }, Three], Three, new() { Metric = Metric.Haversine }),
        ["takes two covariates"] = () => new Sample([Three], Three, new() { Metric = Metric.Haversine }),
        ["2 periods for 1 covariates"] = () => new Sample([Three], Three, new() { Periods = [1, 1] }),
        ["period must be a positive number, but is -1"] = () => new Sample([Three], Three, new() { Periods = [-1] }),
        ["h must be a positive number, but is 0"] = () => With(Options with { Bandwidth = [0] }),
        ["h must be a positive number, but is NaN"] = () => With(Options with { Bandwidth = [1, double.NaN] }),
        ["3 bandwidths h for 2 covariates"] = () => With(Options with { Bandwidth = Three }),
        ["k must be at least 1, but is 0."] = () => With(Options with { K = 0 }),
        ["not both"] = () => With(Options with { KFraction = 0.1 }),
        ["between 0 and 1, but is 1."] = () => With(Options with { K = null, KFraction = 1 }),
        ["between 0 and 1, but is 95"] = () => With(Options with { Level = 95 }),
        ["rho must be a negative number, but is 0"] = () => With(Options with { Rho = 0 }),
        ["threads must be at least 1"] = () => With(Options with { Threads = 0 }),
        ["Two columns would be named hill"] = () =>
            With(Options with { Estimators = [Estimator.Hill, Estimator.Hill] }),
        ["No bandwidth"] = () => With(new() { K = 5 }).Estimate(Grid),
        ["Neither k nor"] = () => With(new() { Bandwidth = [1] }).Estimate([0, 0]),
        ["one coordinate per covariate: 2, not 3"] = () => With(Options).Estimate(Three),
        ["room for 5 points"] = () => With(Options).Estimate(Grid, new(With(Options).Columns, 5)),
        ["The table has the columns a"] = () => With(Options).Estimate(Grid, new(["a"], 90_000)),
        ["Use slices"] = () =>
            With(Options).Estimate(new Grid(new GridAxis(0, 1, 1 << 20), new GridAxis(0, 1, 1 << 20))),
        ["a column of coordinates has 2 values"] = () => new PointList([Three, new double[2]]),
        ["is -1 at point 2"] = () => new PointList([Three], [new double[] { 1, 1, -1 }]),
        ["is 0 at point 1"] = () => new PointList([Three], k: new[] { 1, 0, 1 }),
        ["finite range"] = () => new GridAxis(0, double.NaN, 5),
        ["does not fit in 90000"] = () => Grid.Slice(89_999, 2),
    };

    public static TheoryData<string> Causes => [.. Mistakes.Keys];

    [Theory]
    [MemberData(nameof(Causes))]
    public void A_mistake_names_its_cause(string cause) =>
        Assert.Contains(cause, Assert.Throws<ArgumentException>(Mistakes[cause]).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_warm_single_point_allocates_nothing(bool fraction)
    {
        Estimator[] all = [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt];
        TailEstimator estimator =
            With(Options with { Estimators = all, K = fraction ? null : 30, KFraction = fraction ? 0.1 : null });
        double[] values = new double[estimator.Columns.Count];
        double Sweep()
        {
            double sum = 0;
            for (int i = 0; i < 500; i++) sum += estimator.Estimate([i / 500.0, i % 7 / 7.0], values).Gamma;
            return sum;
        }

        double cold = Sweep();
        long before = GC.GetAllocatedBytesForCurrentThread();
        double warm = Sweep();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Near.Equal(cold, warm, tolerance: 0);
    }

    [Fact]
    public void Streaming_a_huge_grid_allocates_nothing_per_point()
    {
        var huge = new Grid(new GridAxis(0, 1, 100_000), new GridAxis(0, 1, 100_000));
        TailEstimator estimator = With(Options with { Threads = 1 });
        var table = new EstimateTable(estimator.Columns, 200_000);
        estimator.Estimate(huge.Slice(5_000_000_000, table.Capacity), table);

        long before = GC.GetAllocatedBytesForCurrentThread();
        estimator.Estimate(huge.Slice(5_000_200_000, table.Capacity), table);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, table.Capacity / 4);
        Assert.Equal(estimator.Estimate([huge.Axes[0][50_003], 1]).Gamma, table["hill"][^1]);
    }

    [Fact]
    public void One_estimator_serves_many_threads_at_once()
    {
        TailEstimator estimator = With(Options with { K = null, KFraction = 0.1 });
        EstimateTable expected = With(Options with { K = null, KFraction = 0.1 }).Estimate(Grid.Slice(0, 20_000));
        Parallel.For(0, expected.Count, new() { MaxDegreeOfParallelism = 8 }, i =>
            Near.Equal(
                expected["hill_hi"][i], estimator.Estimate([Grid.Axes[0][i / 300], Grid.Axes[1][i % 300]]).Upper, 0));
    }

    [Fact]
    public void Results_land_in_the_callers_buffers()
    {
        TailEstimator estimator = With(Options);
        int[] m = new int[4], k = new int[4];
        double[][] values = [.. estimator.Columns.Select(_ => new double[4])];
        estimator.Estimate(
            Grid.Slice(301, 3), new EstimateTable(estimator.Columns, m, k, new PointStatus[4], [.. values]));

        PointEstimate last = estimator.Estimate([Grid.Axes[0][1], Grid.Axes[1][3]]);
        Assert.Equal((last.M, last.Gamma), (m[2], values[1][2]));
        Assert.Equal([30, 30, 30, 0], k);
    }

    [Fact]
    public void Slices_of_axes_give_the_bits_of_the_whole_grid()
    {
        EstimateTable whole = With(Options).Estimate(Grid);
        EstimateTable block = With(Options).Estimate(new Grid(Grid.Axes[0].Slice(7, 9), Grid.Axes[1].Slice(130, 170)));
        for (int i = 0; i < block.Count; i++)
            Tables.AssertSameRow(whole, (7 + i / 170) * 300 + 130 + i % 170, block, i);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Progress_rises_to_one(int threads)
    {
        List<double> shares = [];
        With(Options with { Threads = threads }).Estimate(Grid, progress: new Reporter(shares.Add));
        Assert.InRange(shares.Count, 10, 1001);
        Assert.Equal(shares.Order().Distinct(), shares);
        Assert.Equal(1, shares[^1]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Cancelling_stops_early_and_leaves_the_estimator_usable(int threads)
    {
        TailEstimator estimator = With(Options with { Threads = threads });
        var table = new EstimateTable(estimator.Columns, (int)Grid.Count);
        using var source = new CancellationTokenSource();
        double reached = 0;
        var progress = new Reporter(share =>
        {
            reached = share;
            source.Cancel();
        });

        Assert.Throws<OperationCanceledException>(() => estimator.Estimate(Grid, table, progress, source.Token));
        Assert.InRange(reached, 0, 0.5);
        Assert.Equal(0, table.Count);
        Tables.AssertSame(With(Options).Estimate(Grid.Slice(0, 3000)), estimator.Estimate(Grid.Slice(0, 3000), table));
    }

    [Fact]
    public void An_exception_on_a_worker_thread_reaches_the_caller_as_it_is()
    {
        var failing = Estimator.FromFunction("failing", _ => throw new FormatException());
        TailEstimator estimator =
            With(new() { Bandwidth = [0.1], KFraction = 0.1, Estimators = [failing], Threads = 3 });
        Assert.Throws<FormatException>(() => estimator.Estimate(Grid));
    }

    [Fact]
    public void No_points_give_an_empty_table() => Assert.Equal(0, With(Options).Estimate(Grid.Slice(17, 0)).Count);

    private static TailEstimator With(EstimateOptions options) => new(Sample, options);

    private static Sample Simulate()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 7).Next(10_000, 2);
        return new Sample([.. x], y);
    }

    private sealed class Reporter(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
