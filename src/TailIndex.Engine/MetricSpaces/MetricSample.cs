using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Observations whose covariates are of any type with a distance: curves, texts, nodes of a river network. It is
/// immutable as long as the covariates are, serves any bandwidth and k, and may be used from many threads.
/// </summary>
/// <typeparam name="T">The type of a covariate, and of a point.</typeparam>
public sealed class MetricSample<T>
{
    /// <summary>Indexes a sample, with at most 17 distances per observation.</summary>
    /// <param name="covariates">One per response.</param>
    /// <param name="response">Y. Zeros, negative values and ties are allowed.</param>
    /// <param name="distance">Symmetric and not negative. It is called from several threads.</param>
    /// <param name="tail">Which tail to estimate.</param>
    /// <param name="triangleInequality">
    /// Whether d(a, c) ≤ d(a, b) + d(b, c) always holds, which lets a search skip most distances. Give false for
    /// others, such as time warping; every distance is then computed.
    /// </param>
    /// <exception cref="ArgumentException">
    /// The data are empty, uneven or not finite, a distance is negative or NaN, or the inequality is seen to fail.
    /// </exception>
    public MetricSample(
        IReadOnlyList<T> covariates,
        ReadOnlySpan<double> response,
        Func<T, T, double> distance,
        Tail tail = Tail.Upper,
        bool triangleInequality = true)
    {
        ArgumentNullException.ThrowIfNull(covariates);
        ArgumentNullException.ThrowIfNull(distance);
        if (covariates.Count != response.Length)
            throw Guard.Invalid($"There are {covariates.Count} covariates, but {response.Length} responses.");
        (Ranking, Tail) = (Sample.Rank(response, tail), tail);
        Index = new LandmarkIndex<T>(covariates, Ranking.Rows, distance, triangleInequality);
    }

    /// <summary>The number of observations, n.</summary>
    public int Count => Ranking.Count;

    internal Ranking Ranking { get; }

    internal Tail Tail { get; }

    internal LandmarkIndex<T> Index { get; }
}
