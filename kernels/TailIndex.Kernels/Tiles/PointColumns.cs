namespace TailIndex.Kernels;

/// <summary>Room for the points of a small tile, with each field in a column of its own.</summary>
/// <param name="coordinates">One column for each axis.</param>
/// <param name="scales">The same, written only if the points have their own.</param>
/// <param name="positions">The points' positions in their batch.</param>
internal readonly unsafe struct PointColumns(double* coordinates, double* scales, int* positions)
{
    /// <summary>The columns of so many stay in the first-level cache, beside a list.</summary>
    public const int MostPoints = 256;

    /// <summary>Two vectors more, so that readers and writers need no scalar tail, and an odd number of cache lines.</summary>
    public const int Stride = MostPoints + 24;

    public readonly double* Coordinates = coordinates, Scales = scales;
    public readonly int* Positions = positions;

    /// <summary>The column of a field of the points' records: a coordinate or a scale.</summary>
    public double* Field(int field, int axes) =>
        field < axes ? Coordinates + field * Stride : Scales + (field - axes) * Stride;
}
