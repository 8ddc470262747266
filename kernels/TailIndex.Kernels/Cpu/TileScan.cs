using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Selects the k+1 largest responses of every window in a batch.</summary>
/// <remarks>
/// Neighbouring points have nearly the same largest responses. So a tile draws its candidates from the tree once, its
/// parts filter that list, and at the bottom each point reads a list little longer than k, already sorted, until it has
/// k+1 hits. Points too far apart to share go to the tree one by one.
/// </remarks>
internal sealed unsafe class TileScan<TLanes, TVector, TShape>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>
    /// The widest tile that takes a list from the tree; wider ones would only add levels of filtering.
    /// </summary>
    private const double WidestSpread = 6;

    private const int LargestLeaf = 1024;

    private readonly SampleIndex _index;
    private readonly Tiling _tiling;
    private readonly TreeSearch<TLanes, TVector, TShape> _search;
    private readonly PointScan<TLanes, TVector, TShape> _points;
    private readonly List<CandidateList<TLanes, TVector, TShape>> _lists = [];
    private int _largestK;
    private WorkMonitor _monitor = WorkMonitor.None;

    public TileScan(SampleIndex index, Tiling tiling)
    {
        (_index, _tiling, _search) = (index, tiling, new(index.Tree));
        _points = new(index.Ranking, tiling, _search);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Batch batch, int[] k, ScanOutput output, WorkMonitor monitor)
    {
        (_largestK, _monitor) = (batch.LargestK, monitor);
        _points.Start(k, _largestK, output);
        Visit(_tiling.Start(batch));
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
            double* point = _tiling.Points(tile);
            for (int i = 0; i < tile.Count; i++, point += _tiling.RecordLength)
            {
                _points.SearchTree(point);
                _monitor.Advance(1);
            }
        }
        else
        {
            (Tile first, Tile second) = _tiling.Split(tile, _index.Geometry.Axes);
            Visit(first);
            Visit(second);
        }
    }

    /// <summary>Gives a tile a list of its own, and its points or parts the use of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Share(Tile tile, int level, CandidateList<TLanes, TVector, TShape>? parent)
    {
        if (level == _lists.Count) _lists.Add(new(_index, _search));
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
        _points.Scan(_tiling.Points(tile), tile.Count, list, _monitor);
        _monitor.Advance(tile.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide(Tile tile, int level, int partSize)
    {
        if (tile.Count <= partSize)
        {
            Share(tile, level + 1, _lists[level]);
            return;
        }
        (Tile first, Tile second) = _tiling.Split(tile, _index.Geometry.Axes);
        Divide(first, level, partSize);
        Divide(second, level, partSize);
    }
}
