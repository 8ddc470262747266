using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Scattered points. Their records are all written at the start, and each cut reorders some.</summary>
internal sealed unsafe class ListArrangement(int axes) : Arrangement(axes)
{
    /// <summary>Below this depth, cuts halve the count blindly, which bounds the recursion on any input.</summary>
    private const int DeepestCut = 64;

    public override int Rank => 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Bound(Tile tile)
    {
        nint length = RecordLength;
        for (int field = 0; field < length - 1; field++)
        {
            double* value = Records + tile.From[0] * length + field, end = Records + tile.To[0] * length;
            double low = *value, high = low;
            for (; value < end; value += length)
                (low, high) = (double.MinNative(low, *value), double.MaxNative(high, *value));
            tile.SetRange(field, (low, high));
        }
    }

    /// <summary>
    /// Reorders the points round the middle of their widest axis, or of its scales if those differ more.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (int Index, int Middle) Cut(Tile tile, int amongIndices)
    {
        int axis = 0;
        for (int other = 1; other < Axes; other++)
        {
            if (tile.Excess(other) > tile.Excess(axis)) axis = other;
        }
        bool byScale = tile.GreatestScale[axis] / tile.LeastScale[axis] - 1 > tile.Excess(axis) / 2;
        double pivot = byScale
            ? Math.Sqrt(tile.LeastScale[axis]) * Math.Sqrt(tile.GreatestScale[axis])
            : tile.Low[axis] / 2 + tile.High[axis] / 2;
        int below =
            tile.Depth < DeepestCut ? Partition(Points(tile), tile.Count, byScale ? Axes + axis : axis, pivot) : 0;
        return (0, tile.From[0] + (below > 0 && below < tile.Count ? below : tile.Count / 2));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double* Points(Tile tile) => Records + (nint)tile.From[0] * RecordLength;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Unpack(Tile tile, in PointColumns columns)
    {
        double* records = Points(tile);
        (nint length, nint count) = (RecordLength, tile.Count);
        for (int field = 0; field < length - 1; field++, records++)
        {
            double* to = columns.Field(field, Axes);
            for (nint i = 0; i < count; i++) to[i] = records[i * length];
        }
        for (nint i = 0; i < count; i++) columns.Positions[i] = (int)((long*)records)[i * length];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void MeasureK(Tile tile, int[] k)
    {
        (tile.LeastK, tile.LargestK) = (int.MaxValue, 0);
        long* position = (long*)Points(tile) + RecordLength - 1;
        for (int i = 0; i < tile.Count; i++, position += RecordLength) tile.TakeIn(k.AsSpan((int)*position, 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Load()
    {
        int count = Lengths[0] = Batch.Count;
        MakeRoom(count);
        nint length = RecordLength;
        double* records = Records;
        for (int field = 0; field < length - 1; field++)
        {
            double[] column = Field(field);
            for (int i = 0; i < count; i++) records[i * length + field] = column[i];
        }
        for (int i = 0; i < count; i++) *(long*)(records + i * length + length - 1) = i;
    }

    /// <summary>Moves the records whose key is below the pivot to the front, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Partition(double* records, int count, nint key, double pivot)
    {
        nint length = RecordLength;
        long* boundary = (long*)records;
        for (long* record = boundary, end = record + count * length; record < end; record += length)
        {
            // Swapping always and advancing sometimes has no branch to mispredict. A record has two fields or more.
            nint advance = length & -(pivot > ((double*)record)[key] ? 1 : 0);
            (record[0], boundary[0]) = (boundary[0], record[0]);
            (record[1], boundary[1]) = (boundary[1], record[1]);
            for (nint field = 2; field < length; field++)
                (record[field], boundary[field]) = (boundary[field], record[field]);
            boundary += advance;
        }
        return (int)((boundary - (long*)records) / length);
    }
}
