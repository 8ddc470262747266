namespace TailIndex;

/// <summary>The findings of a live estimator, for a caller who asks again and again. Threads may share it.</summary>
/// <param name="estimator">Whose findings.</param>
/// <param name="points">Where; null for all over the sample.</param>
internal sealed class RecentFindings(LiveEstimator estimator, Points? points)
{
    /// <summary>
    /// Findings cost a snapshot. Renewed when this share of the rows has changed, they add a fixed cost to each row.
    /// </summary>
    private const double ChangeForRenewal = 0.25;

    private volatile Look _last = new(Appended: 0, Kept: 0, []);

    /// <summary>The last that were found, unless enough rows have come or expired since.</summary>
    public IReadOnlyList<Finding> Get(CancellationToken cancellation = default)
    {
        Look last = _last;
        (long appended, int kept) = estimator.Sample.Tally();
        if (Math.Max(appended - last.Appended, Math.Abs(kept - last.Kept)) > ChangeForRenewal * last.Kept)
            _last = last = new(appended, kept, estimator.Findings(points, cancellation));
        return last.Findings;
    }

    private sealed record Look(long Appended, int Kept, IReadOnlyList<Finding> Findings);
}
