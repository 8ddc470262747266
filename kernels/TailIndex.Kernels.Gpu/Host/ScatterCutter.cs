using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Groups scattered points by the cell, a tile wide, that they fall in, and by their bandwidths if they have their own.
/// Cells are told apart by a hash alone: a collision makes a tile wide and slow, never wrong.
/// </summary>
internal sealed class ScatterCutter : Cutter
{
    /// <summary>
    /// Keeps a double's exponent and four bits more, so that scales within 1/16 of each other can share.
    /// </summary>
    private const long ScaleMask = -1L << 48;

    private (ulong Cell, int Tile)[] _table = [];
    private ulong[] _cells = [];
    private int[] _tileOf = [], _starts = [], _order = [];
    private Batch _batch = null!;
    private PieceLimits _limits;
    private int _tiles, _sentTiles;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Start(Batch batch, PieceLimits limits)
    {
        (_batch, _limits, _sentTiles, _tiles) = (batch, limits, 0, 0);
        ReadOnlySpan<ulong> cells = HashCells();
        Span<int> tileOf = Scratch.Take(ref _tileOf, batch.Count), order = Scratch.Take(ref _order, batch.Count);
        Span<int> sizes = Scratch.Take(ref _starts, batch.Count + 1);
        int bits = BitOperations.Log2((uint)batch.Count) + 2, full = Math.Min(TileSize, limits.Points);
        Span<(ulong Cell, int Tile)> table = Scratch.Take(ref _table, 1 << bits);
        table.Clear();

        // The table holds the tile that each cell is filling. No cell's hash is 0.
        for (int point = 0; point < cells.Length; point++)
        {
            int at = (int)(cells[point] >> (64 - bits));
            while (table[at].Cell != 0 && table[at].Cell != cells[point]) at = (at + 1) & (table.Length - 1);
            if (table[at].Cell == 0 || sizes[table[at].Tile] == full)
            {
                table[at] = (cells[point], _tiles);
                sizes[_tiles++] = 0;
            }
            sizes[tileOf[point] = table[at].Tile]++;
        }

        // A counting sort, from the back, which turns the tiles' ends into their starts.
        for (int tile = 1; tile < _tiles; tile++) sizes[tile] += sizes[tile - 1];
        for (int point = cells.Length - 1; point >= 0; point--) order[--sizes[tileOf[point]]] = point;
        sizes[_tiles] = batch.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool TrySendNext(Lane lane, ref PieceViews views, out Piece piece)
    {
        int from = _sentTiles, first = _starts[from], to = from;
        while (to < _tiles && to - from < _limits.Tiles && _starts[to + 1] - first <= _limits.Points) to++;
        piece = new Piece(first, _starts[to] - first, _order);
        if (to == from) return false;

        Span<int> starts = lane.TileStarts.Stage(to - from + 1);
        for (int tile = 0; tile < starts.Length; tile++) starts[tile] = _starts[from + tile] - first;
        lane.TileStarts.Send(starts.Length);
        SendInOrder(_batch.Coordinates, piece, lane.Points);
        if (_batch.HasScalePerPoint) SendInOrder(_batch.Scales, piece, lane.Scales);
        else SendSharedScales(_batch, lane);
        (views.Count, views.TileCount, views.IsGrid) = (piece.Count, to - from, 0);
        views.ScaleStep = _batch.HasScalePerPoint ? 1 : 0;
        _sentTiles = to;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<ulong> HashCells()
    {
        Span<ulong> cells = Scratch.Take(ref _cells, _batch.Count);
        cells.Clear();
        double cellsPerH = 1 / _limits.TileWidth;
        for (int axis = 0, step = _batch.HasScalePerPoint ? 1 : 0; axis < _batch.Scales.Length; axis++)
        {
            double[] coordinates = _batch.Coordinates[axis], scales = _batch.Scales[axis];
            for (int point = 0; point < cells.Length; point++)
            {
                long scale = BitConverter.DoubleToInt64Bits(scales[point * step]) & ScaleMask;
                double cell = Math.Floor(coordinates[point] * BitConverter.Int64BitsToDouble(scale) * cellsPerH);
                cells[point] = Mix(Mix(cells[point], scale), BitConverter.DoubleToInt64Bits(cell)) | 1;
            }
        }
        return cells;
    }

    private static ulong Mix(ulong hash, long value)
    {
        hash ^= (ulong)value;
        return (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendInOrder(double[][] columns, Piece piece, DeviceArray<double> destination)
    {
        Span<double> staged = destination.Stage(columns.Length * piece.Count);
        ReadOnlySpan<int> order = _order.AsSpan(piece.First, piece.Count);
        for (int axis = 0; axis < columns.Length; axis++)
        {
            for (int slot = 0; slot < order.Length; slot++)
                staged[axis * order.Length + slot] = columns[axis][order[slot]];
        }
        destination.Send(staged.Length);
    }
}
