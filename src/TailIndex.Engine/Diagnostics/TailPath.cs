namespace TailIndex;

/// <summary>
/// Every estimator at every k, at one point: the curve that shows where a choice of k is safe. It is safe to call from
/// many threads at once.
/// </summary>
/// <remarks>
/// One selection serves the whole path. The paper's four estimators then take O(K) time; a user's weights, which may
/// change at will with k, take O(K²).
/// </remarks>
public sealed class TailPath
{
    private readonly Sample _sample;
    private readonly EstimateOptions _options;
    private readonly PathPlan _plan;

    /// <summary>Checks the options and prepares the weights.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="options">Its k, or fraction, is the largest k of a path; with neither, paths run to m − 1.</param>
    /// <exception cref="ArgumentException">An option is out of range, or does not fit the sample.</exception>
    public TailPath(Sample sample, EstimateOptions options)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(options);
        _sample = sample;
        _options = options with
        {
            Bandwidth = [.. options.Bandwidth],
            K = options.K is null && options.KFraction is null ? sample.Count : options.K,
        };
        var rule = new WindowRule(_options, sample.Censoring);
        rule.CheckSample(sample);
        _plan = new PathPlan(new EstimatePlan(options, sample), rule);
        if (sample.Censoring is { HasSeveralLimits: true })
            _options = _options with { K = sample.Count, KFraction = null, CountWindow = true };
    }

    /// <summary>Those of <see cref="TailEstimator.Columns"/>, then <c>spacing</c>: C(k) = k·log(Z(k)/Z(k+1)).</summary>
    public IReadOnlyList<string> Columns => _plan.Columns;

    /// <summary>The path at a point.</summary>
    /// <param name="point">One coordinate per covariate.</param>
    /// <returns>
    /// A row for each k from 1 to the largest, or to m − 1 if that is less. A point with no such k gets one row, whose
    /// status says why.
    /// </returns>
    /// <exception cref="ArgumentException">The point does not fit the sample, or the options lack h.</exception>
    public EstimateTable At(ReadOnlySpan<double> point) =>
        Trace(PointDraw.List(point.ToArray()), CancellationToken.None);

    /// <summary>The same for points that are one, for a front end that can be interrupted.</summary>
    internal EstimateTable Trace(Points point, CancellationToken cancellation)
    {
        EstimateTable? path = null;
        WindowVisitor trace = window => path = _plan.Trace(window, cancellation);
        WindowScan.Run(_sample, _options, point, () => trace, progress: null, cancellation);
        return path!;
    }
}
