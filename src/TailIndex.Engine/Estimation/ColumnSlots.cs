namespace TailIndex;

/// <summary>The columns of a value and of the ends of its interval.</summary>
internal readonly record struct IntervalSlots(int Value, int Lower, int Upper);

/// <summary>The columns of one estimator: γ, its standard error, and each risk measure.</summary>
internal sealed record EstimatorSlots(IntervalSlots Gamma, int StandardError, IntervalSlots[] Measures);

/// <summary>Names the columns of numbers of an estimate, and says which position each has.</summary>
/// <remarks>
/// The order is a promise to users: the threshold, each estimator, their measures, the runs, the radius.
/// </remarks>
internal sealed class ColumnSlots
{
    private readonly List<string> _names = [];
    private readonly HashSet<string> _taken = ["m", "k", "status"];

    public ColumnSlots(IReadOnlyList<Estimator> estimators, RiskMeasure[] measures, bool hasRuns, bool hasRadius)
    {
        Threshold = Add("threshold");
        Estimators = [.. estimators.Select(estimator => AddEstimator(estimator.Name, measures.Length))];
        foreach ((Estimator estimator, EstimatorSlots slots) in estimators.Zip(Estimators))
        {
            foreach ((int i, RiskMeasure measure) in measures.Index())
            {
                string name = $"{estimator}_{measure}";
                slots.Measures[i] = new(Add(name), Add($"{name}_lo"), Add($"{name}_hi"));
            }
        }
        Runs = hasRuns ? Add("runs") : null;
        Radius = hasRadius ? Add("radius") : null;
        Names = _names.AsReadOnly();
    }

    public IReadOnlyList<string> Names { get; }

    public int Threshold { get; }

    public EstimatorSlots[] Estimators { get; }

    public int? Runs { get; }

    public int? Radius { get; }

    /// <exception cref="ArgumentException">There is no such column.</exception>
    public static int PositionOf(string name, IReadOnlyList<string> columns)
    {
        for (int column = 0; column < columns.Count; column++)
        {
            if (columns[column] == name) return column;
        }
        throw Guard.Invalid($"There is no column {name}. The columns are {string.Join(", ", columns)}.");
    }

    private EstimatorSlots AddEstimator(string name, int measures)
    {
        (int value, int error) = (Add(name), Add($"{name}_se"));
        return new(new(value, Add($"{name}_lo"), Add($"{name}_hi")), error, new IntervalSlots[measures]);
    }

    private int Add(string name)
    {
        if (!_taken.Add(name))
            throw Guard.Invalid($"Two columns would be named {name}; give each estimator and measure only once.");
        _names.Add(name);
        return _names.Count - 1;
    }
}
