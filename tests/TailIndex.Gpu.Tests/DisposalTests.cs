using System.Runtime.CompilerServices;
using ILGPU.Runtime;
using TailIndex.CudaStandIn;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>
/// What the collector does with a card's objects. An exception on its thread would end the process, and with it a job
/// that the processor had taken over.
/// </summary>
public sealed class DisposalTests : IDisposable
{
    private static readonly EstimateOptions Options = new() { Bandwidth = [0.5], K = 5, Threads = 1 };

    public void Dispose() => StandIn.Repair();

    [Fact]
    public void A_sample_gives_its_memory_back_when_it_is_collected()
    {
        DeviceRuntime card = StandIn.Open();
        long before = FreeMemory(card);
        Assert.InRange(before - Drop(() => FreeMemory(card, card.CopyOf(Jobs.Uniform(1000, 2).Index))), 48_000, 60_000);
        Assert.Equal(before, FreeMemory(card));
    }

    [Fact]
    public void A_buffer_that_grows_gives_back_the_smaller_one()
    {
        DeviceRuntime card = StandIn.Open();
        long before = FreeMemory(card);
        var array = new DeviceArray<byte>(card, card.Accelerator.DefaultStream);
        array.Reserve(1000);
        long grown = array.Reserve(2000).Length;
        Assert.Equal(before - grown, FreeMemory(card, array));
    }

    [Fact]
    public void So_does_a_card_that_is_refused()
    {
        DeviceRuntime card = StandIn.Open();
        long before = FreeMemory(card);

        // Enough for the self-test's sample, but not for its buffers.
        const long Free = 300_000;
        StandInDriver.Card.TakenByOthers = before - Free;
        Assert.Throws<PlatformNotSupportedException>(StandIn.Find().Open);
        Assert.Equal(Free, FreeMemory(card));
    }

    [Fact]
    public void Collecting_a_sample_after_its_card_has_failed_is_harmless()
    {
        GpuBackend backend = Target.Cuda.Open();
        AssertCollected(() =>
        {
            Sample sample = Jobs.Uniform(100, 2);
            Fail(backend, sample);
            return backend.Runtime.CopyOf(sample.Index);
        });
    }

    [Theory, InlineData("buffer"), InlineData("page lock"), InlineData("stream")]
    public void So_is_collecting_what_a_failed_card_could_not_make(string what)
    {
        GpuBackend backend = Target.Cuda.Open();
        (DeviceRuntime card, Sample sample) = (backend.Runtime, Jobs.Uniform(100, 2));
        AssertCollected(() =>
        {
            var array = new DeviceArray<int>(card, card.Accelerator.DefaultStream);
            Fail(backend, sample);
            Assert.ThrowsAny<AcceleratorException>(() =>
            {
                if (what == "buffer") array.Reserve(10);
                else if (what == "page lock") array.Stage(10);
                else card.Accelerator.CreateStream();
            });
            return array;
        });
        GC.KeepAlive(sample);
    }

    [Fact]
    public void So_is_collecting_a_card_that_failed_its_self_test()
    {
        StandIn.Reset();
        AssertCollected(() =>
        {
            GpuDevice device = StandIn.Find();
            StandInDriver.Card.LaunchesUntilFailure = 0;
            Assert.Contains("launch failure", Assert.Throws<PlatformNotSupportedException>(device.Open).Message);
            GpuBackend.Emulated.Runtime.Accelerator.Bind();
            return device;
        });
    }

    private static void Fail(GpuBackend backend, Sample sample)
    {
        var estimator = new TailEstimator(sample, Options with { Backend = backend });
        StandInDriver.Card.LaunchesUntilFailure = 0;
        Assert.Throws<IOException>(() => estimator.Estimate([0.5, 0.5]));
    }

    /// <summary>Collects all that <paramref name="make"/> leaves, on a thread that is not bound to the card.</summary>
    private static void AssertCollected(Func<object> make)
    {
        Collect();
        Drop(() => new Unbinder(new Emulator().Accelerator).ToString());
        Collect();
        WeakReference made = Drop(() => new WeakReference(make()));
        Collect();
        Assert.False(made.IsAlive);

        // The finalizers of another device go back to whatever their thread was left bound to.
        Drop(() => GpuBackend.Emulated.Runtime.Accelerator.AllocateRaw(1, 1).Length);
        Collect();
    }

    private static long FreeMemory(DeviceRuntime card, object? kept = null)
    {
        Collect();
        GC.KeepAlive(kept);
        return DeviceSearch.BudgetOf(card.Accelerator).Memory;
    }

    /// <summary>Runs code in a frame of its own, so that none of its objects stays on the caller's stack.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static T Drop<T>(Func<T> code) => code();

    /// <summary>Twice, since what a finalizer lets go of may have a finalizer too.</summary>
    private static void Collect()
    {
        for (int round = 0; round < 2; round++)
        {
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }
    }

    /// <summary>Leaves the finalizer's thread bound to no device, as it is in a new process.</summary>
    private sealed class Unbinder(Accelerator other)
    {
        ~Unbinder() => other.Dispose();
    }
}
