using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Points in rows and columns that have coordinates or scales of their own: a grid on the sphere, or of neighbours.
/// </summary>
internal sealed unsafe class MeshArrangement(int axes) : Arrangement(axes)
{
    public override int Rank => 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Bound(Tile tile)
    {
        int rows = tile.Length(0), columns = tile.Length(1);
        for (int field = 0; field < RecordLength - 1; field++)
            tile.SetRange(field, Extremes.Of(Field(field).AsSpan(Corner(tile)), rows, columns, Lengths[1]));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override (int Index, int Middle) Cut(Tile tile, int amongIndices)
    {
        int rows = tile.Length(0), columns = tile.Length(1);
        if (amongIndices == 1 || columns == 1) return Halve(tile, 0);
        if (rows == 1) return Halve(tile, 1);

        // One step each way gives the sides; the ends of a row may meet round the globe.
        int middle = Corner(tile) + (rows - 1) / 2 * Lengths[1] + (columns - 1) / 2;
        double height = 0, width = 0;
        for (int axis = 0; axis < Axes; axis++)
        {
            double[] x = Batch.Coordinates[axis];
            double scale = Batch.Scales[axis][Batch.HasScalePerPoint ? middle : 0];
            double down = (x[middle + Lengths[1]] - x[middle]) * scale * rows;
            double along = (x[middle + 1] - x[middle]) * scale * columns;
            (height, width) = (height + down * down, width + along * along);
        }
        return Halve(tile, height >= width ? 0 : 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double* Points(Tile tile)
    {
        MakeRoom(tile.Count);
        nint length = RecordLength;
        int columns = tile.Length(1), corner = Corner(tile), end = corner + tile.Length(0) * Lengths[1];
        for (int field = 0; field < length - 1; field++)
        {
            double* target = Records + field;
            for (int first = corner; first < end; first += Lengths[1])
            {
                foreach (double value in Field(field).AsSpan(first, columns))
                {
                    *target = value;
                    target += length;
                }
            }
        }
        long* position = (long*)Records + length - 1;
        for (int first = corner; first < end; first += Lengths[1])
        {
            for (int i = 0; i < columns; i++, position += length) *position = first + i;
        }
        return Records;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Unpack(Tile tile, in PointColumns columns)
    {
        int rows = tile.Length(0), length = tile.Length(1), corner = Corner(tile), step = Lengths[1];
        for (int field = 0; field < RecordLength - 1; field++)
        {
            double* to = columns.Field(field, Axes);
            fixed (double* from = &Field(field)[corner])
            {
                for (nint row = 0; row < rows; row++) Copy(from + row * step, to + row * length, length);
            }
        }
        for (int row = 0; row < rows; row++) Number(columns.Positions + row * length, corner + row * step, length);
    }

    protected override void Load() => (Lengths[0], Lengths[1]) = (Batch.Count / Batch.RowLength, Batch.RowLength);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Corner(Tile tile) => tile.From[0] * Lengths[1] + tile.From[1];
}
