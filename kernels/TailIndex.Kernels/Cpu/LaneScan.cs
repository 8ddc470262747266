using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Forms the sums of a tile's points from its folded list, with a point in each lane.</summary>
/// <remarks>
/// <para>
/// A folded list is so short that a scan for each point would spend its time starting and stopping. Here vectors of
/// points read it together. Its head comes before every point's threshold, and each adds up its own hits there. In the
/// rest most candidates are inside every window, so running totals serve for them, and only the rim is tested: each
/// miss there moves a point's threshold on by one.
/// </para>
/// <para>
/// The rare point that needs more, because the list ends too soon or its tail may be tied, goes to the
/// <see cref="PointScan{TLanes, TVector, TShape}"/>.
/// </para>
/// </remarks>
internal sealed unsafe class LaneScan<TLanes, TVector, TShape>(
    SampleIndex index, Tiling tiling, PointScan<TLanes, TVector, TShape> oneByOne)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>Counts in lanes start from this, as <see cref="ILanes{TVector}.TallyAtMost"/> needs.</summary>
    private const double CountBase = 1.5 * (1L << 52);

    // The columns of a tile. Up to three coordinates come first, then as many scales.
    private const int Stride = PointColumns.Stride, Scales = 3 * Stride, K = 6 * Stride, Last = 7 * Stride;
    private const int Sums = 8 * Stride;

    private readonly PinnedBuffer<double> _columns = PinnedBuffer<double>.Zeroed(Sums + LogSums.Parts * Stride);
    private readonly PinnedBuffer<int> _positions = new(Stride), _left = new(Stride);

    /// <summary>The parts of the list's logarithms, and their running totals, in columns like the list's own.</summary>
    private PinnedBuffer<double> _parts, _totals;

    /// <summary>The places in the list, beyond its head, of the candidates that some window may miss.</summary>
    private PinnedBuffer<int> _rim;
    private int _head, _rimLength;
    private int[]? _k;

    public static bool IsSupported => TLanes.Count > 1 && TShape.Axes <= 3;

    /// <summary>Takes up a batch. Without <paramref name="k"/>, every point has the batch's largest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(Batch batch, int[]? k)
    {
        _k = k;
        int most = Math.Min(batch.Count, PointColumns.MostPoints);
        _columns.Span.Slice(K, most).Fill(batch.LargestK);
        for (int axis = 0; axis < TShape.Axes; axis++)
            _columns.Span.Slice(Scales + axis * Stride, most).Fill(batch.Scales[axis][0]);
    }

    /// <summary>Writes the sums of a tile of at most <see cref="PointColumns.MostPoints"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan<TSquares>(Tile tile, WindowSums sums, CandidateList<TLanes, TVector, TShape> list)
        where TSquares : struct, IConstant<bool>
    {
        int count = tile.Count, left;
        tiling.Arrangement.Unpack(tile, new(_columns.Start, _columns.Start + Scales, _positions.Start));
        Load(count, sums);
        do
        {
            Prepare<TSquares>(tile, list);
            ReadList<TSquares>(count, list);
            left = Write<TSquares>(count, sums, list, out bool endsTooSoon);
            if (!endsTooSoon) break;
        }
        while (list.TryExtend(tile.LargestK));

        double* records = left > 0 ? tiling.Points(tile) : null;
        foreach (int point in _left.Span[..left]) oneByOne.Scan(records + point * tiling.RecordLength, 1, list);
    }

    /// <summary>Fetches the points' own k, and has the places of their results load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(int count, WindowSums sums)
    {
        int* positions = _positions.Start;
        (double[] thresholds, double[] excesses, PointStatus[] statuses) = (sums.Threshold, sums.Sums, sums.Status);
        for (int i = 0; i < count; i += 4)
        {
            Prefetch.Item(thresholds, positions[i]);
            Prefetch.Item(excesses, positions[i]);
            Prefetch.Item(statuses, positions[i]);
        }
        if (_k is not int[] k) return;
        double* lanes = _columns.Start + K;
        for (int i = 0; i < count; i++) lanes[i] = k[positions[i]];
    }

    /// <summary>Cuts the logarithms into parts, and beyond the head lists the rim and totals the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare<TSquares>(Tile tile, CandidateList<TLanes, TVector, TShape> list)
        where TSquares : struct, IConstant<bool>
    {
        nint stride = list.Stride, count = list.Count;
        if (stride > _rim.Length)
            (_parts, _totals, _rim) = (new(LogSums.Parts * stride), new(LogSums.Parts * stride), new(stride));
        nint head = _head = Math.Min(tile.LeastK - list.Folded, list.Count), i;
        double* coordinates = list.Coordinates, logs = list.Logs, parts = _parts.Start, totals = _totals.Start;
        for (i = 0; i < head; i += TLanes.Count)
            LogSums<TLanes, TVector>.Of(*(TVector*)(logs + i), TSquares.Value).Store(parts + i, stride, TSquares.Value);

        var all = new Ball<TLanes, TVector, TShape>(tile.Inner);
        TVector limit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit);
        var before = LogSums<TLanes, TVector>.Broadcast(list.FoldedSums);
        int* rim = _rim.Start;
        for (i = head; i < count; i += TLanes.Count)
        {
            TVector farthest = all.Total<Farthest>(coordinates + i, stride), log = *(TVector*)(logs + i);
            LogSums<TLanes, TVector>.Of(log, TSquares.Value).Store(parts + i, stride, TSquares.Value);
            LogSums<TLanes, TVector>.Of(TLanes.WhereAtMost(farthest, limit, log), TSquares.Value)
                .RunningTotals(ref before, TSquares.Value).Store(totals + i, stride, TSquares.Value);
            uint onRim = TLanes.AtMost(farthest, limit) ^ (1u << TLanes.Count) - 1;
            TLanes.ListLanes(onRim, (int)i, rim);
            rim += (uint)BitOperations.PopCount(onRim);
        }

        // The padding of the last vector was listed too.
        _rimLength = (int)(rim - _rim.Start - (i - count));
    }

    /// <summary>The inner loops of a map. They leave each point's sums, and the place of its threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadList<TSquares>(int count, CandidateList<TLanes, TVector, TShape> list)
        where TSquares : struct, IConstant<bool>
    {
        double* periods = tiling.Periods, candidates = list.Coordinates, parts = _parts.Start;
        nint stride = list.Stride, head = _head;
        int* rimEnd = _rim.Start + _rimLength;
        TVector limit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit), countBase = TLanes.Broadcast(CountBase);
        for (double* lanes = _columns.Start, end = lanes + count; lanes < end; lanes += 2 * TLanes.Count)
        {
            // Two vectors share each load, and hide each other's latency.
            double* others = lanes + TLanes.Count;
            LogSums<TLanes, TVector> sums = default, otherSums = default;
            TVector hits = countBase, otherHits = countBase;
            for (nint i = 0; i < head; i++)
            {
                var terms = LogSums<TLanes, TVector>.Broadcast(parts + i, stride, TSquares.Value);
                (TVector distance, TVector otherDistance) = Totals(candidates + i, stride, lanes, periods);
                hits = TLanes.TallyAtMost(distance, limit, hits);
                sums.AddWhereAtMost(distance, limit, terms, TSquares.Value);
                otherHits = TLanes.TallyAtMost(otherDistance, limit, otherHits);
                otherSums.AddWhereAtMost(otherDistance, limit, terms, TSquares.Value);
            }

            TVector beyondK = TLanes.Broadcast(CountBase + head - list.Folded);
            TVector last = TLanes.Add(TLanes.Subtract(beyondK, hits), *(TVector*)(lanes + K));
            TVector otherLast = TLanes.Add(TLanes.Subtract(beyondK, otherHits), *(TVector*)(others + K));
            for (int* rim = _rim.Start; rim < rimEnd; rim++)
            {
                TVector place = TLanes.Broadcast(*rim);
                if (TLanes.AtMost(place, TLanes.Max(last, otherLast)) == 0) break;
                (TVector distance, TVector otherDistance) = Totals(candidates + *rim, stride, lanes, periods);
                var terms = LogSums<TLanes, TVector>.Broadcast(parts + *rim, stride, TSquares.Value);
                ReadRim(distance, place, terms, ref last, ref sums, TSquares.Value);
                ReadRim(otherDistance, place, terms, ref otherLast, ref otherSums, TSquares.Value);
            }
            *(TVector*)(lanes + Last) = TLanes.Add(last, countBase);
            *(TVector*)(others + Last) = TLanes.Add(otherLast, countBase);
            sums.Store(lanes + Sums, Stride, TSquares.Value);
            otherSums.Store(others + Sums, Stride, TSquares.Value);
        }
    }

    /// <summary>Up to a point's threshold, a hit joins its sums and a miss moves the threshold on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ReadRim(
        TVector distance,
        TVector place,
        in LogSums<TLanes, TVector> terms,
        ref TVector last,
        ref LogSums<TLanes, TVector> sums,
        bool withSquares)
    {
        // No distance is within the NaN that a lane gets for its edge once it has enough.
        TVector edge = TLanes.WhereAtMostElseNaN(place, last, TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit));
        sums.AddWhereAtMost(distance, edge, terms, withSquares);
        last = TLanes.AddWhereAtMost(place, last, last, TLanes.Broadcast(1));
        last = TLanes.AddWhereAtMost(distance, edge, last, TLanes.Broadcast(-1));
    }

    /// <summary>Writes the results, and returns how many points it has listed as left to do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Write<TSquares>(
        int count, WindowSums sums, CandidateList<TLanes, TVector, TShape> list, out bool endsTooSoon)
        where TSquares : struct, IConstant<bool>
    {
        endsTooSoon = false;
        nint stride = list.Stride, listed = list.Count;
        double* lane = _columns.Start, parts = _parts.Start, totals = _totals.Start;
        long* ranks = (long*)list.Ranks;
        int* left = _left.Start;
        double* leadingResponses = index.Leaders.Records + TShape.Axes + 1;
        long leaders = index.Leaders.Count;
        fixed (double* responses = index.Ranking.Responses, thresholds = sums.Threshold, excesses = sums.Sums)
        fixed (PointStatus* statuses = sums.Status)
        {
            for (int* next = _positions.Start, end = next + count; next < end; next++, lane++)
            {
                (nint position, nint last, double k) = (*next, *(int*)(lane + Last), lane[K]);
                if (k <= 0) continue;
                if (last >= listed)
                {
                    (statuses[position], thresholds[position]) = (PointStatus.TooFewPoints, double.NaN);
                    if (!list.IsComplete) (*left++, endsTooSoon) = ((int)(next - _positions.Start), true);
                    continue;
                }
                var all = LogSums<Lanes1, double>.Load(lane + Sums, Stride, TSquares.Value)
                    .Plus(LogSums<Lanes1, double>.Load(totals + last, stride, TSquares.Value), TSquares.Value);
                var least = LogSums<Lanes1, double>.Load(parts + last, stride, TSquares.Value);
                long rank = ranks[last];
                double threshold = thresholds[position] =
                    rank < leaders ? leadingResponses[rank * (TShape.Axes + 2)] : responses[rank];
                double excess = excesses[position] = all.ExcessOver(least, k + 1);
                if (TSquares.Value) sums.Variances![position] = LogSums.Variance(all, least, k + 1, k);

                // The excess is NaN if the threshold is not positive.
                statuses[position] = PointStatus.Ok;
                if (excess > 0) continue;
                if (threshold > 0) *left++ = (int)(next - _positions.Start);
                else statuses[position] = PointStatus.NonpositiveThreshold;
            }
        }
        return (int)(left - _left.Start);
    }

    /// <summary>The totals of the ball test for one candidate and two vectors of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (TVector, TVector) Totals(double* candidate, nint stride, double* lanes, double* periods)
    {
        TVector x = TLanes.Broadcast(*candidate);
        TVector first = Term(x, lanes, 0, periods), second = Term(x, lanes, TLanes.Count, periods);
        if (TShape.Axes == 1) return (first, second);
        x = TLanes.Broadcast(candidate[stride]);
        first = Ball<TLanes, TVector, TShape>.Join(first, Term(x, lanes, Stride, periods + 1));
        second = Ball<TLanes, TVector, TShape>.Join(second, Term(x, lanes, Stride + TLanes.Count, periods + 1));
        if (TShape.Axes == 2) return (first, second);
        x = TLanes.Broadcast(candidate[2 * stride]);
        first = Ball<TLanes, TVector, TShape>.Join(first, Term(x, lanes, 2 * Stride, periods + 2));
        second = Ball<TLanes, TVector, TShape>.Join(second, Term(x, lanes, 2 * Stride + TLanes.Count, periods + 2));
        return (first, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Term(TVector x, double* lanes, nint offset, double* period)
    {
        TVector periods = TShape.IsPeriodic ? TLanes.Broadcast(*period) : default;
        TVector gap = Ball<TLanes, TVector, TShape>.ExactGap(TLanes.Subtract(x, *(TVector*)(lanes + offset)), periods);
        return Ball<TLanes, TVector, TShape>.Term(gap, *(TVector*)(lanes + offset + Scales));
    }
}

internal readonly struct WithSquares : IConstant<bool>
{
    public static bool Value => true;
}

internal readonly struct WithoutSquares : IConstant<bool>
{
    public static bool Value => false;
}
