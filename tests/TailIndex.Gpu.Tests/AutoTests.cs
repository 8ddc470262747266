using ILGPU.Runtime;
using TailIndex.CudaStandIn;
using TailIndex.Kernels;
using TailIndex.Kernels.Gpu;

namespace TailIndex.Gpu.Tests;

/// <summary>
/// The trial of <c>auto</c>, on the stand-in's card. The clock is the test's own: a call on the processor takes a
/// second, and a launch what the test says.
/// </summary>
public sealed class AutoTests : IDisposable
{
    private static readonly Sample Data = Jobs.Uniform(3000, 2);
    private static readonly Grid Slice = Jobs.Square(64);

    private static readonly EstimateOptions Options =
        new() { Bandwidth = [0.06], K = 8, Estimators = [Estimator.Hill, Estimator.Zipf], Threads = 2 };

    private static readonly EstimateTable Expected = new TailEstimator(Data, Options).Estimate(Slice);

    private readonly Clock _clock = new();
    private readonly List<string> _notes = [];
    private readonly TaskCompletionSource<GpuBackend?> _preparation = new();
    private readonly TimedCard _card;
    private readonly TimedProcessor _processor;
    private readonly TailEstimator _estimator;

    public AutoTests()
    {
        (_card, _processor) = (new(_clock), new(_clock));
        var auto = new AutoBackend(_processor, _ => _preparation.Task, _notes.Add, _clock);
        _estimator = new TailEstimator(Data, Options with { Backend = auto });
        _estimator.Estimate([0.5, 0.5]);
    }

    public void Dispose() => StandIn.Repair();

    [Fact]
    public void The_processor_works_until_the_card_is_ready_and_a_faster_card_takes_the_rest()
    {
        Assert.Equal("PP", Run(2));
        Ready();
        Assert.Equal("PCCC", Run(4));
        Assert.Matches("^Running on Stand-in .* faster", Assert.Single(_notes));
    }

    [Fact]
    public void A_card_that_is_a_little_slower_gets_a_second_call_and_no_third()
    {
        Ready();
        _card.LaunchSeconds = 0.15;
        Assert.Equal("PCBPP", Run(5));
        Assert.StartsWith("Running on the processor, which is faster", Assert.Single(_notes));
    }

    [Fact]
    public void A_card_that_is_much_slower_is_stopped_within_its_first_call()
    {
        Ready();
        _card.LaunchSeconds = 100;
        Assert.Equal("PBP", Run(3));
        Assert.InRange(_card.Launches, 1, 6);
    }

    [Fact]
    public void A_card_that_becomes_busy_loses_the_job_and_one_that_recovers_keeps_it()
    {
        Ready();
        Assert.Equal("PC", Run(2));
        _card.LaunchSeconds = 1;
        Assert.Equal("CP", Run(2));
        _card.LaunchSeconds = 0;
        Assert.Equal("CC", Run(2));
        _card.LaunchSeconds = 1;
        Assert.Equal("CPBP", Run(4));
        Assert.Equal(2, _notes.Count);
    }

    [Theory, InlineData(0), InlineData(5), InlineData(9), InlineData(12)]
    public void After_a_launch_fails_the_processor_finishes_with_the_same_result(int launches)
    {
        Ready();
        Assert.Equal("PC", Run(2));
        StandInDriver.Card.LaunchesUntilFailure = launches;
        Assert.Equal("BP", Run(2));
        Assert.Equal(
            "Warning: Stand-in (CUDA) failed (unspecified launch failure). Finishing on the processor.", _notes[^1]);
    }

    [Fact]
    public void So_it_does_when_another_program_takes_the_memory()
    {
        Ready();
        Assert.Equal("P", Run(1));
        StandInDriver.Card.TakenByOthers = StandInDriver.Card.Memory;
        Assert.Equal("PP", Run(2));
        Assert.Contains("failed (out of memory)", Assert.Single(_notes));
    }

    [Fact]
    public void A_card_that_cannot_be_made_ready_is_named_and_no_card_is_no_news()
    {
        _preparation.SetException(new PlatformNotSupportedException("It cannot be used."));
        Assert.Equal("PP", Run(2));
        Assert.Equal("Warning: It cannot be used. Running on the processor.", Assert.Single(_notes));

        var auto = new AutoBackend(_processor, _ => Task.FromResult<GpuBackend?>(null), _notes.Add, _clock);
        for (int call = 0; call < 3; call++) Jobs.AssertAgree(Data, Options, Slice, auto);
        Assert.Single(_notes);
    }

    [Fact]
    public void Small_calls_stay_on_the_processor_and_cancelling_is_no_failure()
    {
        Ready();
        Assert.Equal("PC", Run(2));
        int launches = _card.Launches;
        _estimator.Estimate(Jobs.Square(10));
        _estimator.Estimate([0.5, 0.5]);
        Assert.Equal(launches, _card.Launches);

        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            _estimator.Estimate(Slice, null, new Reports(stop.Cancel), stop.Token));
        Assert.Equal("C", Run(1));
    }

    private void Ready()
    {
        var backend = new GpuBackend("test", _card, new GpuDevice("Stand-in", "CUDA", 0, null, false, () => _card));
        backend.CreateWorker(Data.Index);
        _card.Launches = 0;
        Targets.Keep(_card);
        _preparation.SetResult(backend);
    }

    /// <summary>Says where each call ran: on the Processor, the Card, or Both. Every result must be right.</summary>
    private string Run(int calls) => string.Concat(Enumerable.Range(0, calls).Select(_ =>
    {
        (int launches, int points, var progress) = (_card.Launches, _processor.Points, new Reports(() => { }));
        Jobs.AssertAgree(Expected, _estimator.Estimate(Slice, null, progress));
        Assert.Equal(progress.Shares.Distinct().Order(), progress.Shares);
        return _card.Launches == launches ? 'P' : _processor.Points == points ? 'C' : 'B';
    }));

    private sealed class Clock : TimeProvider
    {
        private long _ticks;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => _ticks;

        public void Pass(double seconds) => Interlocked.Add(ref _ticks, TimeSpan.FromSeconds(seconds).Ticks);
    }

    private sealed class TimedCard(Clock clock) : Tenant(StandIn.Open(), Targets.Roomy)
    {
        public double LaunchSeconds { get; set; }

        public int Launches { get; set; }

        public override void Launch(
            DeviceKernel kernel, AcceleratorStream stream, int threads, in SampleViews sample, in PieceViews piece)
        {
            Launches++;
            clock.Pass(LaunchSeconds);
            base.Launch(kernel, stream, threads, sample, piece);
        }
    }

    private sealed class TimedProcessor(Clock clock) : Backend
    {
        private int _points;

        public int Points => _points;

        public override string Name => "timed";

        internal override IBackendWorker CreateWorker(SampleIndex index) => new Worker(this, Auto.CreateWorker(index));

        private void Take(int points)
        {
            Interlocked.Add(ref _points, points);
            clock.Pass((double)points / Slice.Count);
        }

        private sealed class Worker(TimedProcessor owner, IBackendWorker inner) : IBackendWorker
        {
            public void Count(Batch batch, int[] m, WorkMonitor monitor) => inner.Count(batch, m, monitor);

            public void Sum(Batch batch, int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor)
            {
                owner.Take(batch.Count);
                inner.Sum(batch, k, coefficients, sums, monitor);
            }

            public void Select(Batch batch, int[] k, IRankSink sink, WorkMonitor monitor) =>
                inner.Select(batch, k, sink, monitor);
        }
    }
}
