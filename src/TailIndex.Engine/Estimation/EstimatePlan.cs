namespace TailIndex;

/// <summary>The checked estimators of a job, and the columns that they fill. Threads share it.</summary>
internal sealed class EstimatePlan
{
    /// <summary>Where k varies, a warm-up stops here: each thread then holds about a megabyte.</summary>
    private const int LargestPreparedK = 10_000;

    public EstimatePlan(EstimateOptions options, Sample sample)
        : this(options, sample.Count, sample.Options.Tail, sample.Censoring)
    {
    }

    /// <param name="options">The estimators, ρ, level, measures and time.</param>
    /// <param name="n">The size of the sample.</param>
    /// <param name="tail">The sample's tail. Risk measures need it, for their sign.</param>
    /// <param name="censoring">The sample's censored responses, if any.</param>
    public EstimatePlan(EstimateOptions options, int n, Tail tail, Censoring? censoring = null)
    {
        Estimators = [.. options.Estimators];
        Measures = [.. options.Measures];
        if (Estimators.Length == 0) throw Guard.Invalid($"At least one estimator is needed.");
        foreach (Estimator estimator in Estimators) ArgumentNullException.ThrowIfNull(estimator, nameof(options));
        foreach (RiskMeasure measure in Measures) ArgumentNullException.ThrowIfNull(measure, nameof(options));
        if (Array.Find(Measures, measure => measure.Kind == RiskKind.ReturnPeriod) is { } period)
            throw Guard.Invalid($"Only a risk model gives the return period {period}; ask for the level's chance.");
        Estimator? unweighted = Array.Find(Estimators, estimator => !estimator.HasWeights);
        if (censoring is not null && unweighted is not null)
            throw Guard.Invalid($"The {unweighted} estimator cannot allow for censored responses. Use hill.");

        (IsLowerTail, Censoring, Widening) = (tail == Tail.Lower, censoring, options.Widening);
        if (!(Widening >= 1 && double.IsFinite(Widening)))
            throw Guard.Invalid($"The widening of intervals must be at least 1, but is {Widening}.");
        Summed = [.. Estimators.Select(estimator => WeightingOf(estimator.HasWeights ? estimator : Estimator.Hill))];
        if (censoring is not null) EqualWeights = WeightingOf(Estimator.Hill);
        if (!options.Time.IsEmpty) Timeline = new Timeline(options.Time.Span, n);
        (NeedsVariances, NeedsRanks) = (unweighted is not null, Timeline is not null || censoring is not null);
        if (NeedsVariances || NeedsRanks || Measures.Length > 0) Critical = new CriticalValues(options.Level);
        Slots = new ColumnSlots(Estimators, Measures, Timeline is not null, options.Neighbors is not null);

        // Weights that cannot serve a fixed k are refused now, rather than in the middle of a job.
        if (options.K is int k && k < n) Array.ForEach(Summed, weighting => weighting.At(k));

        Weighting WeightingOf(Estimator estimator) => new(estimator, options.Rho, options.Level, Widening);
    }

    public Estimator[] Estimators { get; }

    /// <summary>By estimator. Hill's holds the place of one without weights, whose model fills its columns.</summary>
    public Weighting[] Summed { get; }

    public RiskMeasure[] Measures { get; }

    public bool IsLowerTail { get; }

    /// <inheritdoc cref="EstimateOptions.Widening"/>
    public double Widening { get; }

    /// <summary>Null unless errors allow for runs.</summary>
    public Timeline? Timeline { get; }

    /// <summary>Null unless responses are censored.</summary>
    public Censoring? Censoring { get; }

    /// <summary>Gives the intervals of a censored sample, and is null for others.</summary>
    public Weighting? EqualWeights { get; }

    /// <summary>Whether a model needs the variance of each window's log-excesses, or else its ranks.</summary>
    public bool NeedsVariances { get; }

    /// <summary>Whether sums are not enough, so that each window's ranks take a second pass of the backend.</summary>
    public bool NeedsRanks { get; }

    /// <summary>Null unless there is work for a <see cref="BatchInference"/>.</summary>
    public CriticalValues? Critical { get; }

    public ColumnSlots Slots { get; }

    public IReadOnlyList<string> Columns => Slots.Names;

    public MeasureColumns ColumnsOf(RiskMeasure measure, Estimator? estimator)
    {
        ArgumentNullException.ThrowIfNull(measure);
        int ofEstimator = estimator is null ? 0 : Array.IndexOf(Estimators, estimator);
        int ofMeasure = Array.IndexOf(Measures, measure);
        return ofEstimator < 0 ? throw Guard.Invalid($"The options do not ask for the estimator {estimator}.")
            : ofMeasure < 0 ? throw Guard.Invalid($"The options do not ask for the measure {measure}.")
            : new(Slots.Estimators[ofEstimator].Measures[ofMeasure]);
    }

    /// <summary>Refuses room for one point's values, unless it is empty or fits the columns.</summary>
    public void CheckRoom(Span<double> values)
    {
        if (!values.IsEmpty && values.Length != Columns.Count)
            throw Guard.Invalid($"There is room for {values.Length} values, but there are {Columns.Count} columns.");
    }

    /// <summary>Works out the weights at each k that a rule may meet in n rows. Returns the largest, or 1.</summary>
    public int PrepareFor(WindowRule rule, int n)
    {
        int largest = rule.KFraction is double fraction
            ? Math.Clamp(WindowRule.KOf(fraction, n), 1, LargestPreparedK)
            : rule.K < n ? rule.K.Value : 1;
        for (int k = 1; k <= largest; k++)
        {
            // Censoring lowers the k of an interval. The user's own weights would take O(k) time for each k.
            EqualWeights?.At(k);
            foreach (Weighting weighting in rule.KFraction is null ? [] : Summed)
            {
                if (weighting.Separable is not null) weighting.At(k);
            }
        }
        return largest;
    }
}
