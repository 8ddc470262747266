using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Cuts a batch into ever smaller tiles, on demand and depth first.</summary>
/// <remarks>
/// A point is a record of its coordinates, then its scales if it has its own, then its position in the batch.
/// Scattered points are all loaded at the start and reordered by each split; a grid's are written out a tile at a time.
/// </remarks>
internal sealed unsafe class Tiling
{
    /// <summary>Below this depth, splits halve the count blindly, which bounds the recursion on any input.</summary>
    private const int DeepestCut = 64;

    private readonly int _axes;
    private readonly double _surface;
    private readonly PinnedBuffer<double> _periods;
    private readonly PinnedBuffer<double> _sharedScale;
    private readonly List<Tile> _tiles = [];
    private PinnedBuffer<double> _records;
    private Batch _batch = null!;

    public Tiling(Geometry geometry)
    {
        _axes = geometry.Axes;
        _periods = new(_axes);
        _sharedScale = new(_axes);
        geometry.Periods.CopyTo(_periods.Span);
        // Sliding a ball by its diameter sweeps this many times its volume.
        _surface = geometry.Norm switch
        {
            Norm.Chebyshev => 1,
            Norm.Manhattan => _axes,
            _ => Math.Sqrt((2 * _axes + 1) / Math.PI),
        };
    }

    public int Axes => _axes;

    public double* Periods => _periods.Start;

    /// <summary>The number of doubles in a point's record.</summary>
    public int RecordLength { get; private set; }

    /// <summary>The tile of the whole batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tile Start(Batch batch)
    {
        _batch = batch;
        RecordLength = (batch.HasScalePerPoint ? 2 * _axes : _axes) + 1;
        Tile root = TileAt(0, 0);
        for (int axis = 0; axis < _axes; axis++)
        {
            root.LeastScale[axis] = root.GreatestScale[axis] = _sharedScale.Start[axis] = batch.Scales[axis][0];
            root.From[axis] = 0;
            root.To[axis] = batch.IsGrid ? batch.Shape[axis] : batch.Count;
        }
        if (!batch.IsGrid) LoadScattered();
        Measure(root);
        return root;
    }

    /// <summary>Halves a tile of two or more points across the axis where it is widest, among the first few.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Tile First, Tile Second) Split(Tile tile, int amongAxes)
    {
        int widest = -1;
        for (int axis = 0; axis < amongAxes; axis++)
        {
            bool divisible = !_batch.IsGrid || tile.To[axis] - tile.From[axis] > 1;
            if (divisible && (widest < 0 || tile.Excess(axis) > tile.Excess(widest))) widest = axis;
        }
        if (!_batch.IsGrid) return SplitAt(tile, 0, Partition(tile, widest));

        // Cutting at a power of two makes most tiles whole vectors of points.
        int length = tile.To[widest] - tile.From[widest], half = 1 << BitOperations.Log2((uint)(2L * length / 3));
        return SplitAt(tile, widest, tile.From[widest] + half);
    }

    /// <summary>Cuts a tile's range on one axis. The halves last until another tile of its depth is split.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Tile First, Tile Second) SplitAt(Tile tile, int axis, int middle)
    {
        Tile first = TileAt(tile.Depth + 1, 0), second = TileAt(tile.Depth + 1, 1);
        for (int a = 0; a < _axes; a++)
        {
            first.From[a] = second.From[a] = tile.From[a];
            first.To[a] = second.To[a] = tile.To[a];
            first.LeastScale[a] = first.GreatestScale[a] = _sharedScale.Start[a];
            second.LeastScale[a] = second.GreatestScale[a] = _sharedScale.Start[a];
        }
        first.To[axis] = second.From[axis] = middle;
        Measure(first);
        Measure(second);
        return (first, second);
    }

    /// <summary>The records of a tile's points, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double* Points(Tile tile)
    {
        nint length = RecordLength;
        if (!_batch.IsGrid) return _records.Start + tile.From[0] * length;

        // Each axis in turn multiplies the records so far, from the back so that none is overwritten before its use.
        if (tile.Count * length > _records.Length) _records = _records.AtLeast(tile.Count * length);
        double* records = _records.Start;
        *(long*)(records + length - 1) = 0;
        for (int axis = 0, count = 1; axis < _axes; axis++)
        {
            double[] coordinates = _batch.Coordinates[axis];
            int from = tile.From[axis], to = tile.To[axis], shape = _batch.Shape[axis];
            double* target = records + count * (to - from) * length;
            for (double* source = records + (count - 1) * length; source >= records; source -= length)
            {
                long position = (long)PositionOf(source) * shape;
                for (int i = to - 1; i >= from; i--)
                {
                    target -= length;
                    for (int earlier = 0; earlier < axis; earlier++) target[earlier] = source[earlier];
                    target[axis] = coordinates[i];
                    *(long*)(target + length - 1) = position + i;
                }
            }
            count *= to - from;
        }
        return records;
    }

