namespace TailIndex.IO;

/// <summary>A file format for tables.</summary>
internal interface ITableFormat
{
    void Write(IReadOnlyList<OutputColumn> columns);

    /// <summary>
    /// Does some of the work of writing this very list, if it can be shared. Its <see cref="Write"/>, on another thread
    /// or later, does the rest.
    /// </summary>
    void Help(IReadOnlyList<OutputColumn> columns)
    {
    }

    void Finish();
}

/// <summary>
/// A format that keeps a result in the shape of its points. It is not given the coordinates of a grid.
/// </summary>
internal interface IMapFormat : ITableFormat
{
    /// <summary>Comes before the rows of each group. All groups have the same points.</summary>
    void Begin(MapLayout layout);
}

/// <summary>Writes a table in batches of rows. A file appears only when <see cref="Commit"/> is reached.</summary>
internal sealed class TableWriter : IDisposable
{
    /// <summary>CSV under one of these names would only fail later, in the program that opens it.</summary>
    private static readonly string[] OtherFormats =
    [
        ".xlsx", ".xls", ".ods", ".json", ".geojson", ".gpkg", ".shp", ".h5", ".nc4", ".zarr", ".feather", ".arrow",
        ".zip", ".bz2", ".xz", ".zst", ".png", ".svg", ".pdf",
    ];

    private readonly ITableFormat _format;
    private readonly BackgroundWriter _writer;
    private readonly SafeFile? _file;
    private MapLayout? _layout;
    private string[]? _names;

    /// <summary>CSV on a stream that stays the caller's.</summary>
    public TableWriter(Stream stream) => _writer = new(_format = new CsvTableWriter(stream, ','));

    /// <summary>A file in the format of its extension, which must not be one of <paramref name="inputs"/>.</summary>
    /// <param name="path">The file.</param>
    /// <param name="inputs">Files and folders.</param>
    /// <param name="hasPoints">
    /// The result has one row for each point, and will be given to <see cref="Describe"/>.
    /// </param>
    public TableWriter(string path, IEnumerable<string> inputs, bool hasPoints = false)
    {
        bool zipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        string extension = Path.GetExtension(zipped ? path[..^3] : path).ToLowerInvariant();
        bool map = IsMap(extension), parquet = extension is ".parquet" or ".pq";
        if (((parquet || map) && zipped) || (map && !hasPoints) || OtherFormats.Contains(extension))
        {
            throw new InputException($"Cannot write this table as {path}. " +
                $"Use .csv, .tsv, .csv.gz, .tsv.gz{(hasPoints ? ", .nc, .tif" : "")} or .parquet.");
        }
        _file = new SafeFile(path, inputs);
        if (map && !_file.Stream.CanSeek)
        {
            _file.Dispose();
            throw new InputException(
                $"Cannot write {path}: a map is not written from front to back, so it needs a file.");
        }
        _writer = new(_format = extension == ".nc" ? new NetCdfMapWriter(_file.Stream)
            : map ? new GeoTiffWriter(_file.Stream)
            : parquet ? new ParquetTableWriter(_file.Stream)
            : new CsvTableWriter(_file.Stream, extension is ".tsv" or ".tab" ? '\t' : ',', zipped));
    }

    /// <summary>The group of the rows that follow. A table shows it in columns before the others.</summary>
    public IReadOnlyList<GroupKey> Group { get; set; } = [];

    public static bool IsMap(string path) => Path.GetExtension(path).ToLowerInvariant() is ".nc" or ".tif" or ".tiff";

    /// <summary>Says at which points the rows that follow lie.</summary>
    public void Describe(MapLayout layout)
    {
        _writer.Wait();
        if (_format is IMapFormat map) map.Begin(_layout = layout with { Group = Group });
    }

    /// <summary>Set by <see cref="Describe"/> if some programs would misplace the map.</summary>
    public string? Warning => _format is NetCdfMapWriter && _layout is { Points: Grid grid, Degrees: { } degrees }
        && degrees != (grid.Dimensions - 2, grid.Dimensions - 1)
        ? "Warning: GDAL and QGIS place a NetCDF map only if --x ends in the latitude and then the longitude. " +
            "xarray takes any order."
        : null;

    /// <summary>Adds rows, and leaves their memory to the caller. Every batch has the same columns.</summary>
    public void Write(params IReadOnlyList<OutputColumn> columns)
    {
        StartWriting(columns);
        _writer.Wait();
    }

    /// <summary>
    /// Adds rows while the caller goes on. Their memory must stay as it is until the next call on this writer returns.
    /// </summary>
    public void StartWriting(params IReadOnlyList<OutputColumn> columns)
    {
        int rows = columns[0].Length;
        string[] names = [.. Group.Select(key => key.Column.Name), .. columns.Select(column => column.Name)];
        if (columns.Any(column => column.Length != rows) || _names?.SequenceEqual(names) == false)
            throw new ArgumentException("The columns differ in length, or from the first batch's.", nameof(columns));
        if (_names is null && names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException(
                $"The result would have two columns named {Wording.Quote(twice)}. Column names may be given in any " +
                "case and are written as given, so give the covariate in another case, or rename it.");
        }
        _names = names;
        _writer.Start(_format is IMapFormat
            ? [.. columns.Skip(_layout!.Points is Grid grid ? grid.Dimensions : 0)]
            : [.. Group.Select(key => Repeat(key, rows)), .. columns]);
    }

    public void Commit()
    {
        _writer.Wait();
        _format.Finish();
        _file?.Commit();
    }

    public void Dispose()
    {
        _writer.Dispose();
        _file?.Dispose();
    }

    private static OutputColumn Repeat(GroupKey key, int rows) => key.Number is { } number
        ? new NumberColumn(key.Column.Name, Enumerable.Repeat(number, rows).ToArray())
        : new LabelColumn(key.Column.Name, new int[rows], [key.Label]);
}
