namespace TailIndex.Kernels.Gpu;

/// <summary>
/// The command's <c>auto</c> for a long job: it times calls on the processor and on a card, and goes on with the
/// faster. The card is made ready in the background, and has only as long as the processor would need. A call that it
/// fails is run again on the processor. Calls must come one at a time.
/// </summary>
/// <param name="processor">What starts the job, and finishes it if the card does not.</param>
/// <param name="prepare">Starts making a card ready for a sample. The result is null if there is none.</param>
/// <param name="tell">Takes notes for the user.</param>
/// <param name="clock">Times the calls.</param>
internal sealed class AutoBackend(
    Backend processor, Func<SampleIndex, Task<GpuBackend?>> prepare, Action<string> tell, TimeProvider clock) : Backend
{
    /// <summary>A smaller call says little of speed, and cannot fill a card. The processor takes it.</summary>
    public const int LeastPoints = 1 << 12;

    /// <summary>A card's first call also allocates its buffers, so it may take this many times as long.</summary>
    private const int FirstCallAllowance = 3;

    private readonly Lock _starting = new();
    private Task<GpuBackend?>? _preparation;
    private Stage _stage = Stage.Timing;
    private bool _cardHasRun, _cardHasWon;

    /// <summary>The seconds a point of the processor's latest call.</summary>
    private double _processorPace;

    /// <summary>Null unless the call under way is on the card.</summary>
    private CardCall? _call;

    public AutoBackend(Action<string> tell)
        : this(Auto, index => Task.Run(() => AutoChoice.Prepare(GpuBackend.Devices, index)), tell, TimeProvider.System)
    {
    }

    private enum Stage
    {
        /// <summary>The processor runs, and is timed once the card is ready.</summary>
        Timing,

        /// <summary>The card runs, against the clock.</summary>
        Trial,

        /// <summary>The card runs, for as long as it keeps ahead of the processor's pace.</summary>
        Card,

        /// <summary>The processor runs the rest.</summary>
        Processor,
    }

    public override string Name => "auto";

    internal override IBackendWorker CreateWorker(SampleIndex index)
    {
        lock (_starting) _preparation ??= prepare(index);
        return new Worker(this, processor.CreateWorker(index), index);
    }

    internal override void Run(long points, Action<Backend> call)
    {
        bool counts = points >= LeastPoints;
        if (counts && _stage is (Stage.Trial or Stage.Card) && TryOnCard(points, call)) return;

        // While kernels compile, the processor would seem slower than it is.
        Task<GpuBackend?>? ready = _preparation is { IsCompleted: true } ? _preparation : null;
        long start = clock.GetTimestamp();
        call(processor);
        if (!counts || _stage != Stage.Timing || ready is null) return;
        _processorPace = clock.GetElapsedTime(start).TotalSeconds / points;
        if (ready.IsFaulted) GiveUp($"Warning: {ready.Exception.InnerException!.Message} Running on the processor.");
        else _stage = ready.Result is null ? Stage.Processor : Stage.Trial;
    }

    private bool TryOnCard(long points, Action<Backend> call)
    {
        GpuBackend card = _preparation!.Result!;
        double processorSeconds = _processorPace * points;
        double allowed = _stage == Stage.Card
            ? double.PositiveInfinity
            : processorSeconds * (_cardHasRun ? 1 : FirstCallAllowance);
        var timed = new CardCall(card, clock, allowed);
        try
        {
            _call = timed;
            call(card);
        }
        catch (TimeoutException)
        {
            GiveUp(ProcessorWins(card));
            return false;
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // If the card was not to blame, the processor will meet the same fault, and that is not caught.
            GiveUp($"Warning: {card.Device} failed ({DeviceRuntime.Describe(failure)}). Finishing on the processor.");
            return false;
        }
        finally
        {
            _call = null;
        }
        Judge(card, isFaster: timed.Seconds < processorSeconds);
        return true;
    }

    private void Judge(GpuBackend card, bool isFaster)
    {
        if (isFaster && !_cardHasWon)
            tell($"Running on {card.Device}, which is faster. To stay on the processor, give --backend simd.");

        if (isFaster) (_stage, _cardHasWon) = (Stage.Card, true);
        // The card may have become busy, or the points harder for both. Timing the processor again will tell.
        else if (_stage == Stage.Card) _stage = Stage.Timing;
        else if (_cardHasRun) GiveUp(ProcessorWins(card));
        _cardHasRun = true;
    }

    private static string ProcessorWins(GpuBackend card) =>
        $"Running on the processor, which is faster than {card.Device} on this job.";

    private void GiveUp(string note)
    {
        _stage = Stage.Processor;
        tell(note);
    }

    /// <summary>A call on the card, which is stopped between launches once it has used up its time.</summary>
    private sealed class CardCall(GpuBackend card, TimeProvider clock, double allowedSeconds)
    {
        private readonly long _start = clock.GetTimestamp();

        public GpuBackend Card => card;

        public double Seconds => clock.GetElapsedTime(_start).TotalSeconds;

        public WorkMonitor Watch(WorkMonitor monitor) => new(
            points =>
            {
                monitor.Advance(points);
                if (points == 0 && Seconds > allowedSeconds) throw new TimeoutException();
            },
            CancellationToken.None);
    }

    /// <summary>Works wherever the call under way is.</summary>
    private sealed class Worker(AutoBackend owner, IBackendWorker onProcessor, SampleIndex index) : IBackendWorker
    {
        public void Count(Batch batch, int[] m, WorkMonitor monitor) => Choose(ref monitor).Count(batch, m, monitor);

        public void Sum(Batch batch, int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor) =>
            Choose(ref monitor).Sum(batch, k, coefficients, sums, monitor);

        public void Select(Batch batch, int[] k, IRankSink sink, WorkMonitor monitor) =>
            Choose(ref monitor).Select(batch, k, sink, monitor);

        private IBackendWorker Choose(ref WorkMonitor monitor)
        {
            if (owner._call is not { } call) return onProcessor;
            monitor = call.Watch(monitor);
            return call.Card.CreateWorker(index);
        }
    }
}
