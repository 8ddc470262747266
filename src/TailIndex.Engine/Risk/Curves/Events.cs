using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>
/// The extremal index θ: events per exceedance, where a run of exceedances is one event. A level that a share p of the
/// rows exceeds has θ·p events a row. Runs shorten as the level rises, so θ is counted at several levels.
/// </summary>
internal sealed class Events
{
    /// <summary>
    /// θ is counted no higher than where there are so many events, and is taken to stay as it is there.
    /// </summary>
    private const int LeastEvents = 20;

    /// <summary>An event ends after a pause of this share of the mean time between events.</summary>
    private const double Pause = 0.08;

    /// <summary>With a higher share of moments in excess, runs merge and cannot be counted.</summary>
    private const double MostBusy = 0.25;

    /// <summary>Both rise: the depth of the chance of an exceedance, and that of an event.</summary>
    private readonly double[] _exceedanceDepths, _eventDepths;

    private Events(List<(int Exceedances, double Events)> counts, double n)
    {
        _exceedanceDepths = [.. counts.Select(count => DepthScale.Of(count.Exceedances / n)).Reverse()];
        _eventDepths = [.. counts.Select(count => DepthScale.Of(count.Events / n)).Reverse()];
        Error = Math.Sqrt((1 - counts[0].Events / counts[0].Exceedances) / counts[0].Events);
    }

    /// <summary>The standard error of log θ at the highest level, for runs of geometric length.</summary>
    public double Error { get; }

    /// <summary>Null if the times are too coarse, or the rows too few, to show runs.</summary>
    /// <param name="sample">With a time.</param>
    /// <param name="over">The axis that is averaged over.</param>
    /// <param name="averaged">The table without it.</param>
    public static Events? Count(RiskRows sample, int over, CurveTable averaged)
    {
        int[] moments = Moments(sample, over).Pick(ResponseSort.Descending(Rarity(sample, averaged), sign: 1));
        int length = moments.Max() + 1;
        List<(int Exceedances, double Events)> counts = [];
        for (int k = LeastEvents; k <= MostBusy * length; k += k / 3)
        {
            int[] exceedances = moments[..k];
            Array.Sort(exceedances);
            double events = Math.Min(CountEvents(exceedances, length), k);
            if (counts.Count == 0 ? events >= LeastEvents : events > counts[^1].Events) counts.Add((k, events));
        }
        return counts.Count == 0 ? null : new(counts, sample.Count);
    }

    public double ExceedanceDepth(double eventDepth) => Convert(_eventDepths, _exceedanceDepths, eventDepth);

    public double EventDepth(double exceedanceDepth) => Convert(_exceedanceDepths, _eventDepths, exceedanceDepth);

    private static double Convert(double[] from, double[] to, double depth) =>
        Polyline.At(from, to, depth) + (depth - Math.Clamp(depth, from[0], from[^1]));

    /// <summary>The number of events among exceedances at the given ascending moments, out of so many.</summary>
    private static double CountEvents(int[] moments, int length)
    {
        // The pause and the count depend on each other. Both move one way, so this ends.
        for (int events = moments.Length; ;)
        {
            double pause = Math.Max(1, Math.Floor(Pause * length / events));
            int found = 1 + Enumerable.Range(1, moments.Length - 1).Count(i => moments[i] - moments[i - 1] > pause);
            // Separate events fall within a pause of each other by chance, and these are put back.
            if (found >= events) return found / (1 - Math.Min(pause * found / length, 0.5));
            events = found;
        }
    }

    /// <summary>By row, the depth of its response among those with the same remaining covariates.</summary>
    private static double[] Rarity(RiskRows sample, CurveTable averaged)
    {
        if (averaged.Lattice.Size == 1) return sample.All.Heights;
        int[] nearest = averaged.Lattice.Nearest(sample.Places, sample.Count);
        return [.. sample.All.Heights.Select((height, row) =>
            Math.Clamp(DepthScale.Reaching(averaged.Whole(nearest[row]), height), -100, 100))];
    }

    /// <summary>
    /// Numbers the rows in order of time. Where rows share times, each set of the remaining covariates is a series of
    /// its own, such as a station; and a periodic axis, such as the day, orders the rows of one time, such as a year.
    /// </summary>
    private static int[] Moments(RiskRows sample, int over)
    {
        int[] moments = Number([sample.Time]);
        if (moments.Max() >= sample.Count / 1.5) return moments;
        double[][] within = sample.Axes[over].IsPeriodic ? [sample.Covariates[over]] : [];
        return Number([.. sample.Covariates.Where((_, axis) => axis != over), sample.Time, .. within]);
    }

    /// <summary>By row, how many distinct sets of keys come before its own.</summary>
    private static int[] Number(double[][] keys)
    {
        int[] order = ColumnOperations.Sort([.. Enumerable.Range(0, keys[0].Length)], keys);
        int[] numbers = new int[order.Length];
        for (int i = 1; i < order.Length; i++)
        {
            bool isNew = false;
            foreach (double[] key in keys) isNew |= key[order[i]] != key[order[i - 1]];
            numbers[order[i]] = numbers[order[i - 1]] + (isNew ? 1 : 0);
        }
        return numbers;
    }
}
