namespace TailIndex;

/// <summary>The checked estimators of a job, and the columns that they fill. Threads share it.</summary>
/// <remarks>
/// The columns are the threshold; four for each estimator (γ, its standard error and its interval); three for each
/// estimator and risk measure (the value and its interval); and then the runs and the radius, where they apply.
/// </remarks>
internal sealed class EstimatePlan
{
    public const int ColumnsPerEstimator = 4, ColumnsPerMeasure = 3;

    /// <param name="options">The estimators, ρ, level, measures and time.</param>
    /// <param name="n">The size of the sample.</param>
    /// <param name="tail">The sample's tail. Risk measures need it, for their sign.</param>
    public EstimatePlan(EstimateOptions options, int n, Tail tail)
    {
        List<Estimator> estimators = [.. options.Estimators];
        if (estimators.Count == 0) throw Guard.Invalid($"At least one estimator is needed.");
        Moment = estimators.IndexOf(Estimator.Moment);
        Summed = [.. estimators.Select(estimator =>
            new Weighting(estimator == Estimator.Moment ? Estimator.Hill : estimator, options.Rho, options.Level))];
        Measures = [.. options.Measures];
        foreach (RiskMeasure measure in Measures) ArgumentNullException.ThrowIfNull(measure, nameof(options));
        IsLowerTail = tail == Tail.Lower;
        if (!options.Time.IsEmpty) Timeline = new Timeline(options.Time.Span, n);
        if (Moment >= 0 || Measures.Length > 0 || Timeline is not null) Critical = new CriticalValues(options.Level);

        List<string> columns = ["threshold"];
        foreach (Estimator estimator in estimators)
            columns.AddRange(estimator.Name, $"{estimator.Name}_se", $"{estimator.Name}_lo", $"{estimator.Name}_hi");
        foreach (Estimator estimator in estimators)
        {
            foreach (RiskMeasure measure in Measures)
                columns.AddRange($"{estimator}_{measure}", $"{estimator}_{measure}_lo", $"{estimator}_{measure}_hi");
        }
        RunsColumn = Append(columns, "runs", Timeline is not null);
        RadiusColumn = Append(columns, "radius", options.Neighbors is not null);
        HashSet<string> taken = ["m", "k", "status"];
        if (columns.Find(column => !taken.Add(column)) is string repeated)
            throw Guard.Invalid($"Two columns would be named {repeated}; give each estimator and measure only once.");
        Columns = columns.AsReadOnly();

        // Weights that cannot serve a fixed k are refused now, rather than in the middle of a job.
        if (options.K is int k && k < n) Array.ForEach(Summed, weighting => weighting.At(k));
    }

    /// <summary>By estimator. Hill's holds the place of the moment estimator, whose columns are filled later.</summary>
    public Weighting[] Summed { get; }

    /// <summary>The position of the moment estimator, or −1.</summary>
    public int Moment { get; }

    public RiskMeasure[] Measures { get; }

    public bool IsLowerTail { get; }

    /// <summary>Null unless errors allow for runs.</summary>
    public Timeline? Timeline { get; }

    /// <summary>Null unless there is work for a <see cref="BatchInference"/>.</summary>
    public CriticalValues? Critical { get; }

    public IReadOnlyList<string> Columns { get; }

    public int FirstMeasureColumn => ColumnOf(Summed.Length);

    /// <summary>−1 if there is none.</summary>
    public int RunsColumn { get; }

    /// <summary>−1 if there is none.</summary>
    public int RadiusColumn { get; }

    /// <summary>The first of an estimator's own columns.</summary>
    public static int ColumnOf(int estimator) => 1 + ColumnsPerEstimator * estimator;

    private static int Append(List<string> columns, string name, bool wanted)
    {
        if (wanted) columns.Add(name);
        return wanted ? columns.Count - 1 : -1;
    }
}
