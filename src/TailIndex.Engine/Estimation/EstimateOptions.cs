namespace TailIndex;

/// <summary>What to estimate and how. A bandwidth is needed, and k or its fraction, unless the points bring their own.</summary>
public sealed record EstimateOptions
{
    /// <summary>h, the radius of the window: one value for all axes, or one for each.</summary>
    public IReadOnlyList<double> Bandwidth { get; init; } = [];

    /// <summary>How many log-spacings to use. The (k+1)-th largest response of a window is its threshold.</summary>
    public int? K { get; init; }

    /// <summary>In place of <see cref="K"/>: each window of m observations uses k = ⌊fraction·m⌋.</summary>
    public double? KFraction { get; init; }

    /// <summary>The estimators, which share one selection. By default, Hill's.</summary>
    public IReadOnlyList<Estimator> Estimators { get; init; } = [Estimator.Hill];

    /// <summary>The second-order parameter that <see cref="Estimator.HZ"/> and <see cref="Estimator.Opt"/> assume; negative.</summary>
    public double Rho { get; init; } = -1;

    /// <summary>The confidence level of the intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Whether to report m where k does not depend on it. Counting a window can cost more than its estimate.</summary>
    public bool CountWindow { get; init; } = true;

    /// <summary>Where the work runs.</summary>
    public Backend Backend { get; init; } = Backend.Auto;

    /// <summary>The most threads for a batch or grid; by default one per processor. It changes no bit of any result.</summary>
    public int? Threads { get; init; }
}
