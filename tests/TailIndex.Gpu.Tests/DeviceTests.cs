using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using TailIndex.Kernels;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

public class DeviceTests
{
    [Fact]
    public void A_pocl_cpu_is_listed_and_refused()
    {
        Pocl.Open();
        GpuDevice[] cpus = [.. GpuBackend.Devices.Where(device => device.Problem == "it is not a GPU")];
        Assert.NotEmpty(cpus);
        Assert.All(cpus, cpu =>
            Assert.Contains(cpu.Name, Assert.Throws<PlatformNotSupportedException>(cpu.Open).Message));
        Assert.Null(AutoChoice.Prepare(cpus, Jobs.Uniform(100, 2).Index));
    }

    [Theory]
    [InlineData(CLDeviceType.CL_DEVICE_TYPE_GPU, true, true, null)]
    [InlineData(CLDeviceType.CL_DEVICE_TYPE_GPU | CLDeviceType.CL_DEVICE_TYPE_DEFAULT, true, true, null)]
    [InlineData(CLDeviceType.CL_DEVICE_TYPE_CPU, true, true, "it is not a GPU")]
    [InlineData(CLDeviceType.CL_DEVICE_TYPE_CPU | CLDeviceType.CL_DEVICE_TYPE_GPU, true, true, "it is not a GPU")]
    [InlineData(CLDeviceType.CL_DEVICE_TYPE_GPU, false, true, "it has no double precision")]
    [InlineData(CLDeviceType.CL_DEVICE_TYPE_GPU, true, false,
        "its driver lacks the generic address space of OpenCL 2.0")]
    public void An_opencl_device_must_be_a_gpu_with_doubles(
        CLDeviceType type, bool doubles, bool generic, string? problem) =>
        Assert.Equal(
            problem, DeviceSearch.ProblemOf(type, new CLCapabilityContext(false, doubles, generic, true, false)));

    [Fact]
    public void With_no_usable_gpu_the_error_says_what_was_looked_for_and_names_each_refusal()
    {
        string message = Assert.Throws<PlatformNotSupportedException>(() => GpuBackend.Open([])).Message;
        Assert.Matches("CUDA.*OpenCL.*double precision.*No driver offers any device", message);

        GpuDevice[] devices =
        [
            Fake("Single", problem: "it has no double precision"),
            Fake("Busy", open: () => throw new CLException(CLError.CL_OUT_OF_RESOURCES)),
            .. Targets.KernelsOf(SelfTest.Plane)
                .Select(kernel => Fake(kernel.Method.Name, open: () => new Faulty(kernel))),
        ];
        message = Assert.Throws<PlatformNotSupportedException>(() => GpuBackend.Open(devices)).Message;
        Assert.Contains("Single (OpenCL) cannot be used: it has no double precision.", message);
        Assert.Contains("Busy (OpenCL) cannot be used: it failed to start (CL_OUT_OF_RESOURCES).", message);
        Assert.All(devices[2..], device => Assert.Contains($"{device} cannot be used: its results", message));
    }

    [Fact]
    public void A_drivers_error_in_a_job_is_named()
    {
        var options = new EstimateOptions { Bandwidth = [0.5], K = 5, Backend = new Exhausted().Backend };
        var estimator = new TailEstimator(Jobs.Uniform(100, 2), options);
        Assert.Contains("CL_OUT_OF_RESOURCES", Assert.Throws<IOException>(() => estimator.Estimate([0, 0])).Message);
    }

    [Fact]
    public void The_first_device_that_works_is_opened_once()
    {
        GpuDevice[] devices =
            [Fake("Single", problem: "it has no double precision"), Fake("Good", api: "CUDA"), Fake("Spare")];
        GpuBackend backend = GpuBackend.Open(devices);
        Assert.Equal("gpu-cuda", backend.Name);
        Assert.Same(backend, devices[1].Open());
    }

