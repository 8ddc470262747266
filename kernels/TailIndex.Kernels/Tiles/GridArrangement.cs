using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>A grid: each axis has an index, and records are written out a tile at a time.</summary>
internal sealed unsafe class GridArrangement(int axes) : Arrangement(axes)
{
    public override int Rank => Axes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Bound(Tile tile)
    {
        for (int axis = 0; axis < Axes; axis++)
            tile.SetRange(axis, Extremes.Of(Batch.Coordinates[axis].AsSpan(tile.From[axis], tile.Length(axis))));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (int Index, int Middle) Cut(Tile tile, int amongIndices)
    {
        int widest = -1;
        for (int axis = 0; axis < amongIndices; axis++)
        {
            if (tile.Length(axis) > 1 && (widest < 0 || tile.Excess(axis) > tile.Excess(widest))) widest = axis;
        }
        return Halve(tile, widest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double* Points(Tile tile)
    {
        // Each axis in turn multiplies the records so far, from the back so that none is overwritten before its use.
        MakeRoom(tile.Count);
        nint length = RecordLength;
        double* records = Records;
        *(long*)(records + length - 1) = 0;
        for (int axis = 0, count = 1; axis < Axes; axis++)
        {
            double[] coordinates = Batch.Coordinates[axis];
            int from = tile.From[axis], to = tile.To[axis];
            double* target = records + count * (to - from) * length;
            for (double* source = records + (count - 1) * length; source >= records; source -= length)
            {
                long position = *(long*)(source + length - 1) * Lengths[axis];
                for (int i = to - 1; i >= from; i--)
                {
                    target -= length;
                    target[0] = source[0];
                    for (int earlier = 1; earlier < axis; earlier++) target[earlier] = source[earlier];
                    target[axis] = coordinates[i];
                    *(long*)(target + length - 1) = position + i;
                }
            }
            count *= to - from;
        }
        return records;
    }

    /// <remarks>Only for up to three axes: layers of rows of points.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Unpack(Tile tile, in PointColumns columns)
    {
        int last = Axes - 1, length = tile.Length(last);
        (int firstLayer, int endLayer) = Axes > 2 ? (tile.From[0], tile.To[0]) : (0, 1);
        (int firstRow, int endRow) = Axes > 1 ? (tile.From[last - 1], tile.To[last - 1]) : (0, 1);
        double[] layers = Batch.Coordinates[0], rows = Batch.Coordinates[Math.Max(last - 1, 0)];
        double* to = columns.Coordinates + last * PointColumns.Stride;
        int* positions = columns.Positions;
        fixed (double* along = &Batch.Coordinates[last][tile.From[last]])
        {
            for (int layer = firstLayer; layer < endLayer; layer++)
            {
                int position = ((last > 1 ? layer * Lengths[1] : 0) + firstRow) * Lengths[last] + tile.From[last];
                for (int row = firstRow, step = Lengths[last]; row < endRow; row++, position += step)
                {
                    if (last > 1) Fill(to - 2 * PointColumns.Stride, layers[layer], length);
                    if (last > 0) Fill(to - PointColumns.Stride, rows[row], length);
                    Copy(along, to, length);
                    Number(positions, position, length);
                    to += length;
                    positions += length;
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Fill(double* to, double value, nint count)
        {
            for (nint i = 0; i < count; i += Vector<double>.Count) new Vector<double>(value).Store(to + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Locate(int position, double* point)
    {
        for (int axis = Axes - 1; axis >= 0; axis--)
        {
            (position, int index) = Math.DivRem(position, Lengths[axis]);
            point[axis] = Batch.Coordinates[axis][index];
        }
    }

    protected override void Load() => Batch.Shape.CopyTo(Lengths, 0);
}
