using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>
/// The sample as the model sees it. Rows are in descending order of response, with ties ordered by all else that is
/// known of them, so the user's order can change no bit.
/// </summary>
internal sealed class RiskRows
{
    /// <summary>
    /// Where at least this share of the responses is above the origin, the tail has all the room it needs.
    /// </summary>
    private const double AmplePositive = 0.35;

    public RiskRows(Sample sample, ReadOnlySpan<double> time, int seed, Workers workers)
    {
        Ranking ranking = sample.Index.Ranking;
        double[] times = new double[time.Length];
        for (int rank = 0; rank < times.Length; rank++) times[rank] = time[ranking.Rows[rank]];
        double[] flags = Array.ConvertAll(sample.Censoring?.ByRank ?? [], censored => censored ? 1.0 : 0);
        int[]? order = TieOrder(ranking.Responses, [.. sample.Index.Covariates, times, flags]);
        double[] InOrder(double[] column) => order is null || column.Length == 0 ? column : column.Pick(order);

        Responses = ranking.Responses;
        Time = InOrder(times);
        Censored = Array.ConvertAll(InOrder(flags), flag => flag > 0);
        Covariates = Array.ConvertAll(sample.Index.Covariates, InOrder);
        int[] axes = [.. Enumerable.Range(0, Covariates.Length)];
        Axes = workers.Map(axes, axis => new AxisScale(Covariates[axis], sample.Space.Geometry.Periods[axis]));
        Places = workers.Map(axes, axis => Array.ConvertAll(Covariates[axis], Axes[axis].Place));
        Scale = ResponseScale.For(Responses, Places);
        Folds = new Folds(Count, Time, seed);
        All = new RowSet(Places, Array.ConvertAll(Responses, Scale.Height), Folds.Blocks, Folds.OfRow, Folds.Count);
        Room = Math.Min(1, (Array.FindLastIndex(All.Heights, height => height > 0) + 1.0) / Count / AmplePositive);
    }

    public int Count => Responses.Length;

    /// <summary>Negated for the lower tail.</summary>
    public double[] Responses { get; }

    /// <summary>Empty if there is none.</summary>
    public double[] Time { get; }

    /// <summary>Empty if no row is.</summary>
    public bool[] Censored { get; }

    /// <summary>By axis of the geometry: the sphere has three.</summary>
    public double[][] Covariates { get; }

    public AxisScale[] Axes { get; }

    public double[][] Places { get; }

    public ResponseScale Scale { get; }

    public Folds Folds { get; }

    public RowSet All { get; }

    /// <summary>
    /// The factor, up to 1, by which every share of the rows shrinks to stay clear of a mass of zeros.
    /// </summary>
    public double Room { get; }

    /// <summary>The height beyond which nothing was seen: the largest if that is censored, and otherwise +∞.</summary>
    public double Cap => Censored is [true, ..] ? All.Heights[0] : double.PositiveInfinity;

    /// <summary>The axes that are not constant.</summary>
    public int[] Varying => [.. Enumerable.Range(0, Axes.Length).Where(axis => Axes[axis].MostKnots > 1)];

    /// <summary>The rows with ties ordered by the keys. Null if there are no ties.</summary>
    private static int[]? TieOrder(double[] responses, double[][] keys)
    {
        bool IsLikeNext(int i) => i >= 0 && i + 1 < responses.Length && responses[i] == responses[i + 1];
        int[] tied = [.. Enumerable.Range(0, responses.Length).Where(i => IsLikeNext(i - 1) || IsLikeNext(i))];
        if (tied.Length == 0) return null;
        int[] sorted = ColumnOperations.Sort(tied, [responses, .. keys.Where(key => key.Length > 0)]);
        int[] order = [.. Enumerable.Range(0, responses.Length)];
        for (int i = 0; i < tied.Length; i++) order[tied[i]] = sorted[i];
        return order;
    }
}
