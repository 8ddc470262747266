namespace TailIndex.Cli;

/// <summary>Data, complete options and points: all that is needed to visit windows.</summary>
internal sealed record Job(Data Data, EstimateOptions Options, Points Points)
{
    public bool BandwidthWasChosen { get; init; }

    public bool KWasChosen { get; init; }
}

/// <summary>The flags of <c>estimate</c> that make a <see cref="Job"/>.</summary>
/// <param name="hasIntervals">Whether the command reports intervals, and so takes risk measures and a time.</param>
internal sealed class JobFlags(bool hasIntervals = true)
{
    private readonly WindowFlags _window = new();
    private readonly PointFlags _points = new();
    private readonly EstimatorFlags _estimators = new(canEstimateRho: true);
    private readonly InferenceFlags _inference = new();
    private readonly BackendFlags _backend = new();

    public DataFlags Data { get; } = new();

    public void AddTo(Command command)
    {
        Data.AddTo(command);
        _window.AddTo(command);
        _points.AddTo(command);
        _estimators.AddTo(command);
        if (hasIntervals) _inference.AddTo(command);
        _backend.AddTo(command);
    }

    /// <summary>Checks every flag, then reads the files and fills in what the flags leave out.</summary>
    public Job Load(ParseResult flags, Terminal terminal, bool needsK = true)
    {
        EstimateOptions options = _window.Apply(flags, new EstimateOptions(), Data);
        options = _estimators.Apply(flags, options);
        options = _inference.Apply(flags, options);
        options = _backend.Apply(flags, options);
        _points.Check(flags, Data);

        Data data = Data.Load(flags, terminal, _inference.TimeColumn(flags));
        options = _inference.WithTime(flags, options, data, terminal);
        Job job = Defaults.Complete(data, options, _points.Load(flags, data, terminal), needsK, terminal);
        return _backend.Settle(flags, _estimators.WithRho(flags, job, terminal), terminal);
    }
}
