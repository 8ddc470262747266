using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Selects the k+1 largest responses of every window in a batch.</summary>
/// <remarks>
/// Neighbouring points have nearly the same largest responses. So a tile draws its candidates from the tree once, its
/// parts filter that list, and at the bottom each point reads a list little longer than k, already sorted, until it has
/// k+1 hits. Where order does not matter the lists fold, and a point reads only what sets it apart from its
/// neighbours. Points too far apart to share go to the tree one by one.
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

    // The best for a 100 × 100 grid and for 1,000 scattered points, with the windows of `grid`, `wide` and `narrow`.
    private const double WidestForLanes = 1.5, ShortList = 256;

    // In candidates read by one point. The rows `grid`, `dense`, `k-10000` and `narrow` of bench/peers/run judge them.

    /// <summary>What it costs a filter to read one, without and with folding.</summary>
    private const double FilterCost = 3, FoldingCost = 6;

    /// <summary>What it costs to make a tile and its list.</summary>
    private const double TileCost = 1000, FoldedTileCost = 100;

    private readonly Tiling _tiling;
    private readonly PointScan<TLanes, TVector, TShape> _points;
    private readonly LaneScan<TLanes, TVector, TShape> _lanes;
    private readonly CandidateList<TLanes, TVector, TShape> _topList;
    private int[] _k = [];
    private int _largestK;
    private bool _folds, _kVaries, _usesLanes;
    private ScanOutput _output;
    private WorkMonitor _monitor = WorkMonitor.None;

    public TileScan(SampleIndex index, Tiling tiling)
    {
        var search = new TreeSearch<TLanes, TVector, TShape>(index.Tree);
        (_tiling, _topList, _points) = (tiling, new(index, search, null), new(index.Ranking, tiling, search));
        _lanes = new(index, tiling, _points);
    }

    /// <summary>
    /// How many points must use each window's worth of a list to repay it. A list costs in proportion to k, and a
    /// point's own search much less so. The rows `few-scattered` and `automatic` of bench/peers/run judge these.
    /// </summary>
    private int PointsPerWindow => _largestK < 100 ? 2 : _largestK < 2048 ? 5 : 8;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Batch batch, int[] k, ScanOutput output, WorkMonitor monitor)
    {
        (_k, _largestK, _output, _monitor) = (k, batch.LargestK, output, monitor);
        _folds = output.IgnoresOrder && _largestK < LogSums.MostTerms;
        _kVaries = _folds && batch.Count > 1 && k.AsSpan(0, batch.Count).ContainsAnyExcept(_largestK);
        _points.Start(k, _largestK, output, monitor);
        _usesLanes = _folds && LaneScan<TLanes, TVector, TShape>.IsSupported && batch.Count >= TLanes.Count;
        if (_usesLanes) _lanes.Start(batch, _kVaries ? k : null);
        Visit(_tiling.Start(batch));
    }

    /// <summary>Splits a tile that has no list until its points are close enough to share one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Tile tile)
    {
        if (tile.Spread <= WidestSpread && tile.Count >= PointsPerWindow * tile.Spread)
        {
            Share(tile, _topList);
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
            (Tile first, Tile second) = _tiling.Split(tile);
            Visit(first);
            Visit(second);
        }
    }

    /// <summary>Gives a tile a list of its own, and its points or parts the use of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Share(Tile tile, CandidateList<TLanes, TVector, TShape> list)
    {
        list.Reset(tile);
        if (_folds)
        {
            if (_kVaries) _tiling.Arrangement.MeasureK(tile, _k);
            else tile.LeastK = tile.LargestK = _largestK;
            if (tile.LargestK == 0)
            {
                _monitor.Advance(tile.Count);
                return;
            }
            list.FillAndFold(_output.WantsVariances);
        }

        if (tile.Count > (_usesLanes ? PointColumns.MostPoints : LargestLeaf) || RepaysQuartering(tile, list.Count))
        {
            Divide(tile, list.Child, tile.Count / 3);
            return;
        }
        if (!SuitsLanes(tile, list.Count)) _points.Scan(_tiling.Points(tile), tile.Count, list);
        else if (_output.WantsVariances) _lanes.Scan<WithSquares>(tile, _output.Sums!, list);
        else _lanes.Scan<WithoutSquares>(tile, _output.Sums!, list);
        _monitor.Advance(tile.Count);
    }

    /// <summary>
    /// Lanes read all of a list that any of their points needs. A long one of a wide tile is better read by each alone.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SuitsLanes(Tile tile, int listed) =>
        _usesLanes && tile.Count >= TLanes.Count && (tile.Spread <= WidestForLanes || listed <= ShortList);

    /// <summary>
    /// Quartering costs four filters, and spares each point half of a folded list, or half of another's surplus over k.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool RepaysQuartering(Tile tile, int listed) => _folds
        ? tile.Count * (double)listed / 2 > 4 * (FoldingCost * listed + FoldedTileCost)
        : tile.Count * (tile.Spread - 1) / 2 * _largestK > 4 * (FilterCost * tile.Spread * _largestK + TileCost);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Divide(Tile tile, CandidateList<TLanes, TVector, TShape> list, int partSize)
    {
        if (tile.Count <= partSize)
        {
            Share(tile, list);
            return;
        }
        (Tile first, Tile second) = _tiling.Split(tile, mostBounded: partSize);
        Divide(first, list, partSize);
        Divide(second, list, partSize);
    }
}
