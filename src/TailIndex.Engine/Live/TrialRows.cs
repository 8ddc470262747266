using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Made-up rows in a live sample's space, to take a warm-up down the paths that real ones will.</summary>
internal sealed class TrialRows
{
    /// <summary>Enough for the indexer to merge, and for a segment to expire in part.</summary>
    private const int FewestRows = 20 * PageLayout.Rows;

    /// <summary>A threshold so low lies below any level whose chance is asked for.</summary>
    private const double Smallest = 1e-30;

    private readonly LiveSample _few, _many;
    private readonly PointList _largest;

    public TrialRows(LiveSample like, WindowRule rule, int largestK)
    {
        Point = new double[like.Dimensions];
        Points = PointDraw.List(Point);
        _largest = rule.KFraction is null ? Points : new([.. Point.Select(x => new[] { x })], k: new[] { largestK });

        // Measures are worked out only where p < k/m, so one window is hardly larger than k.
        int fewest = Math.Max(largestK + 2, rule.Neighbors ?? 0);
        (_few, _many) = (Fill(like, fewest), Fill(like, Math.Max(fewest, FewestRows)));
    }

    /// <summary>Where all the rows are.</summary>
    public double[] Point { get; }

    /// <summary>That point alone.</summary>
    public PointList Points { get; }

    public void Exercise(LiveWindow worker)
    {
        foreach (LiveSample sample in (LiveSample[])[_few, _many])
        {
            using PinnedRows pinned = sample.Store.Pin();
            worker.Estimate(pinned.Rows, _largest, 0, worker.OwnRow);
            worker.Estimate(pinned.Rows, Point);
        }
    }

    private LiveSample Fill(LiveSample like, int rows)
    {
        var sample = new LiveSample(like.Dimensions, like.Limits with { Keep = rows }, like.Options);
        double sign = like.Options.Tail == Tail.Lower ? -1 : 1;
        double[] time = like.Limits.MaxAge is null ? [] : [0];
        var random = new SeededRandom(1);
        for (int row = 0; row < rows; row++)
            sample.Append(Point, sign * Smallest / Math.Sqrt(random.NextUniform()), time is [] ? null : 0);

        double[] last = [like.Options.Cap ?? sign * Smallest];
        sample.AppendMany([.. Point.Select(x => new[] { x })], last, time);
        if (time is not []) sample.AdvanceTo(0);
        sample.Store.WaitForIndexing();
        return sample;
    }
}
