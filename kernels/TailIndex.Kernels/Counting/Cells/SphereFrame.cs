using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TailIndex.Kernels;

/// <summary>
/// The cells of a grid of latitudes, in radians, and longitudes, in columns. A cell is turned about the polar axis
/// until its corner has longitude 0, and offsets are chords.
/// </summary>
internal readonly unsafe struct SphereFrame : ICellFrame
{
    /// <summary>
    /// The distance from the polar axis and the height, at the start of each strip and after the last.
    /// </summary>
    private readonly (double Radius, double Height)* _strips;

    /// <summary>
    /// The cosine and sine of each cell's longitude; and of each offset in cells, from 0 to either side.
    /// </summary>
    private readonly (double Cos, double Sin)* _cells, _offsets;
    private readonly double _scale, _cellsPerHalfRadian, _reach;
    private readonly int _shift;

    /// <param name="plan">The cells.</param>
    /// <param name="scale">1 over the chord of a window.</param>
    /// <param name="origin">The longitude of the first column, in radians.</param>
    /// <param name="step">That from one column to the next.</param>
    /// <param name="tables">Memory that must outlive this frame.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SphereFrame(
        in CellPlan plan, double scale, double origin, double step, ref PinnedBuffer<(double, double)> tables)
    {
        (CellAxis rows, CellAxis columns, _shift, _) = plan;
        (_scale, _cellsPerHalfRadian, _reach) = (scale, 2 / step, columns.Reach);
        int strips = (rows.Cells << _shift) + 1, margin = columns.Margin;
        _strips = (tables = tables.AtLeast(strips + columns.Cells + 2L * margin + 1)).Start;
        _cells = _strips + strips;
        _offsets = _cells + columns.Cells + margin;
        for (int i = 0; i < strips; i++)
            _strips[i] = OnCircle(rows.First + ((double)i / plan.Parts - rows.Margin) / rows.PerStep);
        for (int i = 0; i < columns.Cells; i++) _cells[i] = OnCircle(origin + (i - margin) * step);
        for (int i = -margin; i <= margin; i++) _offsets[i] = OnCircle(i * step);
    }

    public static bool IsUniform => false;

    public static int Length => 5;

    /// <remarks>
    /// The square of a chord is Δr² + Δz² + 4·r·r′·q, where q = sin²(Δλ/2). In a strip, the first part and r′ are
    /// bounded by their values at its sides, but for a strip across the equator, where r′ reaches 1.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Least, double Most) HalfWidths(int cellRow, int across)
    {
        int strip = (cellRow << _shift) + (across & (1 << _shift) - 1);
        (double radius, double height) = _strips[strip - across];
        ((double r0, double z0), (double r1, double z1)) = (_strips[strip], _strips[strip + 1]);
        double first = Square(r0 - radius) + Square(z0 - height), second = Square(r1 - radius) + Square(z1 - height);
        double least = Square((1 - CellPlan.Doubt) / _scale) - double.MaxNative(first, second);
        double most = Square((1 + CellPlan.Doubt) / _scale) - double.MinNative(first, second);
        if (most < 0) return (-1, -1);

        // Far enough from a pole to be swept, q stays below a quarter. Then asin √q / √q − 1 − q/6 is within 0.1·q².
        double low = least / (4 * radius * (z0 * z1 <= 0 ? 1 : double.MaxNative(r0, r1)));
        double high = most / double.MaxNative(4 * radius * double.MinNative(r0, r1), 4 * most + double.Epsilon);
        return (least < 0 ? -1 : _cellsPerHalfRadian * Math.Sqrt(low) * (1 + low / 6),
            double.MinNative(_cellsPerHalfRadian * Math.Sqrt(high) * (1 + high / 6 + 0.1 * high * high), _reach));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 ToCorner(int cellRow, int rows, int cells)
    {
        (double radius, double height) = _strips[cellRow - rows << _shift];
        (double cos, double sin) = _offsets[cells];
        return -Offset(radius * cos, -radius * sin, height, cellRow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3 FromCorner(double* observation, Vector128<double> shares, int cellRow, nint cell)
    {
        (double x, double y, double z) = (observation[2], observation[3], observation[4]);
        (double cos, double sin) = _cells[cell];
        return Offset(x * cos + y * sin, y * cos - x * sin, z, cellRow);
    }

    private static (double Cos, double Sin) OnCircle(double angle) => (Math.Cos(angle), Math.Sin(angle));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Square(double x) => x * x;

    /// <summary>From the corner of a turned cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3 Offset(double x, double y, double z, int cellRow)
    {
        (double radius, double height) = _strips[cellRow << _shift];
        return new((float)((x - radius) * _scale), (float)(y * _scale), (float)((z - height) * _scale));
    }
}
