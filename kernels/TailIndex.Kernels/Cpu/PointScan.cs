using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Finds each point's k+1 hits, in a tile's list or in the tree, and writes what the batch asks for.</summary>
/// <remarks>
/// Points go through in small groups, a stage at a time. Each stage is then a loop without calls, which keeps its
/// vectors in registers, and the sums never wait for the unaligned stores that the scan has just made.
/// </remarks>
internal sealed unsafe class PointScan<TLanes, TVector, TShape>(
    Ranking ranking, Tiling tiling, TreeSearch<TLanes, TVector, TShape> search)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>
    /// A group's hits, in doubles, and its points: little enough to share the first-level cache with a list.
    /// </summary>
    private const int GroupRoom = 1024, LargestGroup = 16;

    /// <summary>Up to this k, sorting a few too many is quicker than selecting exactly k+1.</summary>
    private const int LongestSorted = 48;

    private readonly PinnedBuffer<Selection> _group = new(LargestGroup);
    private PinnedBuffer<double> _hits;
    private int _hitsStride, _groupLength;
    private int[] _k = [];
    private ScanOutput _output;
    private WorkMonitor _monitor = WorkMonitor.None;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(int[] k, int largestK, ScanOutput output, WorkMonitor monitor)
    {
        (_k, _output, _monitor) = (k, output, monitor);
        _hitsStride = (largestK + 16 + 7) & ~7;
        _groupLength = Math.Clamp(GroupRoom / _hitsStride, 1, LargestGroup);
        if (_groupLength * _hitsStride > _hits.Length) _hits = _hits.AtLeast(_groupLength * _hitsStride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scan(double* points, int count, CandidateList<TLanes, TVector, TShape> list)
    {
        while (count > 0)
        {
            _monitor.ThrowIfCancelled();
            int asked = Math.Min(count, _groupLength), done = ScanGroup(points, asked, list);
            if (_output.Sink is null) WriteSums(done, list);
            else Deliver(done);
            points += done * tiling.RecordLength;
            count -= done;
            if (done == asked || list.TryExtend(_k[tiling.PositionOf(points)])) continue;
            SearchTree(points);
            points += tiling.RecordLength;
            count--;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SearchTree(double* point)
    {
        int position = tiling.PositionOf(point), k = _k[position];
        if (k == 0) return;
        if (_output.IgnoresOrder && k is > LongestSorted and < LogSums.MostTerms)
        {
            SumFromTree(point, position, k);
            return;
        }
        int found = search.Best<Exact>(tiling.RegionOf(point), k + 1);
        int* ranks = search.Ranks;
        if (_output.Sink is not null)
        {
            _output.Sink.Accept(position, new ReadOnlySpan<int>(ranks, found));
            return;
        }

        double[] logs = ranking.Logs;
        double* hits = _hits.Start;
        for (int i = 0; i < found; i++) hits[i] = logs[ranks[i]];
        *_group.Start = new Selection { Position = position, K = k, Found = found };
        if (found > k) _group.Start->Threshold = ranks[k];
        WriteSums(1, null);
    }

    /// <summary>Exact sums need no sort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumFromTree(double* point, int position, int k)
    {
        WindowSums sums = _output.Sums!;
        if (search.BestInAnyOrder(tiling.RegionOf(point), k + 1, out int best, out int last) <= k)
        {
            (sums.Status[position], sums.Threshold[position]) = (PointStatus.TooFewPoints, double.NaN);
            return;
        }
        (double[] logs, double largest, double threshold) =
            (ranking.Logs, ranking.Responses[best], ranking.Responses[last]);
        int* ranks = search.Ranks;
        double* hits = _hits.Start;
        for (int i = 0; i <= k; i++) hits[i] = logs[ranks[i]];
        WritePlainSums(position, default, hits, k + 1, logs[last], k + 1, k);
        (sums.Status[position], sums.Threshold[position]) = (Ranking.StatusOf(largest, threshold), threshold);
    }

    /// <summary>Stops at the first point for which the list ends too soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ScanGroup(double* point, int count, CandidateList<TLanes, TVector, TShape> list)
    {
        nint stride = list.Stride, ranks = (TShape.Axes < 4 ? TShape.Axes + 1 : tiling.Axes + 1) * stride;
        nint wanted = _output.Sink is null ? ranks - stride : ranks;
        double* end = list.Coordinates + list.Count;
        int folded = list.Folded;
        for (int done = 0; done < count; done++, point += tiling.RecordLength)
        {
            Selection* selection = _group.Start + done;
            int k = selection->K = _k[selection->Position = tiling.PositionOf(point)];
            if (k == 0) continue;
            if (list.Count == 0 && !list.IsComplete) return done;

            var ball = new Ball<TLanes, TVector, TShape>(tiling.RegionOf(point));
            double* next = list.Coordinates, hit = _hits.Start + done * _hitsStride, threshold = hit + k - folded;
            uint inside;
            do
            {
                inside = ball.Test<Exact>(next, stride);
                TLanes.Compress(next + wanted, inside, hit);
                hit += (uint)BitOperations.PopCount(inside);
                next += TLanes.Count;
            }
            while (hit <= threshold && next < end);

            selection->Found = (int)(hit - threshold) + k;
            if (hit <= threshold)
            {
                if (list.IsComplete) continue;
                return done;
            }

            // The threshold is among the hits of the last vector. Its response can load while the group goes on.
            int lane = ((byte*)(CompressOrders.OfEight + inside))[threshold - hit + BitOperations.PopCount(inside)];
            selection->Threshold = (int)*(long*)(next + ranks + lane - TLanes.Count);
            selection->Point = point;
            Prefetch.Item(ranking.Responses, selection->Threshold);
        }
        return count;
    }

    /// <param name="count">How many of the group are ready.</param>
    /// <param name="list">Where they came from, or null for the tree.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteSums(int count, CandidateList<TLanes, TVector, TShape>? list)
    {
        WindowSums sums = _output.Sums!;
        CoefficientTable table = _output.Coefficients!;
        double[] responses = ranking.Responses;
        double* logs = _hits.Start;
        for (Selection* selection = _group.Start; count-- > 0; selection++, logs += _hitsStride)
        {
            int position = selection->Position, k = selection->K;
            if (k == 0) continue;
            if (selection->Found <= k)
            {
                (sums.Status[position], sums.Threshold[position]) = (PointStatus.TooFewPoints, double.NaN);
                continue;
            }

            int series = table.StartsWithOnes ? 1 : 0, listed = k - (list?.Folded ?? 0);
            if (table.StartsWithOnes)
                WritePlainSums(position, list?.FoldedSums ?? default, logs, listed, logs[listed], k, k);
            if (series < table.Series) WriteWeightedSums(position, series, logs, k);

            // Distinct responses can share a logarithm, so only the responses can tell a tie.
            bool mayTie = table.StartsWithOnes ? sums.Sums[position] == 0 : logs[0] == logs[k];
            double largest = mayTie ? responses[BestRank(selection, list)] : double.PositiveInfinity;
            double threshold = sums.Threshold[position] = responses[selection->Threshold];
            sums.Status[position] = Ranking.StatusOf(largest, threshold);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteWeightedSums(int position, int series, double* logs, int k)
    {
        CoefficientTable table = _output.Coefficients!;
        (double[] sums, int capacity) = (_output.Sums!.Sums, _output.Sums.Capacity);
        int stride = table.Stride(k), row = table.Offset(k) + series * stride, at = series * capacity + position;
        for (; series + 3 <= table.Series; series += 3, row += 3 * stride, at += 3 * capacity)
        {
            (sums[at], sums[at + capacity], sums[at + 2 * capacity]) =
                SpacingSum<TLanes, TVector>.ThreeDots(logs, ref table.Values[row], stride, k);
        }
        for (; series < table.Series; series++, row += stride, at += capacity)
            sums[at] = SpacingSum<TLanes, TVector>.Dot(logs, ref table.Values[row], k);
    }

    /// <summary>Adds a point's hits to what was folded. That makes k terms, or k+1 with the threshold's own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePlainSums(
        int position, in LogSums<Lanes1, double> folded, double* hits, int count, double logThreshold, int terms, int k)
    {
        WindowSums sums = _output.Sums!;
        LogSums<Lanes1, double> all = folded;
        if (sums.Variances is null)
        {
            LogSums<TLanes, TVector>.AddTo(ref all, hits, count, withSquares: false);
            sums.Sums[position] = all.ExcessOver(LogSums<Lanes1, double>.Of(logThreshold, withSquares: false), terms);
            return;
        }
        LogSums<TLanes, TVector>.AddTo(ref all, hits, count, withSquares: true);
        var least = LogSums<Lanes1, double>.Of(logThreshold, withSquares: true);
        (sums.Sums[position], sums.Variances[position]) =
            (all.ExcessOver(least, terms), LogSums.Variance(all, least, terms, k));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestRank(Selection* selection, CandidateList<TLanes, TVector, TShape>? list)
    {
        if (list is null) return *search.Ranks;
        Region point = tiling.RegionOf(selection->Point);
        var ball = new Ball<Lanes1, double, TShape>(point);
        list = list.Unfolded;
        for (int i = 0; i < list.Count; i++)
        {
            if (ball.Test<Exact>(list.Coordinates + i, list.Stride) != 0) return (int)((long*)list.Ranks)[i];
        }
        search.Best<Exact>(point, 1);
        return *search.Ranks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deliver(int count)
    {
        double* hits = _hits.Start;
        for (Selection* selection = _group.Start; count-- > 0; selection++, hits += _hitsStride)
        {
            if (selection->K == 0) continue;
            var ranks = new Span<int>(hits, Math.Min(selection->Found, selection->K + 1));
            int i = 0;
            for (; Vector.IsHardwareAccelerated && i <= ranks.Length - Vector<int>.Count; i += Vector<int>.Count)
            {
                long* wide = (long*)hits + i;
                Vector.Narrow(Vector.Load(wide), Vector.Load(wide + Vector<long>.Count)).Store((int*)hits + i);
            }
            for (; i < ranks.Length; i++) ranks[i] = (int)((long*)hits)[i];
            _output.Sink!.Accept(selection->Position, ranks);
        }
    }

    /// <summary>What is known of one point between the stages.</summary>
    private struct Selection
    {
        public int Position, K, Found;

        /// <summary>The rank of hit k+1.</summary>
        public int Threshold;

        /// <summary>Set if it came from a list.</summary>
        public double* Point;
    }
}
