using TailIndex.CudaStandIn;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>ILGPU's CUDA code on the stand-in driver: finding a card, its memory, its failures and its work.</summary>
public sealed class CudaTests : IDisposable
{
    private static readonly Sample Data = Jobs.Uniform(20_000, 2);
    private static readonly EstimateOptions Options = new() { Bandwidth = [0.1], K = 20, Threads = 1 };

    public void Dispose() => StandIn.Repair();

    [Fact]
    public void Auto_takes_no_integrated_device()
    {
        StandIn.Reset();
        Assert.False(StandIn.Find().IsIntegrated);
        StandInDriver.Card.Integrated = 1;
        GpuDevice integrated = StandIn.Find();
        Assert.Null(integrated.Problem);
        Assert.Null(AutoChoice.Prepare([integrated], Data.Index));
    }

    [Fact]
    public void On_a_busy_card_a_job_keeps_within_what_is_free_and_a_sample_too_large_is_refused()
    {
        const long Free = 24 << 20;
        DeviceRuntime card = StandIn.Open();
        GC.Collect();
        GC.WaitForPendingFinalizers();
        StandInDriver.Card.TakenByOthers = DeviceSearch.BudgetOf(card.Accelerator).Memory - Free;
        var device = new GpuDevice(
            "Busy", "CUDA", 8L << 30, null, false, () => new Tenant(card, DeviceSearch.BudgetOf(card.Accelerator)));
        GpuBackend backend = AutoChoice.Prepare([device], Data.Index)!;
        Targets.Keep(backend.Runtime);
        Assert.InRange(backend.Runtime.Budget.Memory, Free, 2 * Free);
        Jobs.AssertAgree(Data, Options, Jobs.Square(100), backend);

        Assert.Matches(
            @"^Busy \(CUDA\) cannot be used: the sample needs 4\d.* MiB, and its free memory has room for",
            Assert.Throws<PlatformNotSupportedException>(
                () => AutoChoice.Prepare([device], Jobs.Uniform(900_000, 2).Index)).Message);
    }

    [Fact]
    public void A_card_with_no_memory_left_is_refused_by_name()
    {
        StandIn.Reset();
        StandInDriver.Card.TakenByOthers = StandInDriver.Card.Memory;
        Assert.Equal(
            "Stand-in (CUDA) cannot be used: it failed to start (out of memory).",
            Assert.Throws<PlatformNotSupportedException>(StandIn.Find().Open).Message);
    }

    [Theory]
    [InlineData(3, 0, "unspecified launch failure")]
    [InlineData(-1, 8L << 30, "out of memory")]
    public void A_card_that_was_asked_for_fails_loudly(int launches, long taken, string error)
    {
        var estimator = new TailEstimator(Data, Options with { Backend = Target.Cuda.Open() });
        estimator.Estimate([0.5, 0.5]);
        StandInDriver.Card.LaunchesUntilFailure = launches;
        StandInDriver.Card.TakenByOthers = taken;
        Assert.Contains(error, Assert.Throws<IOException>(() => estimator.Estimate(Jobs.Square(50))).Message);
    }

    // A part of the benchmark's grid-m. Where the covariates lie must make no difference.
    [Theory, InlineData(0), InlineData(1.7e9)]
    public void A_fine_grid_takes_little_double_precision_and_shares_its_work_among_many_threads(double origin)
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(62_500, 2);
        var sample = new Sample([.. x.Select(column => Array.ConvertAll(column, value => origin + value / 4))], y);
        var axis = new GridAxis(origin + 0.093, origin + 0.156, 64);
        var grid = new Grid(axis, axis);
        Jobs.AssertAgree(sample, Options with { Bandwidth = [0.0564], K = 200 }, grid, Target.Cuda.Open());

        List<Launch> launches = StandInDriver.TakeLaunches();
        Assert.InRange(launches.Sum(launch => launch.Fp64) / grid.Count, 10, 100);
        Assert.InRange(launches.Sum(launch => launch.Instructions) / grid.Count, 1000, 3500);
        Assert.Equal(grid.Count, Launch.ThreadsOfMostWork(launches));
    }

    // Thread t goes round the loop t times, so the two warps issue it 31 and 63 times.
    [Fact]
    public unsafe void A_warp_is_counted_as_its_busiest_thread()
    {
        const string Ptx = """
            .visible .entry Loop( .param .u32 _unused_1 )
            {
                .reg .b32 %r<2>;
                .reg .f64 %fd<2>;
                .reg .pred %p<2>;
                mov.b32 %r1, %tid.x;
            Test:
                setp.eq.s32 %p1, %r1, 0;
                @%p1 bra End;
                cvt.rn.f64.s32 %fd1, %r1;
                sub.s32 %r1, %r1, 1;
                bra Test;
            End:
                ret;
            }
            """;
        StandIn.Reset();
        ILGPU.Runtime.Cuda.CudaAPI driver = ILGPU.Runtime.Cuda.CudaAPI.CurrentAPI;
        driver.LoadModule(out nint module, Ptx, out _);
        nint unused = 0, size = 4;
        nint* extra = stackalloc nint[] { 1, (nint)(&unused), 2, (nint)(&size), 0 };
        driver.LaunchKernel(module, 1, 1, 1, 64, 1, 1, 0, 0, 0, (nint)extra);
        Assert.Equal(
            new Launch("Loop", 64, 2 * 4 + 5 * (31 + 63), 31 + 63, 4 + 5 * 63),
            Assert.Single(StandInDriver.TakeLaunches()));
    }
}
