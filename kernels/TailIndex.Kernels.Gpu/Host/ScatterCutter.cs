using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Cuts scattered points, in their <see cref="CellOrder"/>. A cell is a region, or several if it is crowded, and a
/// region's consecutive points are a tile.
/// </summary>
internal sealed class ScatterCutter : Cutter
{
    private readonly CellOrder _cells = new();

    /// <summary>For the piece at hand: the first slots of its regions and tiles, and each tile's region.</summary>
    private readonly List<int> _regionStarts = [], _tileStarts = [], _regionOf = [];

    private Batch _batch = null!;
    private Geometry _geometry = null!;
    private PieceLimits _limits;
    private int _cell, _sent;

    public override void Start(Batch batch, Geometry geometry, PieceLimits limits)
    {
        (_batch, _geometry, _limits, _cell, _sent) = (batch, geometry, limits, 0, 0);
        _cells.Sort(batch, limits.Widths.Region);
    }

    public override bool TrySendNext(Lane lane, ref PieceViews views, out Piece piece)
    {
        piece = new Piece(_sent, TakeRegions(), _cells.Order);
        if (piece.Count == 0) return false;

        lane.TileStarts.Send(CollectionsMarshal.AsSpan(_tileStarts));
        lane.RegionOf.Send(CollectionsMarshal.AsSpan(_regionOf));
        Span<double> points = SendInOrder(_batch.Coordinates, piece, lane.Points), scales = default;
        if (_batch.HasScalePerPoint) scales = SendInOrder(_batch.Scales, piece, lane.Scales);
        else SendSharedScales(_batch, lane);
        SendRegions(lane, piece.Count, points, scales);

        (views.Count, views.TileCount, views.RegionCount) = (piece.Count, _regionOf.Count, _regionStarts.Count - 1);
        (views.IsGrid, views.ScaleStep) = (0, _batch.HasScalePerPoint ? 1 : 0);
        _sent += piece.Count;
        return true;
    }

    /// <summary>Forms as many regions as fit a piece, and returns the number of their points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int TakeRegions()
    {
        _regionStarts.Clear();
        _tileStarts.Clear();
        _regionOf.Clear();
        int taken = 0;
        while (_sent + taken < _batch.Count && _regionStarts.Count < _limits.Regions)
        {
            if (_sent + taken == _cells.Starts[_cell + 1]) _cell++;
            long room = Math.Min(_limits.Points - taken, (long)TileSize * (_limits.Tiles - _regionOf.Count));
            int size = (int)Math.Min(Math.Min(_cells.Starts[_cell + 1] - _sent - taken, RegionSize), room);
            if (size == 0) break;
            for (int start = 0; start < size; start += TileSize)
            {
                _tileStarts.Add(taken + start);
                _regionOf.Add(_regionStarts.Count);
            }
            _regionStarts.Add(taken);
            taken += size;
        }
        _regionStarts.Add(taken);
        _tileStarts.Add(taken);
        return taken;
    }

    /// <summary>The scales are empty if all the points share theirs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendRegions(Lane lane, int count, ReadOnlySpan<double> points, ReadOnlySpan<double> scales)
    {
        int axes = _geometry.Axes, regions = _regionStarts.Count - 1;
        Span<RegionAxis> staged = lane.RegionAxes.Stage(regions * axes);
        for (int region = 0; region < regions; region++)
        {
            for (int axis = 0; axis < axes; axis++)
            {
                Range own = (axis * count + _regionStarts[region])..(axis * count + _regionStarts[region + 1]);
                staged[region * axes + axis] =
                    Measure(points[own], scales.IsEmpty ? _batch.Scales[axis].AsSpan(0, 1) : scales[own]);
            }
            RegionFrames.Complete(staged.Slice(region * axes, axes), _geometry.Periods);
        }
        lane.RegionAxes.Send(staged.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> SendInOrder(double[][] columns, Piece piece, DeviceArray<double> destination)
    {
        Span<double> staged = destination.Stage(columns.Length * piece.Count);
        ReadOnlySpan<int> order = _cells.Order.AsSpan(piece.First, piece.Count);
        for (int axis = 0; axis < columns.Length; axis++)
        {
            for (int slot = 0; slot < order.Length; slot++)
                staged[axis * order.Length + slot] = columns[axis][order[slot]];
        }
        destination.Send(staged.Length);
        return staged;
    }
}
