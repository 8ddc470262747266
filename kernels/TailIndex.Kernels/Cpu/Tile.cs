namespace TailIndex.Kernels;

/// <summary>
/// Points of a batch that lie near each other, and so can share work. <see cref="Tiling"/> fills it in.
/// </summary>
internal sealed unsafe class Tile(int axes, double* periods, int depth)
{
    private readonly PinnedBuffer<double> _bounds = new(4L * axes);

    /// <summary>How many splits made this tile.</summary>
    public int Depth { get; } = depth;

    /// <summary>
    /// In a grid, a range of coordinates on each axis. Otherwise the first entry is a range of points.
    /// </summary>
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
    public Region Outer => new(Low, High, LeastScale, periods, axes);

    /// <summary>Decides what must be in every window of the tile.</summary>
    public Region Inner => new(Low, High, GreatestScale, periods, axes);

    /// <summary>How much wider than one window the tile's windows are together on an axis, as a share of it.</summary>
    public double Excess(int axis) =>
        (High[axis] - Low[axis]) * GreatestScale[axis] / 2 + (GreatestScale[axis] / LeastScale[axis] - 1);
}
