namespace TailIndex;

/// <summary>
/// How a <see cref="Selection"/> scores pairs (h, k), and among which. Empty lists get sensible candidates.
/// </summary>
public sealed record SelectionOptions
{
    private readonly ValueList<IReadOnlyList<double>> _bandwidths = new([]);
    private readonly ValueList<int> _k = new([]);
    private readonly ValueList<double> _kFractions = new([]);

    /// <summary>The score.</summary>
    public SelectionRule Rule { get; init; }

    /// <summary>Candidates for h, each with one value for all axes or one for each.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Bandwidths
    {
        get => _bandwidths.Items;
        init => _bandwidths = new(value);
    }

    /// <summary>Candidates for k.</summary>
    public IReadOnlyList<int> K { get => _k.Items; init => _k = new(value); }

    /// <summary>In place of <see cref="K"/>: candidates for k as a fraction of m.</summary>
    public IReadOnlyList<double> KFractions { get => _kFractions.Items; init => _kFractions = new(value); }
}

/// <summary>A way to score a pair (h, k). Lower is better.</summary>
public enum SelectionRule
{
    /// <summary>
    /// The estimated mean squared error of the first estimator over the points (of Hill's, in place of the moment
    /// estimator or the user's own). A point without an estimate costs 2γ², and a pair cannot win if it serves fewer
    /// than half as many points as another.
    /// </summary>
    Mse = 0,

    /// <summary>
    /// Gardes and Girard's: the largest |Hill − Zipf| over the points. A point whose window is empty, too small or
    /// tied has no estimate, and only the pairs with the fewest such points can win.
    /// </summary>
    HillZipf = 1,
}
