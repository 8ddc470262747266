using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>A backend's worker and radius search over live rows. Its batches are of one point.</summary>
internal interface ILiveWorker : IBackendWorker, IRadiusSearch
{
    /// <summary>What the ranks of the last selection stand for.</summary>
    Ranking Ranking { get; }

    /// <summary>Comes before the calls for each point.</summary>
    /// <param name="rows">They must stay pinned until the last of those calls.</param>
    /// <param name="likelyK">The k that a count should collect for on its way, or 0.</param>
    void Begin(in LiveRows rows, int likelyK);
}

/// <summary>
/// A live sample has no ranks, so the worker ranks each window's largest responses by themselves. Its sums are formed
/// as those of a fixed sample are, and do not depend on how the rows happen to be indexed.
/// </summary>
internal sealed unsafe class LiveWorker<TLanes, TVector, TShape>(Geometry geometry, int neighbors) : ILiveWorker
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly LargestValues<TLanes, TVector> _best = new();
    private readonly PinnedBuffer<double> _point = new(3 * geometry.Axes);
    private LiveRows _rows;
    private int _likelyK;
    private bool _isCollected;

    public Ranking Ranking { get; } = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(in LiveRows rows, int likelyK)
    {
        int stored = 0;
        foreach (Segment segment in rows.Segments) stored += rows.StoredIn(segment);
        (_rows, _likelyK, _isCollected) = (rows, likelyK < stored ? likelyK : 0, false);
        Ranking.Count = stored;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(Batch batch, int[] m, WorkMonitor monitor) => m[0] = Search(batch, _likelyK, counts: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(Batch batch, int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor)
    {
        if (k[0] == 0) return;
        Collect(batch, k[0]);
        if (_best.Count <= k[0])
        {
            (sums.Status[0], sums.Threshold[0]) = (PointStatus.TooFewPoints, double.NaN);
            return;
        }

        bool isPlain = coefficients.StartsWithOnes && k[0] < LogSums.MostTerms;
        if (!isPlain || coefficients.Series > 1) _best.Sort();
        var responses = new ReadOnlySpan<double>(_best.Values, _best.Count);
        sums.Threshold[0] = responses[^1];
        bool isTied = responses.IndexOfAnyExcept(responses[^1]) < 0;
        sums.Status[0] = Ranking.StatusOf(isTied ? responses[^1] : double.PositiveInfinity, responses[^1]);
        if (sums.Status[0] != PointStatus.Ok) return;

        Ranking.Refill(responses);
        fixed (double* logs = Ranking.Logs)
        {
            if (isPlain) WritePlainSums(logs, k[0], sums);
            for (int series = isPlain ? 1 : 0; series < coefficients.Series; series++)
            {
                int start = coefficients.Offset(k[0]) + series * coefficients.Stride(k[0]);
                ref double row = ref coefficients.Values[start];
                sums.Sums[series * sums.Capacity] = SpacingSum<TLanes, TVector>.Dot(logs, ref row, k[0]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Select(Batch batch, int[] k, IRankSink sink, WorkMonitor monitor)
    {
        if (k[0] == 0) return;
        Collect(batch, k[0]);
        _best.Sort();
        Ranking.Refill(new(_best.Values, _best.Count));
        sink.Accept(0, Ranking.Rows.AsSpan(0, _best.Count));
    }

    public void Run(Batch batch, double[] radii, int[] m, WorkMonitor monitor)
    {
        var search = new NeighborSearch<TLanes, TVector, TShape>(_rows, PointOf(batch), _best);
        (radii[0], m[0]) = (neighbors <= Ranking.Count ? search.Run(neighbors) : 1, -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WritePlainSums(double* logs, int k, WindowSums sums)
    {
        bool withSquares = sums.Variances is not null;
        LogSums<Lanes1, double> all = default, least = LogSums<Lanes1, double>.Of(logs[k], withSquares);
        LogSums<TLanes, TVector>.AddTo(ref all, logs, k, withSquares);
        sums.Sums[0] = all.ExcessOver(least, k);
        if (withSquares) sums.Variances![0] = LogSums.Variance(all, least, k, k);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Collect(Batch batch, int k)
    {
        if (!_isCollected || _best.Wanted != k + 1) Search(batch, k, counts: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(Batch batch, int k, bool counts)
    {
        _best.Begin(k == 0 ? 0 : k + 1);
        _isCollected = true;
        return new WindowSearch<TLanes, TVector, TShape>(_rows, PointOf(batch), _best, counts).Run();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Region PointOf(Batch batch)
    {
        int axes = geometry.Axes;
        double* centre = _point.Start, scales = centre + axes, periods = scales + axes;
        for (int axis = 0; axis < axes; axis++)
        {
            (centre[axis], scales[axis]) = (batch.Coordinates[axis][0], batch.Scales[axis][0]);
            periods[axis] = geometry.Periods[axis];
        }
        return new(centre, centre, scales, periods, axes);
    }
}
