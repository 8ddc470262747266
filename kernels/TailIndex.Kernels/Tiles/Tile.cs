using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Points of a batch that lie near each other, and so can share work. <see cref="Tiling"/> fills it in.
/// </summary>
internal sealed unsafe class Tile(int axes, double* periods, int depth)
{
    private readonly PinnedBuffer<double> _bounds = new(4L * axes);

    /// <summary>How many splits made this tile.</summary>
    public int Depth { get; } = depth;

    /// <summary>A range of each index of the <see cref="Arrangement"/>; [0, 1) beyond its rank.</summary>
    public int[] From { get; } = new int[axes];

    /// <inheritdoc cref="From"/>
    public int[] To { get; } = new int[axes];

    public int Count { get; set; }

    /// <summary>
    /// An estimate of the volume that the tile's windows cover together, in windows: 1 for a single point.
    /// </summary>
    public double Spread { get; set; }

    /// <summary>The range of its points' k, leaving out those that are skipped. Set for folding only.</summary>
    public int LeastK { get; set; }

    /// <inheritdoc cref="LeastK"/>
    public int LargestK { get; set; }

    public double* Low => _bounds.Start;

    public double* High => Low + axes;

    /// <summary>The scale of the largest h.</summary>
    public double* LeastScale => Low + 2 * axes;

    /// <summary>The scale of the smallest h.</summary>
    public double* GreatestScale => Low + 3 * axes;

    /// <summary>Decides what can be in some window of the tile.</summary>
    public Region Outer
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Low, High, LeastScale, periods, axes);
    }

    /// <summary>Decides what must be in every window of the tile.</summary>
    public Region Inner
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Low, High, GreatestScale, periods, axes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Length(int index) => To[index] - From[index];

    /// <summary>Sets the range of a field of the points' records: a coordinate or a scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetRange(int field, (double Low, double High) range)
    {
        double* low = field < axes ? Low + field : LeastScale + field - axes;
        (low[0], low[axes]) = range;
    }

    /// <summary>Widens the range of k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeIn(ReadOnlySpan<int> k)
    {
        // Taking 1 from a skipped point's 0 makes it the largest unsigned number.
        (uint belowLeast, int largest) = ((uint)LeastK - 1, LargestK);
        foreach (int value in k)
            (belowLeast, largest) = (Math.Min(belowLeast, (uint)value - 1), Math.Max(largest, value));
        (LeastK, LargestK) = ((int)belowLeast + 1, largest);
    }

    /// <summary>How much wider than one window the tile's windows are together on an axis, as a share of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Excess(int axis) =>
        (High[axis] - Low[axis]) * GreatestScale[axis] / 2 + (GreatestScale[axis] / LeastScale[axis] - 1);
}
