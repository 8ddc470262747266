namespace TailIndex.Tests;

public class LiveConcurrencyTests
{
    private static readonly EstimateOptions Options = new() { Bandwidth = [0.3], K = 20 };

    /// <summary>A row's response is its number, so the threshold of a window that holds all tells the moment.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_call_sees_one_moment_with_every_append_that_had_returned(bool byAge)
    {
        const int Rows = 600_000, Keep = 20_000;
        double[] x = new Simulation(Law.Pareto, seed: 3).Next(Rows, 1).Covariates[0];
        var live = new LiveSample(1, byAge ? new() { MaxAge = Keep } : new() { Keep = Keep });
        var estimator = new LiveEstimator(live, Options);
        var points = new PointList([new[] { 0.2, 0.5, 0.9 }], [new[] { 0.1, 9, 0.3 }]);
        int returned = 0;

        Task Write() => Run(() =>
        {
            for (int row = 0; row < Rows; Volatile.Write(ref returned, ++row))
                live.Append([x[row]], row + 1, byAge ? row : null);
        });
        Task Read() => Run(() =>
        {
            for (int before = 0; before < Rows;)
            {
                before = Volatile.Read(ref returned);
                EstimateTable table = estimator.Estimate(points);
                if (before < 1000) continue;
                int end = (int)table["threshold"][1] + 20, first = Math.Max(end - Keep, 0);
                Assert.InRange(end, before, Volatile.Read(ref returned) + 1);
                Assert.Equal(end - first, table.M[1]);
                foreach ((int point, double at, double h) in new[] { (0, 0.2, 0.1), (2, 0.9, 0.3) })
                {
                    int[] inside = [.. Enumerable.Range(first, end - first).Where(row => Math.Abs(x[row] - at) <= h)];
                    Assert.Equal((inside.Length, inside[^21] + 1.0), (table.M[point], table["threshold"][point]));
                }
            }
        });
        await Task.WhenAll(Read(), Read(), Read(), Write());
    }

    [Fact]
    public async Task Many_writers_lose_no_row_and_a_batch_appears_whole()
    {
        const int Writers = 4, Batches = 150, Batch = 777;
        var live = new LiveSample(1, new LiveOptions { Keep = Writers * Batches * Batch });
        var estimator = new LiveEstimator(live, Options);
        Task writing = Task.WhenAll(Enumerable.Range(0, Writers).Select(writer => Run(() =>
        {
            double[] x = [.. Enumerable.Repeat((double)writer, Batch)];
            for (int batch = 0; batch < Batches; batch++)
            {
                double[] y = [.. Enumerable.Range(1 + batch * Batch, Batch).Select(row => (double)row)];
                if (writer % 2 == 0) live.AppendMany([x], y);
                else Array.ForEach(y, response => live.Append([writer], response));
            }
        })));
        await Task.WhenAll(writing, Run(() =>
        {
            for (int writer = 0; !writing.IsCompleted; writer = (writer + 1) % Writers)
            {
                PointEstimate estimate = estimator.Estimate([writer]);
                if (writer % 2 == 0) Assert.Equal(0, estimate.M % Batch);
                if (estimate.M > 20) Assert.Equal(estimate.M - 20, estimate.Threshold);
            }
        }));
        for (int writer = 0; writer < Writers; writer++) Assert.Equal(Batches * Batch, estimator.Estimate([writer]).M);
    }

    [Fact]
    public void A_slow_reader_keeps_its_moment_while_the_whole_sample_turns_over()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 4).Next(20_500, 1);
        var live = new LiveSample(1, new LiveOptions { Keep = y.Length });
        live.AppendMany([x[0]], y);
        var estimator = new LiveEstimator(live, Options with { Threads = 1 });
        var grid = new Grid(new GridAxis(0, 1, 20));
        EstimateTable expected = estimator.Estimate(grid);

        var turnOver = new Callback(() => live.AppendMany([y], x[0]));
        Tables.AssertSame(expected, estimator.Estimate(grid, progress: turnOver));
        Assert.NotEqual(expected.M[0], estimator.Estimate([0]).M);
    }

    [Fact]
    public void Writers_that_outrun_the_indexing_wait_for_it()
    {
        const int Keep = 200_000;
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 5).Next(4000, 8);
        var live = new LiveSample(8, new LiveOptions { Keep = Keep });
        for (int batch = 0; batch < 200; batch++)
        {
            live.AppendMany([.. x], y);
            using PinnedRows pinned = live.Store.Pin();
            int plain = pinned.Rows.Segments.Where(segment => !segment.IsIndexed).Sum(pinned.Rows.StoredIn);
            Assert.InRange(plain, 0, Keep / 4 + 2 * y.Length);
            Assert.InRange(pinned.Rows.Segments.Sum(pinned.Rows.StoredIn), live.Count, 1.4 * Keep);
            Assert.Equal(Math.Min((batch + 1) * y.Length, Keep), live.Count);
        }
    }

    private static Task Run(Action work) => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);

    private sealed class Callback(Action action) : IProgress<double>
    {
        public void Report(double value) => action();
    }
}
