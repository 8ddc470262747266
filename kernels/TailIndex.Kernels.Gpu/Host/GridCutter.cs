using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Cuts a grid into smaller grids, and each axis of those into long runs whose products are the regions, and short ones
/// whose products are the tiles. It looks at axes only: the device forms the points.
/// </summary>
internal sealed class GridCutter : Cutter
{
    private readonly Stack<Block> _blocks = [];

    /// <summary>As <see cref="PieceViews.GridRuns"/>.</summary>
    private readonly List<int> _runs = [];

    /// <summary>For each short run of every axis, which long run of that axis it lies in.</summary>
    private readonly List<int> _longRunOf = [];

    /// <summary>By axis.</summary>
    private List<RegionAxis>[] _longRuns = [];

    private Batch _batch = null!;
    private Geometry _geometry = null!;
    private PieceLimits _limits;
    private int _sent;

    public override void Start(Batch batch, Geometry geometry, PieceLimits limits)
    {
        (_batch, _geometry, _limits, _sent) = (batch, geometry, limits, 0);
        if (_longRuns.Length != geometry.Axes) _longRuns = [.. batch.Shape.Select(_ => new List<RegionAxis>())];
        _blocks.Clear();
        _blocks.Push(new Block(new int[batch.Shape.Length], [.. batch.Shape], batch.Count));
    }

    public override bool TrySendNext(Lane lane, ref PieceViews views, out Piece piece)
    {
        while (_blocks.TryPop(out Block? block))
        {
            (int tiles, int regions) = block.Count <= _limits.Points ? FindRuns(block) : (int.MaxValue, 0);
            if (tiles > _limits.Tiles || regions > _limits.Regions)
            {
                Halve(block);
                continue;
            }

            Span<double> coordinates = lane.GridAxes.Stage(_runs[^1]);
            for (int axis = 0; axis < block.Lengths.Length; axis++)
                AxisOf(block, axis).CopyTo(coordinates[_runs[_runs[axis]]..]);
            lane.GridAxes.Send(coordinates.Length);
            lane.GridRuns.Send(CollectionsMarshal.AsSpan(_runs));
            SendSharedScales(_batch, lane);
            SendRegionOfTiles(lane, tiles);
            SendRegions(lane, regions);
            (views.Count, views.TileCount, views.RegionCount) = (block.Count, tiles, regions);
            (views.IsGrid, views.ScaleStep) = (1, 0);
            piece = new Piece(_sent, block.Count, null);
            _sent += block.Count;
            return true;
        }
        piece = default;
        return false;
    }

    /// <summary>
    /// Cuts the first axis that can be cut, so that positions stay consecutive, and between regions if it can.
    /// </summary>
    private void Halve(Block block)
    {
        int axis = Array.FindIndex(block.Lengths, length => length > 1), whole = block.Lengths[axis];
        int unit = Math.Clamp(1 << int.Log2(whole / 4), 1, 16), half = (whole / 2 + unit / 2) & -unit;
        _blocks.Push(block.Part(axis, half, whole - half));
        _blocks.Push(block.Part(axis, 0, half));
    }

    /// <summary>Cuts every axis into its runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Tiles, int Regions) FindRuns(Block block)
    {
        int[] ofTile = Lengthen([.. block.Lengths.Select(_ => 1)], block, TileSize, _limits.Widths.Tile);
        int[] ofRegion = Lengthen([.. ofTile], block, RegionSize, _limits.Widths.Region);
        CollectionsMarshal.SetCount(_runs, ofTile.Length + 1);
        _longRunOf.Clear();
        int tiles = 1, regions = 1, offset = 0;
        for (int axis = 0; axis < ofTile.Length; axis++)
        {
            ReadOnlySpan<double> t = AxisOf(block, axis), scale = _batch.Scales[axis].AsSpan(0, 1);
            _runs[axis] = _runs.Count;
            _longRuns[axis].Clear();
            for (int start = 0, end; start < t.Length; start = end)
            {
                end = EndOfRun(t, start, ofRegion[axis], _limits.Widths.Region / scale[0]);
                for (int i = start; i < end; i = EndOfRun(t[..end], i, ofTile[axis], _limits.Widths.Tile / scale[0]))
                {
                    _runs.Add(offset + i);
                    _longRunOf.Add(_longRuns[axis].Count);
                }
                _longRuns[axis].Add(Measure(t[start..end], scale));
            }
            tiles *= _runs.Count - _runs[axis];
            regions *= _longRuns[axis].Count;
            offset += t.Length;
        }
        _runs[ofTile.Length] = _runs.Count;
        _runs.Add(offset);
        return (tiles, regions);
    }

