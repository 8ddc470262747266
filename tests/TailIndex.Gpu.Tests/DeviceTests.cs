using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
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
        Assert.Null(AutoChoice.Among(cpus, 1000, 2));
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
            .. DeviceRuntime.Kernels.Skip(2).Select(kernel => Fake(kernel.Method.Name, open: () => new Faulty(kernel))),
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
        Assert.Same(best[1], AutoChoice.Among(best[1..], 1_000_000, 2));
        Assert.Same(best[2], AutoChoice.Among(best[1..], 100_000_000, 2));
        Assert.Null(AutoChoice.Among(best[3..], 1000, 2));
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

    /// <summary>A device on which one kernel takes the ball for slightly smaller than it is.</summary>
    private sealed class Faulty(DeviceKernel wrong) : Tenant(GpuBackend.Emulated.Runtime, Targets.Roomy)
    {
        public override void Launch(
            DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece) =>
            base.Launch(kernel, stream, threads, kernel == wrong ? sample with { Limit = 0.99 } : sample, piece);
    }
}
