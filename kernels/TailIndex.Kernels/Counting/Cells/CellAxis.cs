using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// One axis of an evenly spaced grid, measured in cells: a cell runs from one point to the next. Cells go on beyond
/// the points, as far as their windows do.
/// </summary>
/// <param name="First">The first point's coordinate.</param>
/// <param name="PerStep">1 over the step from a point to the next, which may be negative.</param>
/// <param name="Reach">h, in cells.</param>
/// <param name="Points">Their number.</param>
internal readonly record struct CellAxis(double First, double PerStep, double Reach, int Points)
{
    /// <summary>How far from even spacing a point may lie, as a share of h.</summary>
    public const double Unevenness = 1e-7;

    /// <summary>
    /// With less, the terms of a distance grow past the size that <see cref="CellPlan.Doubt"/> allows for. With more,
    /// the cells beyond the points take too much memory.
    /// </summary>
    private const double LeastReach = 2, LongestReach = 4096;

    /// <summary>The cells before the first point, and after the last.</summary>
    public int Margin { get; } = (int)Reach + 2;

    public int Cells => Points + 2 * Margin;

    /// <summary>Null if the coordinates are not evenly spaced, or the reach is too short or too long.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellAxis? Of(ReadOnlySpan<double> coordinates, double scale)
    {
        double first = coordinates[0], perStep = (coordinates.Length - 1) / (coordinates[^1] - first);
        double reach = Math.Abs(perStep / scale);
        if (reach is not (>= LeastReach and <= LongestReach) || !double.IsNormal(perStep)) return null;
        for (int i = 0; i < coordinates.Length; i++)
        {
            if (!(Math.Abs((coordinates[i] - first) * perStep - i) <= Unevenness * reach)) return null;
        }
        return new(first, perStep, reach, coordinates.Length);
    }

    /// <summary>For coordinates that count cells from the first point. Null if the reach does not suit.</summary>
    public static CellAxis? Counted(int points, double reach) =>
        reach is >= LeastReach and <= LongestReach ? new(0, 1, reach, points) : null;

    /// <summary>A coordinate in cells, from the start of the margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Place(double coordinate) => (coordinate - First) * PerStep + Margin;
}
