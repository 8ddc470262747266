using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Forms the sums of a tile's points from its folded list, with a point in each lane.</summary>
/// <remarks>
/// A folded list is so short that a scan for each point would spend its time starting and stopping. Here a vector of
/// points reads it together. The rare point that needs more, because the list ends too soon or its tail may be tied,
/// goes to the <see cref="PointScan{TLanes, TVector, TShape}"/>.
/// </remarks>
internal sealed unsafe class LaneScan<TLanes, TVector, TShape>(
    Ranking ranking, Tiling tiling, PointScan<TLanes, TVector, TShape> oneByOne)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>Points go through each stage in groups of this many, so that no stage waits for its stores.</summary>
    private const int Group = 32;

    /// <summary>Counts in lanes start from this, as <see cref="ILanes{TVector}.TallyAtMost"/> needs.</summary>
    private const double CountBase = 1.5 * (1L << 52);

    // The columns of a group. Up to three coordinates come first, then as many scales.
    private const int Scales = 3 * Group, K = 6 * Group, Hits = 7 * Group, Steps = 8 * Group, Sums = 9 * Group;

    private readonly PinnedBuffer<double> _group = PinnedBuffer<double>.Zeroed(Sums + LogSums.Parts * Group);

    /// <summary>The parts of the list's logarithms, in columns as far apart as the list's own.</summary>
    private PinnedBuffer<double> _parts;

    public static bool IsSupported => TLanes.Count > 1 && TShape.Axes <= 3;

    /// <summary>Writes the sums of a tile. Without <paramref name="k"/>, every point has the tile's largest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan<TSquares>(Tile tile, int[]? k, WindowSums sums, CandidateList<TLanes, TVector, TShape> list)
        where TSquares : struct, IConstant<bool>
    {
        double* points = tiling.Points(tile);
        for (int count = tile.Count, cut = -1; count > 0; count -= Group, points += Group * tiling.RecordLength)
        {
            if (cut != list.Count) CutLogs(list.Logs, cut = list.Count, list.Stride, TSquares.Value);
            int length = Math.Min(count, Group);
            Load(points, length, k, tile.LargestK, sums);
            ReadList<TSquares>(length, list, Math.Min(tile.LeastK - list.Folded, list.Count));
            for (uint left = Write<TSquares>(points, length, sums, list); left != 0; left &= left - 1)
                oneByOne.Scan(points + (int)uint.TrailingZeroCount(left) * tiling.RecordLength, 1, list);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CutLogs(double* logs, int count, nint stride, bool withSquares)
    {
        if (LogSums.Parts * stride > _parts.Length) _parts = _parts.AtLeast(LogSums.Parts * stride);
        for (double* parts = _parts.Start, end = logs + count; logs < end; logs += TLanes.Count, parts += TLanes.Count)
            LogSums<TLanes, TVector>.Of(*(TVector*)logs, withSquares).Store(parts, stride, withSquares);
    }

    /// <summary>Turns records into columns, while the places of their results load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(double* point, int count, int[]? k, double sharedK, WindowSums sums)
    {
        double* lane = _group.Start, scale = tiling.RegionOf(point).Scale;
        nint length = tiling.RecordLength, scaleStep = length > TShape.Axes + 1 ? length : 0;
        (double[] thresholds, double[] excesses, PointStatus[] statuses) = (sums.Threshold, sums.Sums, sums.Status);
        for (double* end = lane + count; lane < end; lane++, point += length, scale += scaleStep)
        {
            (lane[0], lane[Scales]) = (point[0], scale[0]);
            if (TShape.Axes > 1) (lane[Group], lane[Scales + Group]) = (point[1], scale[1]);
            if (TShape.Axes > 2) (lane[2 * Group], lane[Scales + 2 * Group]) = (point[2], scale[2]);
            int position = (int)*(long*)(point + length - 1);
            lane[K] = k is null ? sharedK : k[position];
            Prefetch.Item(thresholds, position);
            Prefetch.Item(excesses, position);
            Prefetch.Item(statuses, position);
        }

        // Lanes without a point must not keep the others reading.
        for (; count % TLanes.Count != 0; count++) (lane++)[K] = -1;
    }

    /// <summary>
    /// The inner loop of a map. Until a lane has k+1 hits it adds them up and counts its steps, the last of which is
    /// then at its threshold.
    /// </summary>
    /// <param name="count">The number of points.</param>
    /// <param name="list">The candidates.</param>
    /// <param name="needed">How many of the first candidates every point reads.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadList<TSquares>(int count, CandidateList<TLanes, TVector, TShape> list, nint needed)
        where TSquares : struct, IConstant<bool>
    {
        double* periods = tiling.Periods, listEnd = list.Coordinates + list.Count;
        nint stride = list.Stride;
        TVector limit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit), countBase = TLanes.Broadcast(CountBase);
        for (double* lanes = _group.Start, lanesEnd = lanes + count; lanes < lanesEnd; lanes += TLanes.Count)
        {
            var points = new Points(lanes, periods);
            var sums = LogSums<TLanes, TVector>.Broadcast(list.FoldedSums);
            TVector hits = TLanes.Broadcast(CountBase + list.Folded), steps = TLanes.Broadcast(CountBase + needed);
            TVector k = TLanes.Add(*(TVector*)(lanes + K), countBase);
            double* next = list.Coordinates, parts = _parts.Start;
            for (double* end = next + needed; next < end; next++, parts++)
            {
                TVector distance = points.Total(next, stride);
                hits = TLanes.TallyAtMost(distance, limit, hits);
                sums.AddWhereAtMost(distance, limit, parts, stride, TSquares.Value);
            }
            for (; next < listEnd && TLanes.AtMost(hits, k) != 0; next++, parts++)
            {
                // No distance is within the NaN that a lane gets for its edge once it has enough.
                TVector distance = points.Total(next, stride);
                TVector edge = TLanes.WhereAtMostElseNaN(hits, k, limit);
                steps = TLanes.TallyAtMost(hits, k, steps);
                hits = TLanes.TallyAtMost(distance, limit, hits);
                sums.AddWhereAtMost(distance, edge, parts, stride, TSquares.Value);
            }
            *(TVector*)(lanes + Hits) = TLanes.Subtract(hits, countBase);
            *(TVector*)(lanes + Steps) = steps;
            sums.Store(lanes + Sums, Group, TSquares.Value);
        }
    }

    /// <summary>Writes the results of a group, and returns a bit for each point that is left to do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint Write<TSquares>(double* point, int count, WindowSums sums, CandidateList<TLanes, TVector, TShape> list)
        where TSquares : struct, IConstant<bool>
    {
        (double[] responses, double[] thresholds, double[] excesses) = (ranking.Responses, sums.Threshold, sums.Sums);
        PointStatus[] statuses = sums.Status;
        nint length = tiling.RecordLength, stride = list.Stride;
        double* lane = _group.Start, parts = _parts.Start;
        long* ranks = (long*)list.Ranks, positions = (long*)point + length - 1;
        uint left = 0;
        for (int i = 0; i < count; i++, lane++, positions += length)
        {
            int position = (int)*positions;
            double k = lane[K];
            if (k <= 0) continue;
            if (lane[Hits] <= k)
            {
                (statuses[position], thresholds[position]) = (PointStatus.TooFewPoints, double.NaN);
                if (!list.IsComplete) left |= 1u << i;
                continue;
            }
            nint last = *(int*)(lane + Steps) - 1;
            var all = LogSums<Lanes1, double>.Load(lane + Sums, Group, TSquares.Value);
            var least = LogSums<Lanes1, double>.Load(parts + last, stride, TSquares.Value);
            double threshold = thresholds[position] = responses[(int)ranks[last]];
            double excess = excesses[position] = all.ExcessOver(least, k + 1);
            if (TSquares.Value) sums.Variances![position] = LogSums.Variance(all, least, k + 1, k);
            if (excess <= 0) left |= 1u << i;
            statuses[position] = threshold > 0 ? PointStatus.Ok : PointStatus.NonpositiveThreshold;
        }
        return left;
    }

    /// <summary>A vector of points. Held in a local, it stays in registers.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Points(double* lanes, double* periods)
    {
        private readonly TVector _x = *(TVector*)lanes, _xScale = *(TVector*)(lanes + Scales);
        private readonly TVector _y = *(TVector*)(lanes + Group), _yScale = *(TVector*)(lanes + Scales + Group);
        private readonly TVector _z = *(TVector*)(lanes + 2 * Group), _zScale = *(TVector*)(lanes + Scales + 2 * Group);

        /// <summary>The totals of the ball test for one candidate.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Total(double* candidate, nint stride)
        {
            TVector total = Term(TLanes.Broadcast(*candidate), _x, _xScale, 0);
            if (TShape.Axes > 1) total = Join(total, Term(TLanes.Broadcast(candidate[stride]), _y, _yScale, 1));
            if (TShape.Axes > 2) total = Join(total, Term(TLanes.Broadcast(candidate[2 * stride]), _z, _zScale, 2));
            return total;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TVector Join(TVector total, TVector term) => Ball<TLanes, TVector, TShape>.Join(total, term);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private TVector Term(TVector x, TVector point, TVector scale, int axis)
        {
            TVector period = TShape.IsPeriodic ? TLanes.Broadcast(periods[axis]) : default;
            TVector gap = Ball<TLanes, TVector, TShape>.Gap<Exact>(x, x, point, point, period);
            return Ball<TLanes, TVector, TShape>.Term(gap, scale);
        }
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
