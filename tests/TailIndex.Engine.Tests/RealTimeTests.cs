namespace TailIndex.Tests;

/// <summary>The promises to a service, for fixed and live samples alike.</summary>
public class RealTimeTests
{
    private static readonly RiskMeasure Rare = RiskMeasure.Quantile(1e-4);
    private static readonly (double[][] X, double[] Y) Data = new Simulation(Law.Pareto, seed: 1).Next(50_000, 2);
    private static readonly EstimateOptions Options = new() { Bandwidth = [0.1], K = 50, Measures = [Rare] };

    private delegate PointEstimate PointCall(ReadOnlySpan<double> point, Span<double> values);

    public static MatrixTheoryData<bool, string> Cases =>
        new([false, true], ["plain", "fraction", "neighbors", "moment", "cap"]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void After_a_warm_up_the_first_calls_of_64_threads_allocate_nothing(bool isLive, string kind)
    {
        const int Threads = 64;
        var space = new SampleOptions { Cap = kind == "cap" ? 30 : null };
        EstimateOptions options = kind switch
        {
            "fraction" => Options with { K = null, KFraction = 0.02, Estimators = [Estimator.Zipf, Estimator.Hill] },
            "neighbors" => Options with { Neighbors = 800 },
            "moment" => Options with { Estimators = [Estimator.Moment, Estimator.Opt] },
            _ => Options,
        };
        (PointCall estimate, int columns) =
            isLive ? WarmLive(space, options, Threads) : WarmFixed(space, options, Threads);

        long allocated = 0, estimates = 0;
        using var start = new Barrier(Threads);
        Thread[] threads = [.. Enumerable.Range(0, Threads).Select(seed => new Thread(() =>
        {
            (Random random, double[] values) = (new Random(seed), new double[columns]);
            start.SignalAndWait();
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 200; i++)
            {
                PointStatus status = estimate([random.NextDouble(), random.NextDouble()], values).Status;
                if (status == PointStatus.Ok) Interlocked.Increment(ref estimates);
            }
            Interlocked.Add(ref allocated, GC.GetAllocatedBytesForCurrentThread() - before);
        }))];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        Assert.Equal(0, allocated);
        Assert.InRange(estimates, Threads * 190, Threads * 200);
    }

    [Fact]
    public void The_pool_drops_no_worker()
    {
        int made = 0;
        var pool = new WorkerPool<object>(() => ++made);
        for (int round = 0; round < 3; round++)
            Enumerable.Range(0, 1000).Select(_ => pool.Take()).Distinct().ToList().ForEach(pool.Return);
        Assert.Equal(1000, made);
    }

    [Fact]
    public void A_cancelled_call_does_not_make_the_next_point_allocate()
    {
        LiveSample live = Filled();
        var ofLive = new LiveEstimator(live, Options with { Threads = 1 });
        var ofFixed = new TailEstimator(live.Snapshot()!, Options with { Threads = 1 });
        ofLive.WarmUp(1);
        ofFixed.WarmUp(1);
        var grid = new Grid(new GridAxis(0, 1, 200), new GridAxis(0, 1, 200));
        using Canceller first = new(), second = new();
        Assert.Throws<OperationCanceledException>(() => ofLive.Estimate(grid, null, first, first.Token));
        Assert.Throws<OperationCanceledException>(() => ofFixed.Estimate(grid, null, second, second.Token));

        double[] point = [0.5, 0.5];
        long before = GC.GetAllocatedBytesForCurrentThread();
        (PointEstimate expected, PointEstimate actual) = (ofFixed.Estimate(point), ofLive.Estimate(point));
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Near.Equal(expected.Gamma, actual.Gamma);
    }

