namespace TailIndex.Kernels;

/// <summary>
/// Points in the index's <see cref="Geometry"/>: finite, and wrapped on periodic axes. The engine refills one batch
/// again and again, so its arrays may be longer than their contents.
/// </summary>
internal sealed class Batch(int axes)
{
    public int Count { get; set; }

    /// <summary>
    /// If true, the points are the product of the axes' coordinates, the last axis varying fastest. If false, each
    /// axis has one coordinate per point.
    /// </summary>
    public bool IsGrid { get; set; }

    /// <summary>For a grid, the number of coordinates on each axis.</summary>
    public int[] Shape { get; } = new int[axes];

    public double[][] Coordinates { get; } = Columns(axes);

    /// <summary>
    /// Where points that are not a grid come in rows, with neighbours side by side, their length; otherwise 0. It is a
    /// hint, which a backend may ignore.
    /// </summary>
    public int RowLength { get; set; }

    /// <summary>Whether those rows are circles of latitude on the unit sphere, round the last axis.</summary>
    public bool RowsAreLatitudes { get; set; }

    /// <summary>
    /// The rule that gave, to within rounding and before wrapping, a grid's last axis or those rows' longitudes in
    /// degrees. A step of 0 says nothing.
    /// </summary>
    public Progression LastAxis { get; set; }

    /// <summary>If true, each axis has one scale per point; otherwise one for all. Never true for a grid.</summary>
    public bool HasScalePerPoint { get; set; }

    /// <summary>1/h by axis.</summary>
    public double[][] Scales { get; } = Columns(axes);

    /// <summary>An upper bound of the k that come with this batch.</summary>
    public int LargestK { get; set; }

    private static double[][] Columns(int axes) => [.. Enumerable.Range(0, axes).Select(_ => new double[1])];
}

/// <summary>Coordinate i of a batch's axis is <c>Origin + (First + i) * Step</c>.</summary>
internal readonly record struct Progression(double Origin, double Step, int First)
{
    public double this[int i] => Origin + (First + i) * Step;
}
