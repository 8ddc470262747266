namespace TailIndex.Cli;

/// <summary>The engine's job, and the file that its sample came from.</summary>
internal sealed record Job(Data Data, EstimateJob Engine)
{
    public EstimateOptions Options => Engine.Options;

    public Points Points => Engine.Points;
}

/// <summary>The flags of <c>estimate</c>, <c>check</c> and <c>path</c> that make a <see cref="Job"/>.</summary>
internal sealed class JobFlags(JobKind kind)
{
    private readonly WindowFlags _window = new();
    private readonly PointFlags _points = new();
    private readonly EstimatorFlags _estimators = new(canEstimateRho: true);
    private readonly MeasureFlags _measures = new(prefix: "NAME_");
    private readonly TimeFlag _time = new("Standard errors and intervals then allow for runs of extremes.");
    private readonly Flag _widen = new("--widen", "F",
        "Make intervals reach F times as far, to allow for bias. Default: 1, or chosen along with h or k.");
    private readonly Option<bool> _noCount = Flag.Switch("--no-count",
        "Leave m empty when k is fixed. Counting a window can cost more than its estimate.");
    private readonly BackendFlags _backend = new();

    public DataFlags Data { get; } = new();

    public void AddTo(Command command)
    {
        Data.AddTo(command);
        if (kind == JobKind.Check) Data.HideCensoring();
        _window.AddTo(command);
        _points.AddTo(command);
        _estimators.AddTo(command);
        if (kind != JobKind.Check)
        {
            command.Add(_widen);
            _measures.AddTo(command);
            _time.AddTo(command);
        }
        _backend.AddTo(command);
        if (kind != JobKind.Path) command.Add(_noCount);
    }

    /// <summary>Checks every flag, reads the files, and runs the job of each group.</summary>
    public void Run(ParseResult flags, Terminal terminal, Results results, Action<Job> run)
    {
        EstimateOptions options = _window.Apply(flags, new() { CountWindow = !flags.GetValue(_noCount) }, Data);
        options = _backend.Apply(flags, _estimators.Apply(flags, options)) with
        {
            Measures = _measures.Parse(flags),
            Widening = _widen.Number(flags, factor => factor >= 1, "a number of at least 1") ?? options.Widening,
        };
        _points.Check(flags, Data);
        results.Produce(
            Data.Load(flags, terminal, _time.Column(flags)), data => run(Complete(flags, options, data, terminal)));
    }

    /// <summary>Has the engine choose what the flags leave out.</summary>
    private Job Complete(ParseResult flags, EstimateOptions options, Data data, Terminal terminal)
    {
        _measures.CheckRate(flags, data, terminal);
        options = options with { Time = TimeFlag.Values(data) };
        if (options.Time.IsEmpty && kind != JobKind.Check) TimeFlag.Suggest(data, terminal);
        Points? points = _points.Load(flags, data, terminal);

        EstimateJob job;
        using (ProgressBar bar = terminal.Progress("Tuning"))
            job = new(kind, data.Sample, options, points, _estimators.ChoosesRho(flags), bar, CancellationToken.None);
        terminal.TellChoices(job);
        if (kind == JobKind.Estimate) _backend.Settle(flags, job, data.Sample, terminal);
        return new Job(data, job);
    }
}
