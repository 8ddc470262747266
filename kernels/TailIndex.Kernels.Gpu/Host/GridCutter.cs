using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Cuts a grid into smaller grids, and each axis of those into runs whose products are the tiles. It looks at axes
/// only: the device forms the points.
/// </summary>
internal sealed class GridCutter : Cutter
{
    private readonly Stack<Block> _blocks = [];
    private readonly List<int> _runs = [];
    private Batch _batch = null!;
    private PieceLimits _limits;
    private int _sent;

    public override void Start(Batch batch, PieceLimits limits)
    {
        (_batch, _limits, _sent) = (batch, limits, 0);
        _blocks.Clear();
        _blocks.Push(new Block(new int[batch.Shape.Length], [.. batch.Shape], batch.Count));
    }

    public override bool TrySendNext(Lane lane, ref PieceViews views, out Piece piece)
    {
        while (_blocks.TryPop(out Block? block))
        {
            int tiles = block.Count <= _limits.Points ? FindRuns(block) : int.MaxValue;
            if (tiles > _limits.Tiles)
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
            (views.Count, views.TileCount, views.IsGrid, views.ScaleStep) = (block.Count, tiles, 1, 0);
            piece = new Piece(_sent, block.Count, null);
            _sent += block.Count;
            return true;
        }
        piece = default;
        return false;
    }

    /// <summary>
    /// Cuts the first axis that can be cut, so that positions stay consecutive, and between tiles if it can.
    /// </summary>
    private void Halve(Block block)
    {
        int axis = Array.FindIndex(block.Lengths, length => length > 1), whole = block.Lengths[axis];
        int half = whole >= 16 ? (whole / 2 + 4) & ~7 : whole / 2;
        _blocks.Push(block.Part(axis, half, whole - half));
        _blocks.Push(block.Part(axis, 0, half));
    }

    /// <summary>Writes <see cref="PieceViews.GridRuns"/>, and returns the number of tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindRuns(Block block)
    {
        int[] longest = LongestRuns(block);
        CollectionsMarshal.SetCount(_runs, longest.Length + 1);
        int tiles = 1, offset = 0;
        for (int axis = 0; axis < longest.Length; axis++)
        {
            ReadOnlySpan<double> coordinates = AxisOf(block, axis);
            double width = _limits.TileWidth / _batch.Scales[axis][0];
            _runs[axis] = _runs.Count;
            for (int i = 0, start = 0; i < coordinates.Length; i++)
            {
                // The width also ends a run where a periodic axis wraps.
                if (i == 0 || i - start == longest[axis] || Math.Abs(coordinates[i] - coordinates[start]) > width)
                    _runs.Add(offset + (start = i));
            }
            tiles *= _runs.Count - _runs[axis];
            offset += coordinates.Length;
        }
        _runs[longest.Length] = _runs.Count;
        _runs.Add(offset);
        return tiles;
    }

    /// <summary>Shapes the tiles: doubles the run of whichever axis stays narrowest, while there is room.</summary>
    private int[] LongestRuns(Block block)
    {
        int[] longest = [.. Enumerable.Repeat(1, block.Lengths.Length)];
        for (int size = 1; size < TileSize; size *= 2)
        {
            (int best, double narrowest) = (-1, _limits.TileWidth);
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
