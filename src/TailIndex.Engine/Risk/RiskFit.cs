namespace TailIndex.Risk;

/// <summary>
/// All of a risk model that does not depend on the measures. Its constructor is the method in outline.
/// </summary>
internal sealed class RiskFit
{
    /// <summary>Fewer rows, or fewer uncensored ones, leave no tail to fit once a fold is held out.</summary>
    private const int FewestRows = 30;

    public RiskFit(Sample sample, RiskOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        Check(sample, options);
        (Sample, Over, Threads) = (sample, options.Over, options.Threads ?? Environment.ProcessorCount);
        var workers = new Workers(Threads, cancellation);

        Rows = new RiskRows(sample, options.Time.Span, options.Seed, workers);
        var complete = Completion.Of(Rows, cancellation);
        progress?.Report(0.1);
        Blend blend = Blend.Fit(Rows, complete, workers, progress.Part(0.1, 0.8));
        progress?.Report(0.9);
        (Completed, Table) = (complete.Rows, CurveTable.Of(Rows, blend, workers));

        CurveTable answers = Table;
        if (Over is int over)
        {
            answers = Averaging.Over(over, Table, Rows, workers);
            Events = Rows.Time.Length > 0 ? Events.Count(Rows, over, answers) : null;
        }
        var margins = new Margins(answers, Rows.All, options.Level, blend.RunEffect);
        Bands = new Bands(answers, margins, lowest: Rows.All.Heights[^1]);
        cancellation.ThrowIfCancellationRequested();
        Support = new Support(Rows, sample.Space.IsSphere, Over);
        NormalScore = new CriticalValues(options.Level).Normal;
    }

    public Sample Sample { get; }

    public int? Over { get; }

    public int Threads { get; }

    public RiskRows Rows { get; }

    /// <summary>The rows, with censored responses drawn from the tail.</summary>
    public RowSet Completed { get; }

    /// <summary>In all the covariates, also where one is averaged over.</summary>
    public CurveTable Table { get; }

    public Bands Bands { get; }

    /// <summary>Null unless runs count as events.</summary>
    public Events? Events { get; }

    public Support Support { get; }

    /// <summary>How many standard errors an interval reaches.</summary>
    public double NormalScore { get; }

    /// <summary>1, or −1 for the lower tail, which is fitted as the upper tail of −Y.</summary>
    public double Sign => Sample.Options.Tail == Tail.Lower ? -1 : 1;

    /// <summary>The height of a response in the user's sign; out of reach if nothing can pass it.</summary>
    public double HeightOf(double response) =>
        Rows.Scale.Height(Sign * response) is var height && height < Rows.Scale.Ceiling ? height : double.MaxValue;

    private static void Check(Sample sample, RiskOptions options)
    {
        Guard.Share(options.Level, "The confidence level");
        if (options.Threads < 1) throw Guard.Invalid($"There must be at least 1 thread, not {options.Threads}.");
        if (options.Time.Length is > 0 and int times && times != sample.Count)
            throw Guard.Invalid($"There are {times} times, but the sample has {sample.Count} rows.");
        Guard.Finite(options.Time.Span, "the time");
        if (options.Over is int over && (over < 0 || over >= sample.Dimensions))
            throw Guard.Invalid($"There is no covariate {over} to average over; the last is {sample.Dimensions - 1}.");
        if (options.Over is not null && sample.Space.IsSphere)
            throw Guard.Invalid($"On the sphere, neither latitude nor longitude can be averaged over.");

        double[] responses = sample.Index.Ranking.Responses;
        int known = sample.Count - (sample.Censoring?.ByRank.Count(censored => censored) ?? 0);
        if (known < FewestRows)
        {
            string kind = known < sample.Count ? "uncensored rows" : "rows";
            throw Guard.Invalid($"A risk model needs at least {FewestRows} {kind}, but there are {known}.");
        }
        if (responses[0] == responses[^1])
            throw Guard.Invalid($"Every value of {sample.NameOf(sample.Dimensions)} is the same, so it has no tail.");
        foreach ((int column, double[] values) in sample.Index.Covariates.Append(responses).Index())
        {
            if (double.IsFinite(4 * (values.Max() - values.Min()))) continue;
            string name = sample.NameOf(Math.Min(column, sample.Dimensions));
            throw Guard.Invalid($"The values of {name} are too far apart to subtract; one may mark a missing value.");
        }
    }
}