    [Fact]
    public void A_steady_stream_and_its_lists_and_grids_allocate_nothing()
    {
        LiveSample live = Filled();
        var estimator = new LiveEstimator(live, Options);
        var table = new EstimateTable(estimator.Columns, 9);
        Points grid = new Grid(new GridAxis(0, 1, 3), new GridAxis(0, 1, 3));
        Points list = PointDraw.List([0.1, 0.2], [0.7, 0.7]);
        ReadOnlyMemory<double>[] some = [Data.X[0].AsMemory(0, 24), Data.X[1].AsMemory(0, 24)];
        long Pass()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int row = 0; row < 200_000; row++)
            {
                live.Append([Data.X[0][row % 50_000], Data.X[1][row % 50_000]], Data.Y[row % 50_000]);
                if (row % 1000 != 0) continue;
                live.AppendMany(some, Data.Y.AsSpan(0, 24));
                live.Store.WaitForIndexing();
                estimator.Estimate(row % 2000 == 0 ? grid : list, table);
            }
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The pools take a while to reach their peak, and other tests can take the indexer's thread.
        Assert.Contains(0, Enumerable.Range(0, 12).Select(_ => Pass()));
        Assert.Equal([PointStatus.Ok, PointStatus.Ok], table.Status.ToArray());
    }

    [Fact]
    public void A_measure_is_read_by_name_or_by_handle()
    {
        EstimateOptions options = Options with
        {
            Estimators = [Estimator.Hill, Estimator.Zipf],
            Measures = [RiskMeasure.Shortfall(1e-4), Rare],
        };
        LiveSample live = Filled();
        var estimator = new TailEstimator(live.Snapshot()!, options);
        MeasureColumns zipf = estimator.ColumnsOf(RiskMeasure.Quantile(1e-4), Estimator.Zipf);
        Assert.Equal(
            ["zipf_q_0.0001", "zipf_q_0.0001_lo", "zipf_q_0.0001_hi", "hill_q_0.0001", "zipf_se"],
            new[] { zipf.Value, zipf.Lower, zipf.Upper, estimator.ColumnsOf(Rare).Value, estimator.ColumnOf("zipf_se") }
                .Select(column => estimator.Columns[column]));
        Assert.Equal(zipf, new LiveEstimator(live, options).ColumnsOf(Rare, Estimator.Zipf));
        Assert.Equal(zipf.Upper, new LiveEstimator(live, options).ColumnOf("zipf_q_0.0001_hi"));

        Assert.Contains("hill_se", Assert.Throws<ArgumentException>(() => estimator.ColumnOf("p999")).Message);
        Assert.Throws<ArgumentException>(() => estimator.ColumnsOf(RiskMeasure.Quantile(0.5)));
        Assert.Throws<ArgumentException>(() => estimator.ColumnsOf(Rare, Estimator.Opt));
    }

    [Fact]
    public void A_warm_up_reports_a_missing_h_or_k()
    {
        var sample = new Sample([.. Data.X], Data.Y);
        var lacksH = new TailEstimator(sample, new() { K = 5 });
        Assert.Contains("bandwidth", Assert.Throws<ArgumentException>(() => lacksH.WarmUp()).Message);
        var lacksK = new TailEstimator(sample, Options with { K = null });
        Assert.Contains("neither k", Assert.Throws<ArgumentException>(() => lacksK.WarmUp()).Message);
    }

    [Fact]
    public void A_warm_up_serves_any_options_and_changes_no_result() => Scenario.ForAll(
        12,
        scenario =>
        {
            var live = new LiveSample(scenario.X.Length, new() { Keep = scenario.Y.Length }, scenario.SampleOptions);
            var ofLive = new LiveEstimator(live, scenario.Options);
            var ofFixed = new TailEstimator(scenario.BuildSample(), scenario.Options);
            ofLive.WarmUp();
            ofFixed.WarmUp();
            Assert.Equal(0, live.Count);
            live.AppendMany([.. scenario.X], scenario.Y);
            scenario.AssertMatchesReference(ofLive.Estimate(scenario.Points), ofFixed.Estimate(scenario.Points));
        },
        mostPoints: 30);

    private static LiveSample Filled()
    {
        var live = new LiveSample(2, new LiveOptions { Keep = Data.Y.Length });
        live.AppendMany([.. Data.X], Data.Y);
        return live;
    }

    private static (PointCall, int) WarmLive(SampleOptions space, EstimateOptions options, int threads)
    {
        var live = new LiveSample(2, new LiveOptions { Keep = Data.Y.Length }, space);
        var estimator = new LiveEstimator(live, options);
        estimator.WarmUp(threads);
        live.AppendMany([.. Data.X], Data.Y);
        return (estimator.Estimate, estimator.Columns.Count);
    }

    private static (PointCall, int) WarmFixed(SampleOptions space, EstimateOptions options, int threads)
    {
        var estimator = new TailEstimator(new Sample([.. Data.X], Data.Y, space), options);
        estimator.WarmUp(threads);
        return (estimator.Estimate, estimator.Columns.Count);
    }

    private sealed class Canceller : CancellationTokenSource, IProgress<double>
    {
        public void Report(double value) => Cancel();
    }
}
