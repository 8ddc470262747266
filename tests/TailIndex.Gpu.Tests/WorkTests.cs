using ILGPU;
using ILGPU.Runtime;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>What the design promises of real hardware, shown by counting work and bytes.</summary>
public class WorkTests
{
    private static readonly Sample Small = Jobs.Uniform(20_000, 2);
    private static readonly EstimateOptions Options =
        new() { Bandwidth = [0.1], K = 20, CountWindow = false, Threads = 1 };

    [Fact]
    public void A_sample_is_sent_once_and_a_grid_as_its_axes()
    {
        GpuBackend backend = Target.Emulator.Open();
        Traffic traffic = backend.Runtime.Traffic;
        Grid grid = Jobs.Square(150);
        Jobs.AssertAgree(Small, Options, grid, backend);
        Assert.InRange(traffic.BytesSent, 40 * Small.Count, DeviceSample.BytesFor(Small.Count, 2) + 2 * grid.Count);

        (long sent, long fetched) = (traffic.BytesSent, traffic.BytesFetched);
        Jobs.AssertAgree(Small, Options with { Bandwidth = [0.2] }, grid, backend);
        Assert.InRange(traffic.BytesSent - sent, 1, grid.Count);
        // A status, a threshold and a sum.
        Assert.Equal(17, (traffic.BytesFetched - fetched) / grid.Count);
    }

    [Theory]
    [InlineData(0.02, 0)]
    [InlineData(0.5, 0)]
    [InlineData(0.05, 6)]
    public void The_work_of_selection_follows_k_whatever_m_and_the_trend(double h, double trend)
    {
        // m runs from 250 to 150,000, and the budget of a round is 2,500 ball tests for each region.
        var probe = new Probe(Targets.Roomy with { RegionTerms = 5000 });
        Jobs.AssertAgree(
            Jobs.Uniform(200_000, 2, trend), Options with { Bandwidth = [h] }, Jobs.Square(30), probe.Backend);
        Assert.All(probe.Launches, launch => Assert.Equal(0, launch.Round));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Close_points_share_tiles_and_regions(bool asGrid)
    {
        Points points = Jobs.Square(300);
        if (!asGrid) points = new PointList([.. new Simulation(Law.Pareto, 2).Next(90_000, 2).Covariates]);
        var probe = new Probe(Targets.Roomy);
        Jobs.AssertAgree(Small, Options with { K = 3 }, points, probe.Backend);
        Assert.All(probe.Launches, launch =>
        {
            Assert.InRange(launch.Count / launch.TileCount, 24, Cutter.TileSize);
            Assert.InRange(launch.Count / launch.RegionCount, 128, Cutter.RegionSize);
        });
    }

    [Fact]
    public void Pieces_fit_the_memory_and_the_watchdog_and_two_are_under_way_at_once()
    {
        var budget = new Budget(8 << 20) { Terms = 1 << 17, RegionTerms = 1 << 6 };
        var probe = new Probe(budget);
        Jobs.AssertAgree(Small, Options with { CountWindow = true }, Jobs.Square(12), probe.Backend);
        Assert.All(probe.Launches, launch =>
        {
            Assert.InRange(2L * launch.Count * launch.ListCapacity, 1, budget.Terms);
            Assert.InRange(2L * launch.RegionCount * launch.Steps, 1, budget.Terms);
            Assert.InRange(12L * launch.Entries + 8L * launch.RegionCount * launch.HeapCapacity, 1, budget.PieceBytes);
        });
        Assert.Contains(probe.Launches, launch => launch.Round > 0);

        // The second piece's kernels are queued, on another stream, before anything of the first has been awaited.
        Assert.Equal("000000111111", string.Concat(probe.Streams[..12].Select(on => on == probe.Streams[0] ? 0 : 1)));
    }

    [Fact]
    public void No_buffer_exceeds_the_largest_allocation()
    {
        var probe = new Probe(Targets.Roomy with { LargestBuffer = 16 * Small.Count });
        Jobs.AssertAgree(Small, Options with { CountWindow = true }, Jobs.Square(100), probe.Backend);
        Assert.All(
            probe.Launches.SelectMany(piece => typeof(PieceViews).GetFields().Select(field => field.GetValue(piece))),
            field => Assert.InRange((field as IArrayView)?.LengthInBytes ?? 0, 0, probe.Budget.LargestBuffer));
    }

    [Theory]
    [InlineData(1 << 20, long.MaxValue)]
    [InlineData(1 << 30, 300_000)]
    public void A_sample_that_does_not_fit_is_refused(long memory, long largestBuffer)
    {
        GpuBackend backend = Target.Emulator.Open(new Budget(memory) { LargestBuffer = largestBuffer });
        var estimator = new TailEstimator(Small, Options with { Backend = backend });
        Assert.Contains(
            "Use the simd backend", Assert.Throws<NotSupportedException>(() => estimator.Estimate([0.5, 0.5])).Message);
    }

    [Theory]
    [InlineData(Target.Emulator)]
    [InlineData(Target.Pocl)]
    [InlineData(Target.Cuda)]
    [InlineData(Target.Gpu)]
    public void A_cancelled_job_stops_between_pieces_and_leaves_the_device_usable(Target target)
    {
        GpuBackend backend = target.Open(Targets.Roomy with { Points = 100 });
        var estimator = new TailEstimator(Small, Options with { Backend = backend });
        for (int attempt = 0; attempt <= DeviceRuntime.MostCalls; attempt++)
        {
            using var stop = new CancellationTokenSource();
            var progress = new Reports(stop.Cancel);
            Assert.Throws<OperationCanceledException>(() =>
                estimator.Estimate(Jobs.Square(100), null, progress, stop.Token));
            Assert.InRange(Assert.Single(progress.Shares), 0.001, 0.01);
        }
        Jobs.AssertAgree(Small, Options, Jobs.Square(20), backend);
    }

    [Theory]
    [InlineData(Target.Emulator)]
    [InlineData(Target.Pocl)]
    [InlineData(Target.Cuda)]
    [InlineData(Target.Gpu)]
    public async Task More_threads_than_pipelines_share_a_device(Target target)
    {
        GpuBackend backend = target.Open(Targets.Roomy with { Points = 100 });
        await Task.WhenAll(Enumerable.Range(1, 8).Select(k => Task.Factory.StartNew(
            () => Jobs.AssertAgree(Small, Options with { K = 5 * k, Threads = 2 }, Jobs.Square(25), backend),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default)));
    }

    // The rows for so many k exceed the engine's table, so it asks in several passes that each skip most points.
    [Fact]
    public void Points_that_a_pass_skips_keep_their_results()
    {
        int[] k = [.. Enumerable.Range(10_000, 150)];
        double[] centre = [.. k.Select(_ => 0.5)];
        Estimator[] estimators = [Estimator.FromFunction("bump", Reference.Bump), Estimator.Hill, Estimator.Zipf];
        var probe = new Probe(Targets.Roomy);
        Jobs.AssertAgree(
            Small, new() { Bandwidth = [1], Estimators = estimators, CountWindow = false, Threads = 1 },
            new PointList([centre, centre], k: k), probe.Backend);
        Assert.Equal(2 * 7, probe.Launches.Count(launch => launch.Round == 0));
    }

    private sealed class Probe(Budget budget) : Tenant(GpuBackend.Emulated.Runtime, budget)
    {
        public List<PieceViews> Launches { get; } = [];

        public List<AcceleratorStream> Streams { get; } = [];

        public override void Launch(
            DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece)
        {
            Launches.Add(piece);
            Streams.Add(stream);
            base.Launch(kernel, stream, threads, sample, piece);
        }
    }
}