    [Fact]
    public void Cards_come_before_integrated_graphics_and_cuda_before_opencl()
    {
        GpuDevice[] best =
        [
            Fake("large", "CUDA", 16), Fake("small", "CUDA", 4), Fake("card", gibibytes: 32),
            Fake("integrated", gibibytes: 64, integrated: true), Fake("refused", "CUDA", 80, "it is too new"),
        ];
        Assert.Equal(best, DeviceSearch.InOrderOfChoice(best.Reverse()));
        Assert.Same(best[0].Open(), AutoChoice.Prepare(best, Jobs.Uniform(100, 2).Index));
        Assert.Null(AutoChoice.Prepare(best[3..], Jobs.Uniform(100, 2).Index));
    }

    [Fact]
    public void Auto_passes_over_a_card_that_has_no_room()
    {
        GpuDevice[] cards = [Fake("full", open: () => Target.Emulator.Open(new Budget(1 << 20)).Runtime), Fake("idle")];
        Assert.Same(cards[1].Open(), AutoChoice.Prepare(cards, Jobs.Uniform(20_000, 2).Index));
    }

    [Fact]
    public void The_kernels_of_another_shape_are_tested_before_they_serve()
    {
        Sample line = Jobs.Uniform(100, 1);
        GpuBackend backend = Fake("Odd", open: () => new Faulty(KernelSet.For(line.Index.Geometry).Count)).Open();
        var estimator = new TailEstimator(line, new() { Bandwidth = [0.5], K = 5, Backend = backend });
        Assert.StartsWith(
            "Odd (OpenCL) cannot be used: its results",
            Assert.Throws<PlatformNotSupportedException>(() => estimator.Estimate([0.5])).Message);
    }

    [Fact]
    public void The_self_test_passes_on_every_shape() => Assert.All(
        from norm in Enum.GetValues<Norm>()
        from axes in Enumerable.Range(1, 4)
        from period in new[] { 7, double.PositiveInfinity }
        select new Geometry(norm, [.. Enumerable.Repeat(period, axes)]),
        geometry => Assert.True(SelfTest.Passes(GpuBackend.Emulated.Runtime, geometry)));

    [Fact]
    public void An_opencl_budget_has_the_devices_largest_allocation()
    {
        Budget budget = DeviceSearch.BudgetOf(Pocl.Open().Accelerator);
        Assert.InRange(budget.LargestBuffer, 128 << 20, budget.Memory - 1);
    }

    [Theory]
    [InlineData(1_000_000, 200, 1, false)]
    [InlineData(100_000_000, 200, 2, true)]
    [InlineData(100_000_000, 200, 64, false)]
    [InlineData(2_000_000, 10_000, 2, true)]
    [InlineData(2_000_000, int.MaxValue, 2, false)]
    [InlineData(1_000_000_000, null, 8, true)]
    public void Auto_looks_for_a_gpu_only_for_long_jobs(long points, int? k, int threads, bool looks) =>
        Assert.Equal(looks, AutoChoice.IsWorthLooking(points, k, rows: 1_000_000, threads));

    [Fact]
    public void Auto_allows_for_the_processors_folding() =>
        Assert.False(AutoChoice.IsWorthLooking(2_000_000, 10_000, rows: 1_000_000, threads: 2, folds: true));

    private static GpuDevice Fake(
        string name,
        string api = "OpenCL",
        long gibibytes = 8,
        string? problem = null,
        bool integrated = false,
        Func<DeviceRuntime>? open = null) =>
        new(name, api, gibibytes << 30, problem, integrated, open ?? (() => Target.Emulator.Open().Runtime));

    private sealed class Exhausted() : Tenant(GpuBackend.Emulated.Runtime, Targets.Roomy)
    {
        public override void Launch(
            DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece) =>
            throw new CLException(CLError.CL_OUT_OF_RESOURCES);
    }

    /// <summary>A device on which one kernel is slightly wrong.</summary>
    private sealed class Faulty(DeviceKernel wrong) : Tenant(GpuBackend.Emulated.Runtime, Targets.Roomy)
    {
        public override void Launch(
            DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece)
        {
            // Those that walk the tree take the ball for smaller than it is. The others lose some threads.
            bool shrinks = kernel == wrong && threads == piece.RegionCount;
            if (kernel == wrong && !shrinks) threads = threads / 16 + 1;
            base.Launch(kernel, stream, threads, shrinks ? sample with { Limit = 0.5 } : sample, piece);
        }
    }
}
