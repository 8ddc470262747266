using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Counts the observations in every window of a batch.</summary>
/// <remarks>
/// One walk of the tree serves a tile, and leaves its rim. Each point of a small tile tests the rim, or, on a fine
/// grid, a <see cref="RowSweep{TLanes, TVector, TShape}"/> spreads it over whole rows.
/// </remarks>
internal sealed unsafe class TileCount<TLanes, TVector, TShape>(SampleIndex index, Tiling tiling) : IRimSink
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    // The costs below are judged by the rows of bench/peers/run that count m: `grid`, `wide`, `narrow` and `scattered`.

    /// <summary>So few points walk the tree one by one: a tile's walk tests two bounds, and lists a rim.</summary>
    private const int MostLonePoints = 3;

    /// <summary>Beyond this spread, testing a tile's rim costs each point more than a walk of its own.</summary>
    private const double WidestSpread = 1.5;

    /// <summary>So many points dilute the cost of a walk enough; more would only widen their rim.</summary>
    private const int PointsPerWalk = 32;

    /// <summary>Up to <see cref="MostPoints"/> share a walk while their rims add up to this many windows.</summary>
    private const double RimsPerWalk = 2;

    private const int MostPoints = 1024;

    /// <summary>Shorter rows do not repay the square root that a sweep takes for each observation.</summary>
    private const int ShortestSweep = 16;

    /// <summary>
    /// In marks of a sweep, a point's share of a walk costs <c>WalkCost · √(m + WalkOverhead)</c>, as the rim of a
    /// window grows with √m. A sweep costs it m · step / h.
    /// </summary>
    private const double WalkCost = 16, WalkOverhead = 256;

    /// <summary>Rows share a walk until the rims that they add to each other come to this many windows.</summary>
    private const double RimsPerSweep = 40;

    /// <summary>The counts of more rows would not stay in the second-level cache.</summary>
    private const int MostCellRows = 256;

    private readonly RimWalk<TLanes, TVector, TShape> _walk = new(index);
    private RowSweep<TLanes, TVector, TShape>? _lines, _latitudes, _sweep;
    private int[] _m = [];
    private WorkMonitor _monitor = WorkMonitor.None;

    /// <summary>The records of the tile that is being walked; null while sweeping.</summary>
    private double* _points, _pointsEnd;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Batch batch, int[] m, WorkMonitor monitor)
    {
        (_m, _monitor) = (m, monitor);
        Tile whole = tiling.Start(batch);
        if (whole.Count >= ShortestSweep && StartSweep(batch)) VisitRows(whole);
        else Visit(whole);
    }

    /// <summary>Adds the weight to a point's count for each observation of the rim in its window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accept(double* rim, int count, int weight)
    {
        _monitor.ThrowIfCancelled();
        if (_points is null) _sweep!.Add(rim, count, weight);
        else TestRim(rim, count, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Walk(Tile tile) => _walk.Run<TileBalls<TLanes, TVector, TShape>>(tile.Outer, tile.Inner, this);

    /// <summary>Whether the batch is a grid that is best counted by sweeping.</summary>
    private bool StartSweep(Batch batch)
    {
        // The shape is tested so that only the sphere's has its sweep compiled.
        bool sphere = TShape.Axes == 3 && TShape.Norm == Norm.Euclidean && !TShape.IsPeriodic
            && batch is { RowsAreLatitudes: true, RowLength: > 0, HasScalePerPoint: false };
        int columns = tiling.Arrangement.Lengths[tiling.Arrangement.Rank - 1];
        if (!(sphere || batch.IsGrid) || columns < ShortestSweep) return false;
        _sweep = sphere
            ? _latitudes ??= new LatitudeSweep<TLanes, TVector, TShape>(tiling)
            : _lines ??= new LineSweep<TLanes, TVector, TShape>(tiling);
        if (!_sweep.Start(batch, sphere ? 360 : index.Geometry.Periods[^1])) return false;

        double* centre = stackalloc double[tiling.Axes];
        tiling.Arrangement.Locate(batch.Count / columns / 2 * columns + columns / 2, centre);
        return _sweep.StepAt(centre) <= WalkCost / Math.Sqrt(_walk.CountOne(tiling.RegionOf(centre)) + WalkOverhead);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Tile tile)
    {
        if (tile.Count > MostLonePoints && !SharesWalk(tile))
        {
            (Tile first, Tile second) = tiling.Split(tile);
            Visit(first);
            Visit(second);
            return;
        }

        _points = tiling.Points(tile);
        _pointsEnd = _points + tile.Count * tiling.RecordLength;
        for (double* point = _points; point < _pointsEnd; point += tiling.RecordLength)
            _m[tiling.PositionOf(point)] = tile.Count <= MostLonePoints ? _walk.CountOne(tiling.RegionOf(point)) : 0;
        if (tile.Count > MostLonePoints)
        {
            int shared = Walk(tile);
            for (double* point = _points; point < _pointsEnd; point += tiling.RecordLength)
                _m[tiling.PositionOf(point)] += shared;
        }
        _monitor.Advance(tile.Count);
    }

    /// <summary>Whether a tile's points are close, or would each read much the same blocks however far apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SharesWalk(Tile tile) => tile.Count <= PointsPerWalk
        ? tile.Spread <= WidestSpread
            || (TShape.Axes > 3 && _walk.ReadsMuchOfTree(tiling.RegionOf(tiling.Points(tile))))
        : tile.Count <= MostPoints && tile.Count * (tile.Spread - 1) <= RimsPerWalk;

    /// <summary>Splits a grid between rows until they are close enough to share a rim.</summary>
    private void VisitRows(Tile tile)
    {
        int rows = tile.Count / tile.Length(tiling.Arrangement.Rank - 1), suitable = _sweep!.Begin(tile);
        ICellCount? cells = suitable == rows && rows <= MostCellRows && _sweep.HasCells
            ? _sweep.StartCells(_walk.LongestRim(tile.Outer, tile.Inner), _m)
            : null;
        if (suitable == 0)
        {
            Visit(tile);
        }
        else if (suitable < rows || (cells is null && rows > 1 && (rows - 1) * _sweep.Excess(tile) > RimsPerSweep))
        {
            (Tile first, Tile second) = tiling.Split(tile, betweenRows: true);
            VisitRows(first);
            VisitRows(second);
        }
        else
        {
            _points = null;
            _sweep.Clear(tile, _m, cells);
            _sweep.Finish(Walk(tile), _m);
            cells?.Finish(_monitor);
            _monitor.Advance(tile.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TestRim(double* rim, int count, int weight)
    {
        for (double* point = _points; point < _pointsEnd; point += tiling.RecordLength)
        {
            _m[tiling.PositionOf(point)] +=
                weight * RimWalk<TLanes, TVector, TShape>.CountInside(tiling.RegionOf(point), rim, Rim.Stride, count);
        }
    }
}
