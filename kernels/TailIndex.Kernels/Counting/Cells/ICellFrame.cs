using System.Numerics;
using System.Runtime.Intrinsics;

namespace TailIndex.Kernels;

/// <summary>
/// Where a grid's cells lie. Offsets are in units of h, and in a frame that turns with the cell, so that a whole row of
/// points sees the same.
/// </summary>
internal unsafe interface ICellFrame
{
    /// <summary>Whether all rows see the same too.</summary>
    static abstract bool IsUniform { get; }

    /// <summary>
    /// An observation is held as its places across and along the rows, and then, unless those are its coordinates, as
    /// the coordinates. This is the number of doubles.
    /// </summary>
    static abstract int Length { get; }

    /// <summary>
    /// Bounds, in cells, on half the width of a window within a strip; negative if there is none. They allow for
    /// <see cref="CellPlan.Doubt"/>.
    /// </summary>
    /// <param name="cellRow">The strip's row of cells.</param>
    /// <param name="across">The strip's offset from the point, in parts.</param>
    (double Least, double Most) HalfWidths(int cellRow, int across);

    /// <summary>From a point to the corner of a cell of the given row, which is so many rows and cells on.</summary>
    Vector3 ToCorner(int cellRow, int rows, int cells);

    /// <summary>From that corner to an observation, given the shares of its cell that come before it.</summary>
    Vector3 FromCorner(double* observation, Vector128<double> shares, int cellRow, nint cell);
}
