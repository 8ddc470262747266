namespace TailIndex;

/// <summary>The checked estimators of a job, and the columns that they fill. Threads share it.</summary>
internal sealed class EstimatePlan
{
    /// <summary>Column 0 is the threshold. Each estimator then has four: γ, its standard error, and its interval.</summary>
    public const int ColumnsPerEstimator = 4;

    /// <param name="options">The estimators, ρ and level.</param>
    /// <param name="n">The size of the sample.</param>
    public EstimatePlan(EstimateOptions options, int n)
    {
        if (options.Estimators.Count == 0) throw Check.Invalid($"At least one estimator is needed.");
        Weightings = [.. options.Estimators.Select(estimator => new Weighting(estimator, options.Rho, options.Level))];

        List<string> columns = ["threshold"];
        foreach (Estimator estimator in options.Estimators)
            columns.AddRange(estimator.Name, $"{estimator.Name}_se", $"{estimator.Name}_lo", $"{estimator.Name}_hi");
        HashSet<string> taken = ["m", "k", "status"];
        if (columns.Find(column => !taken.Add(column)) is string repeated)
            throw Check.Invalid($"Two columns would be named {repeated}; give each estimator once, under a name of its own.");
        Columns = columns.AsReadOnly();

        // Weights that cannot serve a fixed k are refused now, rather than in the middle of a job.
        if (options.K is int k && k < n) Array.ForEach(Weightings, weighting => weighting.At(k));
    }

    public Weighting[] Weightings { get; }

    public IReadOnlyList<string> Columns { get; }
}
