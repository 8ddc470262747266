namespace TailIndex;

/// <summary>
/// What to estimate and how. A bandwidth or a number of neighbours is needed, and k or its fraction, unless the points
/// bring their own.
/// </summary>
public sealed record EstimateOptions : IWindowOptions
{
    private readonly ValueList<double> _bandwidth = new([]);
    private readonly ValueList<Estimator> _estimators = new([Estimator.Hill]);
    private readonly ValueList<RiskMeasure> _measures = new([]);
    private readonly ValueColumn<double> _time;

    /// <summary>h, the radius of the window: one value for all axes, or one for each.</summary>
    public IReadOnlyList<double> Bandwidth { get => _bandwidth.Items; init => _bandwidth = new(value); }

    /// <summary>
    /// Makes each window the smallest ball that holds this many observations, with all ties at its edge. The bandwidth,
    /// 1 by default, then only scales the axes, and the column <c>radius</c> gives the ball's size as a multiple of it.
    /// For the haversine metric the bandwidth plays no part, and the radius is in km.
    /// </summary>
    public int? Neighbors { get; init; }

    /// <summary>How many log-spacings to use. The (k+1)-th largest response of a window is its threshold.</summary>
    public int? K { get; init; }

    /// <summary>In place of <see cref="K"/>: each window of m observations uses k = ⌊fraction·m⌋.</summary>
    public double? KFraction { get; init; }

    /// <summary>The estimators, which share one selection. By default, Hill's.</summary>
    public IReadOnlyList<Estimator> Estimators { get => _estimators.Items; init => _estimators = new(value); }

    /// <summary>Quantiles, return levels, shortfalls and probabilities to extrapolate from each estimator.</summary>
    public IReadOnlyList<RiskMeasure> Measures { get => _measures.Items; init => _measures = new(value); }

    /// <summary>
    /// The time of each row of the sample, in any unit and order. With it, standard errors and intervals allow for runs
    /// of extremes, and the column <c>runs</c> counts each window's. They are NaN where there is only one run.
    /// </summary>
    public ReadOnlyMemory<double> Time { get => _time.Values; init => _time = new(value); }

    /// <summary>
    /// The second-order parameter that <see cref="Estimator.HZ"/> and <see cref="Estimator.Opt"/> assume; negative.
    /// <see cref="SecondOrder.EstimateRho"/> estimates it.
    /// </summary>
    public double Rho { get; init; } = -1;

    /// <summary>The confidence level of the intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// Makes intervals reach this many times as far, to allow for bias; at least 1. An automatic choice of h or k sets
    /// it, since the least squared error comes with a bias. Standard errors stay as they are.
    /// </summary>
    public double Widening { get; init; } = 1;

    /// <summary>
    /// Whether to report m where no result depends on it, as a fraction for k, measures and time do. Counting a window
    /// can cost more than its estimate.
    /// </summary>
    public bool CountWindow { get; init; } = true;

    /// <summary>Where the work runs.</summary>
    public Backend Backend { get; init; } = Backend.Auto;

    /// <summary>The most threads for a batch or grid; by default one per processor. It changes no bit.</summary>
    public int? Threads { get; init; }

    bool IWindowOptions.NeedsCount => CountWindow || Measures.Count > 0 || !Time.IsEmpty;

    bool IWindowOptions.NeedsRanks => !Time.IsEmpty || Estimators.Any(estimator => estimator is { HasWeights: false });
}