    /// <summary>Sets a tile's range of k, which is empty if every point is skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MeasureK(Tile tile, int[] k)
    {
        // Taking 1 from a skipped point's 0 makes it the largest unsigned number.
        uint belowLeast = int.MaxValue - 1, largest = 0;
        if (_batch.IsGrid) Visit(0, 0);
        double* point = _records.Start + (nint)tile.From[0] * RecordLength;
        for (int i = 0; !_batch.IsGrid && i < tile.Count; i++, point += RecordLength) Take(k.AsSpan(PositionOf(point), 1));
        (tile.LeastK, tile.LargestK) = ((int)belowLeast + 1, (int)largest);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Visit(int axis, int position)
        {
            int from = position * _batch.Shape[axis] + tile.From[axis], length = tile.To[axis] - tile.From[axis];
            if (axis == _axes - 1) Take(k.AsSpan(from, length));
            else for (int i = 0; i < length; i++) Visit(axis + 1, from + i);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        void Take(ReadOnlySpan<int> values)
        {
            foreach (int value in values)
                (belowLeast, largest) = (Math.Min(belowLeast, (uint)value - 1), Math.Max(largest, (uint)value));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PositionOf(double* record) => (int)*(long*)(record + RecordLength - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Region RegionOf(double* record) =>
        new(record, record, RecordLength > _axes + 1 ? record + _axes : _sharedScale.Start, _periods.Start, _axes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Tile TileAt(int depth, int half)
    {
        while (_tiles.Count <= 2 * depth + half) _tiles.Add(new Tile(_axes, _periods.Start, _tiles.Count / 2));
        return _tiles[2 * depth + half];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadScattered()
    {
        int count = _batch.Count;
        nint length = RecordLength;
        if (count * length > _records.Length) _records = _records.AtLeast(count * length);
        double* records = _records.Start;
        for (int field = 0; field < length - 1; field++)
        {
            double[] column = field < _axes ? _batch.Coordinates[field] : _batch.Scales[field - _axes];
            for (int i = 0; i < count; i++) records[i * length + field] = column[i];
        }
        for (int i = 0; i < count; i++) *(long*)(records + i * length + length - 1) = i;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(Tile tile)
    {
        int count = _batch.IsGrid ? 1 : tile.To[0] - tile.From[0];
        double spread = 1;
        for (int axis = 0; axis < _axes; axis++)
        {
            if (_batch.IsGrid)
            {
                int length = tile.To[axis] - tile.From[axis];
                count *= length;
                (tile.Low[axis], tile.High[axis]) =
                    Extremes.Of(_batch.Coordinates[axis].AsSpan(tile.From[axis], length));
            }
            else
            {
                (tile.Low[axis], tile.High[axis]) = ExtremesOfField(tile, axis);
                if (_batch.HasScalePerPoint)
                    (tile.LeastScale[axis], tile.GreatestScale[axis]) = ExtremesOfField(tile, _axes + axis);
            }
            spread *= 1 + _surface * tile.Excess(axis);
        }
        tile.Count = count;
        tile.Spread = spread;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Low, double High) ExtremesOfField(Tile tile, int field)
    {
        nint length = RecordLength;
        double* value = _records.Start + tile.From[0] * length + field, end = _records.Start + tile.To[0] * length;
        double low = *value, high = low;
        for (; value < end; value += length)
            (low, high) = (double.MinNative(low, *value), double.MaxNative(high, *value));
        return (low, high);
    }

    /// <summary>Reorders scattered points round the middle of an axis, or of its scales if those differ more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(Tile tile, int axis)
    {
        int from = tile.From[0], to = tile.To[0], middle = from;
        bool byScale = tile.GreatestScale[axis] / tile.LeastScale[axis] - 1 > tile.Excess(axis) / 2;
        int key = byScale ? _axes + axis : axis;
        double pivot = byScale
            ? Math.Sqrt(tile.LeastScale[axis]) * Math.Sqrt(tile.GreatestScale[axis])
            : tile.Low[axis] / 2 + tile.High[axis] / 2;

        nint length = RecordLength;
        for (int i = from; i < to && tile.Depth < DeepestCut; i++)
        {
            // Swapping always and advancing sometimes has no branch to mispredict.
            long* record = (long*)_records.Start + i * length, boundary = (long*)_records.Start + middle * length;
            middle += pivot > ((double*)record)[key] ? 1 : 0;
            for (nint field = 0; field < length; field++)
                (record[field], boundary[field]) = (boundary[field], record[field]);
        }
        return middle > from && middle < to ? middle : from + (to - from) / 2;
    }
}
