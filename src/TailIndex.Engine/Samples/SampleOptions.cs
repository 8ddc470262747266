namespace TailIndex;

/// <summary>What a <see cref="Sample"/> must know before it is indexed.</summary>
public sealed record SampleOptions
{
    private readonly ValueList<double> _periods = new([]);
    private readonly ValueColumn<bool> _censored;
    private readonly ValueList<string> _names = new([]);

    /// <summary>How distance is measured.</summary>
    public Metric Metric { get; init; }

    /// <summary>One length per covariate, with 0 for those that are not periodic; or empty if none is.</summary>
    public IReadOnlyList<double> Periods { get => _periods.Items; init => _periods = new(value); }

    /// <summary>Which tail to estimate.</summary>
    public Tail Tail { get; init; }

    /// <summary>
    /// A timeout or policy limit. A response at or beyond it is censored: it is only known to have reached the cap.
    /// </summary>
    public double? Cap { get; init; }

    /// <summary>For each row, whether its response is censored, where limits differ between rows; or empty.</summary>
    public ReadOnlyMemory<bool> Censored { get => _censored.Values; init => _censored = new(value); }

    /// <summary>What findings call each covariate and then the response; or empty.</summary>
    public IReadOnlyList<string> Names { get => _names.Items; init => _names = new(value); }
}

/// <summary>
/// The shape of a window. Each coordinate difference is divided by its axis's h before the norm is taken.
/// </summary>
public enum Metric
{
    /// <summary>An ellipsoid.</summary>
    Euclidean = 0,

    /// <summary>A box.</summary>
    Chebyshev = 1,

    /// <summary>A diamond.</summary>
    Manhattan = 2,

    /// <summary>
    /// A cap on the Earth: latitude then longitude in degrees, and h in km on a sphere of 6371.0088 km.
    /// </summary>
    Haversine = 3,
}

/// <summary>A side of the response's distribution.</summary>
public enum Tail
{
    /// <summary>The largest responses.</summary>
    Upper = 0,

    /// <summary>The upper tail of −Y. Thresholds are reported on that negated scale.</summary>
    Lower = 1,
}
