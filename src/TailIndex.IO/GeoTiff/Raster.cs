namespace TailIndex.IO;

/// <summary>
/// How a grid lies in an image, whose rows run from north to south and whose columns from west to east.
/// </summary>
internal sealed class Raster
{
    /// <summary>A tile's sides are multiples of 16, and readers are tuned to 256.</summary>
    private const int TileStep = 16, LargestTile = 256;

    /// <summary>The values of each band that wait for their tiles to fill, unless 16 lines are more.</summary>
    private const int MostWaiting = 1 << 18;

    public Raster(MapLayout layout)
    {
        IReadOnlyList<GridAxis> axes = (layout.Points as Grid)?.Axes ?? [];
        int[] plane = layout.Degrees is var (north, east) ? [Math.Min(east, north), Math.Max(east, north)]
            : [.. Enumerable.Range(0, axes.Count).Where(axis => axes.Count == 2 || axes[axis].Count > 1)];
        if (axes is [] || plane.Length != 2 || (long)axes[plane[0]].Count * axes[plane[1]].Count != layout.Points.Count)
        {
            throw new InputException("A GeoTIFF needs a --grid over two covariates, with a single point on any other " +
                "axis. For other points, write .nc.");
        }

        plane = layout.AcrossAndUp(plane[0], plane[1]);
        (Across, Up, IsGeographic) = (axes[plane[0]], axes[plane[1]], layout.Degrees is not null);
        LinesAreRows = plane[1] < plane[0];

        static int Side(int pixels) => (Math.Min(pixels, LargestTile) + TileStep - 1) / TileStep * TileStep;
        TileLength = Side(LineLength);
        TileLines = Side(Math.Min(Lines, Math.Max(1, MostWaiting / LineLength)));
    }

    public GridAxis Across { get; }

    public GridAxis Up { get; }

    public bool IsGeographic { get; }

    /// <summary>Results arrive line by line. A line is a row of the image, or else a column.</summary>
    public bool LinesAreRows { get; }

    public int Lines => (LinesAreRows ? Up : Across).Count;

    public int LineLength => (LinesAreRows ? Across : Up).Count;

    /// <summary>The side of a tile across the lines.</summary>
    public int TileLines { get; }

    /// <summary>The side of a tile along the lines.</summary>
    public int TileLength { get; }

    public int TileWidth => LinesAreRows ? TileLength : TileLines;

    public int TileHeight => LinesAreRows ? TileLines : TileLength;

    public int TilesAcross => (Across.Count + TileWidth - 1) / TileWidth;

    public int TilesPerBand => TilesAcross * ((Up.Count + TileHeight - 1) / TileHeight);

    /// <summary>The size of a pixel along an axis.</summary>
    public static double Step(GridAxis axis) =>
        axis.Count > 1 && axis.To != axis.From ? Math.Abs(axis.To - axis.From) / (axis.Count - 1) : 1;

    /// <summary>The row or column of the image that a line is.</summary>
    public int PlaceOfLine(int line) => LinesAreRows ? Row(line) : Column(line);

    /// <summary>Whether the points of a line come against the image's direction.</summary>
    public bool LinesRunBack => LinesAreRows ? Across.To < Across.From : Up.To > Up.From;

    private int Row(int index) => Up.To > Up.From ? Up.Count - 1 - index : index;

    private int Column(int index) => Across.To < Across.From ? Across.Count - 1 - index : index;
}
