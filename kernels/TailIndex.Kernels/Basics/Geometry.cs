namespace TailIndex.Kernels;

internal enum Norm
{
    Euclidean,
    Chebyshev,
    Manhattan,
}

/// <summary>The space that kernels see. The engine maps the sphere onto three Euclidean axes.</summary>
/// <remarks>
/// The ball test is this sequence of operations, with no fused multiply-add, on every path. On each axis in order,
/// gap = |x − t|, then gap = min(period − gap, gap), then u = gap · scale. The terms u² (Euclidean) or u are added
/// (or, for Chebyshev, maximised), and the observation is inside if the result is at most <see cref="Limit"/>.
/// Rounding is monotone, so the same operations on the corners of a box bound the test exactly: pruning needs no
/// margin, and cannot disagree with it.
/// </remarks>
internal sealed class Geometry(Norm norm, double[] periods)
{
    /// <summary>The radius in units of h. The slack keeps 0.4 − 0.3 inside h = 0.1.</summary>
    public const double Radius = 1 + 1e-9;

    public Norm Norm { get; } = norm;

    /// <summary>
    /// By axis; +∞ where the axis is not periodic. Coordinates on a periodic axis lie in [0, period].
    /// </summary>
    public double[] Periods { get; } = periods;

    public int Axes => Periods.Length;

    public bool IsPeriodic { get; } = Array.Exists(periods, double.IsFinite);

    public double Limit => Norm == Norm.Euclidean ? Radius * Radius : Radius;
}
