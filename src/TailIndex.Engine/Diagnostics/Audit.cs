using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>Looks at a few of a job's windows for two faults that its intervals cannot show.</summary>
internal sealed class Audit
{
    private const int MostPoints = 100;

    /// <summary>A trend score that a Pareto tail passes once in 200 windows.</summary>
    private const double ClearTrend = 2.576;

    private readonly Sample _sample;
    private readonly EstimateOptions _options;
    private readonly PointList _points;

    public Audit(Sample sample, EstimateOptions options, Points points)
    {
        _sample = sample;
        _options = options with { Backend = Backend.Auto, Threads = 1, CountWindow = false };

        // One point from each of some equal runs, at random: a fixed stride could follow one line of a grid.
        int count = (int)Math.Min(points.Count, MostPoints);
        double[][] columns = [.. Enumerable.Range(0, points.Dimensions).Select(_ => new double[count])];
        var random = new SeededRandom(1);
        for (int i = 0; i < count; i++)
        {
            long point = Math.Min((long)((i + random.NextUniform()) * points.Count / count), points.Count - 1);
            for (int axis = 0; axis < columns.Length; axis++) points.Copy(axis, point, columns[axis].AsSpan(i, 1));
        }
        _points = new PointList([.. columns]);
    }

    /// <summary>
    /// The share of windows whose tail gets clearly lighter towards its end; 0 if none can be tested.
    /// </summary>
    public double ShareLighterThanPareto()
    {
        double[] trends = [.. new TailCheck(_sample, _options).Run(_points)["trend"].ToArray().Where(double.IsFinite)];
        return trends.Count(trend => trend > ClearTrend) / Math.Max(trends.Length, 1.0);
    }

    /// <summary>
    /// The share of windows whose threshold is tied, and so coarsely rounded that the estimate is uncertain by more
    /// than
    /// its standard error for that reason alone. Every log-excess moves with the threshold, by up to half a step.
    /// </summary>
    public double ShareCoarselyRounded()
    {
        if (!HasTies(_sample.Index.Ranking.Responses)) return 0;
        int estimated = 0, coarse = 0;
        WindowScan.Run(_sample, _options, _points, () => window =>
        {
            if (window.Status != PointStatus.Ok) return;
            int k = window.K, above = k - 1;
            double[] logs = window.Ranking.Logs;
            double threshold = logs[window.Ranks[k]], hill = 0;
            foreach (int rank in window.Ranks) hill += (logs[rank] - threshold) / k;
            while (above > 0 && logs[window.Ranks[above]] == threshold) above--;

            estimated++;
            if (above < k - 1 && (logs[window.Ranks[above]] - threshold) / 2 > hill / Math.Sqrt(k)) coarse++;
        });
        return coarse / Math.Max(estimated, 1.0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool HasTies(double[] descending)
    {
        for (int rank = 1; rank < descending.Length && descending[rank] > 0; rank++)
        {
            if (descending[rank] == descending[rank - 1]) return true;
        }
        return false;
    }
}
