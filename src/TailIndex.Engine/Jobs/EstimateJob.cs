namespace TailIndex;

/// <summary>
/// An estimate from start to end. It chooses whichever of h, k and the points was left out, says what it chose, and
/// gives results with their findings. Every front end goes through it, so all choose alike and warn alike.
/// </summary>
/// <example>
/// <code>
/// var job = new EstimateJob(sample, new EstimateOptions());
/// EstimateTable map = job.Run();
/// foreach (Finding finding in map.Findings) Console.WriteLine(finding);
/// </code>
/// </example>
public sealed class EstimateJob
{
    private readonly Sample _sample;
    private readonly JobKind _kind;

    /// <summary>Makes the choices. Threads and the order of the rows change none of them.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="options">
    /// What to estimate. An h, a k or neighbours that it has are kept. The rest is chosen for its risk measures, or
    /// without any for γ.
    /// </param>
    /// <param name="points">Where; by default the grid of <see cref="Selection.GridFor"/>.</param>
    /// <param name="chooseRho">Whether to estimate ρ from the windows, in place of the options' own.</param>
    /// <param name="progress">Takes the share of the choosing that is done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the data allow no choice.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public EstimateJob(
        Sample sample,
        EstimateOptions options,
        Points? points = null,
        bool chooseRho = false,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
        : this(JobKind.Estimate, sample, options, points, chooseRho, progress, cancellation)
    {
    }

    internal EstimateJob(
        JobKind kind,
        Sample sample,
        EstimateOptions options,
        Points? points,
        bool chooseRho,
        IProgress<double>? progress,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(options);
        (_kind, _sample) = (kind, sample);
        Chosen = Missing(kind, options, points) | (chooseRho ? Choices.Rho : Choices.None);
        Points = points ?? Selection.ChooseGrid(sample, cancellation);
        if (Chosen.HasFlag(Choices.Bandwidth) || Chosen.HasFlag(Choices.K))
        {
            CriterionAt? goal = kind == JobKind.Check ? null : MeasureCriterion.For(sample, options, cancellation);
            Selection = Selection.RunFor(goal, sample, options, Points, null, progress, cancellation);
            if (kind == JobKind.Estimate && Selection.Options.Widening != options.Widening) Chosen |= Choices.Widening;
            options = kind switch
            {
                JobKind.Path => options with { Bandwidth = Selection.Best.Bandwidth },
                JobKind.Check => Selection.Options with { Widening = options.Widening },
                _ => Selection.Options,
            };
        }
        Options = chooseRho ? options with { Rho = SecondOrder.EstimateRho(sample, options, cancellation) } : options;
    }

    /// <summary>The options, completed. Given to a <see cref="TailEstimator"/> they reproduce the results.</summary>
    public EstimateOptions Options { get; private set; }

    /// <summary>The points that were given, or the grid that was chosen.</summary>
    public Points Points { get; }

    /// <summary>What the job chose.</summary>
    public Choices Chosen { get; }

    /// <summary>
    /// Reasons to doubt the choices or the results. They need no run, and are looked for when first read.
    /// </summary>
    public IReadOnlyList<Finding> Findings => field ??= [.. ChoiceFindings, .. ResultFindings];

    /// <summary>Null if h and k were given.</summary>
    internal Selection? Selection { get; }

    /// <summary>Those of the findings that concern the choices.</summary>
    internal IEnumerable<Finding> ChoiceFindings => Selection?.ChoiceFindings(ofK: _kind != JobKind.Path) ?? [];

    /// <summary>Serves the job slice by slice.</summary>
    internal TailEstimator Estimator => field ??= new TailEstimator(_sample, Options);

    private IEnumerable<Finding> ResultFindings =>
        _kind == JobKind.Estimate ? Estimator.Findings(Points) : DataFindings.FillValues(_sample);

    /// <summary>Estimates at the job's points.</summary>
    /// <param name="destination">The table to fill, from its first row; by default a new one.</param>
    /// <param name="progress">Takes the share done, from 0 to 1, on any of the threads but one call at a time.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <returns>The table, with a row for each point and with the job's <see cref="Findings"/>.</returns>
    /// <exception cref="ArgumentException">An option is out of range, or the points do not fit the sample.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public EstimateTable Run(
        EstimateTable? destination = null, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        EstimateTable table = Estimator.Estimate(Points, destination, progress, cancellation);
        Lazy<IReadOnlyList<Finding>> ofResults = table.PendingFindings!;
        table.PendingFindings = new(() => [.. ChoiceFindings, .. ofResults.Value]);
        return table;
    }

    /// <summary>Moves a job that has not yet run to another backend.</summary>
    internal void MoveTo(Backend backend) => Options = Options with { Backend = backend };

    private static Choices Missing(JobKind kind, EstimateOptions options, Points? points)
    {
        var list = points?.Whole as PointList;
        bool hasH = options.Bandwidth.Count > 0 || options.Neighbors is not null || list is { Bandwidth.Length: > 0 };
        bool hasK = kind == JobKind.Path
            || (options.K ?? options.KFraction) is not null || list is { K.IsEmpty: false };
        return (hasH ? 0 : Choices.Bandwidth) | (hasK ? 0 : Choices.K) | (points is null ? Choices.Points : 0);
    }
}

/// <summary>What an <see cref="EstimateJob"/> chose because it was left out.</summary>
[Flags]
public enum Choices
{
    /// <summary>Everything was given.</summary>
    None = 0,

    /// <summary>h.</summary>
    Bandwidth = 1,

    /// <summary>k, or its fraction.</summary>
    K = 2,

    /// <summary>ρ.</summary>
    Rho = 4,

    /// <summary>The grid.</summary>
    Points = 8,

    /// <summary>The widening of intervals that goes with a chosen h or k.</summary>
    Widening = 16,
}

/// <summary>What a job's windows are for. A path needs no k, and only an estimate has results to doubt.</summary>
internal enum JobKind
{
    Estimate,
    Check,
    Path,
}