    /// <summary>The width also ends a run where a periodic axis wraps.</summary>
    private static int EndOfRun(ReadOnlySpan<double> t, int start, int longest, double width)
    {
        int end = start + 1;
        while (end < t.Length && end - start < longest && Math.Abs(t[end] - t[start]) <= width) end++;
        return end;
    }

    /// <summary>Doubles the run of whichever axis stays narrowest, while their product is below a size.</summary>
    private int[] Lengthen(int[] longest, Block block, int size, double widest)
    {
        for (int points = longest.Aggregate((a, b) => a * b); points < size; points *= 2)
        {
            (int best, double narrowest) = (-1, widest);
            for (int axis = 0; axis < longest.Length; axis++)
            {
                ReadOnlySpan<double> t = AxisOf(block, axis);
                if (longest[axis] >= t.Length) continue;
                double step = Math.Min(Math.Abs(t[1] - t[0]), Math.Abs(t[^1] - t[^2]));
                double width = (2 * longest[axis] - 1) * step * _batch.Scales[axis][0];
                if (width <= narrowest) (best, narrowest) = (axis, width);
            }
            if (best < 0) break;
            longest[best] *= 2;
        }
        return longest;
    }

    /// <summary>Tiles and regions are both numbered with the last axis varying fastest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendRegionOfTiles(Lane lane, int tiles)
    {
        Span<int> regionOf = lane.RegionOf.Stage(tiles);
        regionOf[0] = 0;
        for (int axis = 0, known = 1; axis < _longRuns.Length; axis++)
        {
            ReadOnlySpan<int> longRunOf =
                CollectionsMarshal.AsSpan(_longRunOf)[(_runs[axis] - _runs[0])..(_runs[axis + 1] - _runs[0])];
            // From the back, so that nothing is overwritten before it is read.
            for (int tile = known - 1; tile >= 0; tile--)
            {
                int first = regionOf[tile] * _longRuns[axis].Count;
                for (int i = 0; i < longRunOf.Length; i++) regionOf[tile * longRunOf.Length + i] = first + longRunOf[i];
            }
            known *= longRunOf.Length;
        }
        lane.RegionOf.Send(tiles);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendRegions(Lane lane, int regions)
    {
        int axes = _longRuns.Length;
        Span<RegionAxis> staged = lane.RegionAxes.Stage(regions * axes);
        for (int region = 0; region < regions; region++)
        {
            for (int axis = axes - 1, rest = region; axis >= 0; rest /= _longRuns[axis--].Count)
                staged[region * axes + axis] = _longRuns[axis][rest % _longRuns[axis].Count];
            RegionFrames.Complete(staged.Slice(region * axes, axes), _geometry.Periods);
        }
        lane.RegionAxes.Send(staged.Length);
    }

    private ReadOnlySpan<double> AxisOf(Block block, int axis) =>
        _batch.Coordinates[axis].AsSpan(block.Starts[axis], block.Lengths[axis]);

    private sealed record Block(int[] Starts, int[] Lengths, int Count)
    {
        public Block Part(int axis, int offset, int length)
        {
            var part = new Block([.. Starts], [.. Lengths], Count / Lengths[axis] * length);
            (part.Starts[axis], part.Lengths[axis]) = (Starts[axis] + offset, length);
            return part;
        }
    }
}
