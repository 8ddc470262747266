using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Selects the k+1 largest responses of every window in a batch.</summary>
/// <remarks>
/// Neighbouring points have nearly the same largest responses. So a tile draws its candidates from the tree once, its
/// parts filter that list, and at the bottom each point reads a list little longer than k, already sorted, until it has
/// k+1 hits. Points too far apart to share go to the tree one by one.
/// </remarks>
internal sealed unsafe class TileScan<TLanes, TVector, TShape>(SampleIndex index, Tiling tiling)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>The widest tile that takes a list from the tree; wider ones would only add levels of filtering.</summary>
    private const double WidestSpread = 8;

    private const int LargestLeaf = 1024;

    private readonly TreeSearch<TLanes, TVector, TShape> _search = new(index.Tree);
    private readonly List<CandidateList<TLanes, TVector, TShape>> _lists = [];
    private PinnedBuffer<double> _hits;
    private int[] _k = [];
    private int _largestK;
    private ScanOutput _output;
    private Pulse _pulse = Pulse.None;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Batch batch, int[] k, ScanOutput output, Pulse pulse)
    {
        (_k, _largestK, _output, _pulse) = (k, batch.LargestK, output, pulse);
        if (_largestK + 40 > _hits.Length) _hits = _hits.AtLeast(_largestK + 40L);
        Visit(tiling.Start(batch));
    }

    /// <summary>Splits a tile that has no list until its points are close enough to share one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Tile tile)
    {
        if (tile.Spread <= WidestSpread && tile.Count >= 2 * tile.Spread)
        {
            Share(tile, 0, null);
        }
        else if (tile.Count <= 4)
        {
            double* point = tiling.Points(tile);
            for (int i = 0; i < tile.Count; i++, point += tiling.RecordLength) SearchTree(point);
            _pulse.Advance(tile.Count);
        }
        else
        {
            (Tile first, Tile second) = tiling.Split(tile, index.Geometry.Axes);
            Visit(first);
            Visit(second);
        }
    }

    /// <summary>Gives a tile a list of its own, and its points or parts the use of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Share(Tile tile, int level, CandidateList<TLanes, TVector, TShape>? parent)
    {
        if (level == _lists.Count) _lists.Add(new(index, _search));
        CandidateList<TLanes, TVector, TShape> list = _lists[level];
        list.Reset(tile, parent);

        // In candidates read: quartering the tile spares each point half the surplus of the list, and costs four
        // filters, each about three times a point's scan, and their upkeep.
        double saved = tile.Count * (tile.Spread - 1) / 2 * _largestK;
        double spent = 4 * (3 * tile.Spread * _largestK + 1000);
        if (saved > spent || tile.Count > LargestLeaf)
        {
            Divide(tile, level, tile.Count / 3);
            return;
        }
        ScanPoints(tile, list);
        _pulse.Advance(tile.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide(Tile tile, int level, int partSize)
    {
        if (tile.Count <= partSize)
        {
            Share(tile, level + 1, _lists[level]);
            return;
        }
        (Tile first, Tile second) = tiling.Split(tile, index.Geometry.Axes);
        Divide(first, level, partSize);
        Divide(second, level, partSize);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScanPoints(Tile tile, CandidateList<TLanes, TVector, TShape> list)
    {
        double* point = tiling.Points(tile);
        for (int i = tile.Count; i > 0; i--, point += tiling.RecordLength)
        {
            int position = tiling.PositionOf(point), k = _k[position];
            if (k == 0) continue;
            while (!TryScan(point, position, k, list))
            {
                if (list.TryExtend(k)) continue;
                SearchTree(point);
                break;
            }
        }
    }

    /// <summary>The inner loop of a map. It fails, with nothing written, if the list ends too soon.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryScan(double* point, int position, int k, CandidateList<TLanes, TVector, TShape> list)
    {
        var ball = new Ball<TLanes, TVector, TShape>(tiling.RegionOf(point));
        nint stride = list.Stride, count = list.Count, read = 0, found = 0;
        double* coordinates = list.Coordinates, hits = _hits.Start;
        double* wanted = _output.Sink is null ? list.Logs : list.Ranks;
        uint inside = 0;
        while (found <= k && read < count)
        {
            inside = ball.Test<Exact>(coordinates + read, stride);
            TLanes.Compress(wanted + read, inside, hits + found);
            found += (nint)(uint)BitOperations.PopCount(inside);
            read += TLanes.Count;
        }
        if (found <= k && !list.IsComplete) return false;

        if (_output.Sink is not null)
        {
            Deliver(position, (int)Math.Min(found, k + 1));
        }
        else if (found <= k)
        {
            WriteTooFew(position);
        }
        else
        {
            // The threshold is among the hits of the last vector.
            double* lastRanks = hits + found + 2 * TLanes.Count;
            TLanes.Compress(list.Ranks + read - TLanes.Count, inside, lastRanks);
            long thresholdRank = ((long*)lastRanks)[k - found + BitOperations.PopCount(inside)];
            // Distinct responses can share a logarithm, so only the responses can tell a tie.
            bool tied = hits[0] == hits[k] && IsTied(point, list, (int)thresholdRank);
            WriteSums(position, k, (int)thresholdRank, tied);
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IsTied(double* point, CandidateList<TLanes, TVector, TShape> list, int thresholdRank)
    {
        var ball = new Ball<Lanes1, double, TShape>(tiling.RegionOf(point));
        int first = 0;
        while (ball.Test<Exact>(list.Coordinates + first, list.Stride) == 0) first++;
        return index.Ranking.Responses[((long*)list.Ranks)[first]] == index.Ranking.Responses[thresholdRank];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SearchTree(double* point)
    {
        int position = tiling.PositionOf(point), k = _k[position];
        if (k == 0) return;
        int found = _search.Best<Exact>(tiling.RegionOf(point), k + 1);
        int* ranks = _search.Ranks;
        if (_output.Sink is not null)
        {
            _output.Sink.Accept(position, new ReadOnlySpan<int>(ranks, found));
        }
        else if (found <= k)
        {
            WriteTooFew(position);
        }
        else
        {
            double[] logs = index.Ranking.Logs, responses = index.Ranking.Responses;
            double* hits = _hits.Start;
            for (int i = 0; i <= k; i++) hits[i] = logs[ranks[i]];
            WriteSums(position, k, ranks[k], hits[0] == hits[k] && responses[ranks[0]] == responses[ranks[k]]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deliver(int position, int count)
    {
        int* ranks = (int*)_hits.Start;
        for (int i = 0; i < count; i++) ranks[i] = (int)((long*)ranks)[i];
        _output.Sink!.Accept(position, new ReadOnlySpan<int>(ranks, count));
    }

    private void WriteTooFew(int position)
    {
        _output.Sums!.Status[position] = PointStatus.TooFewPoints;
        _output.Sums.Threshold[position] = double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteSums(int position, int k, int thresholdRank, bool tied)
    {
        WindowSums sums = _output.Sums!;
        CoefficientTable table = _output.Coefficients!;
        double threshold = sums.Threshold[position] = index.Ranking.Responses[thresholdRank];
        sums.Status[position] = Ranking.StatusOf(tied ? threshold : double.PositiveInfinity, threshold);

        TVector logThreshold = SpacingSums<TLanes, TVector>.Pad(_hits.Start, k);
        fixed (double* rows = &table.Values[table.Offset(k)])
        {
            for (int series = 0; series < table.Series; series++)
            {
                sums.Sums[series * sums.Capacity + position] =
                    SpacingSums<TLanes, TVector>.Dot(_hits.Start, logThreshold, rows + series * table.Stride(k), k);
            }
        }
    }
}
