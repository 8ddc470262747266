namespace TailIndex.IO;

/// <summary>A file format for tables.</summary>
internal interface ITableFormat
{
    void Write(IReadOnlyList<OutputColumn> columns);

    void Finish();
}

/// <summary>Writes a table in batches of rows. A file appears only when <see cref="Commit"/> is reached.</summary>
internal sealed class TableWriter : IDisposable
{
    private readonly BackgroundWriter _writer;
    private readonly SafeFile? _file;
    private bool _started;

    /// <summary>CSV on a stream that stays the caller's.</summary>
    public TableWriter(Stream stream) => _writer = new(new CsvTableWriter(stream, ','));

    /// <summary>A file in the format of its extension, which must not be one of <paramref name="inputs"/>.</summary>
    public TableWriter(string path, IEnumerable<string> inputs)
    {
        bool zipped = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        string extension = Path.GetExtension(zipped ? path[..^3] : path).ToLowerInvariant();
        bool parquet = extension is ".parquet" or ".pq";
        if ((parquet && zipped) || extension is ".xlsx" or ".xls" or ".ods" or ".json" or ".nc" or ".h5" or ".feather"
            or ".arrow" or ".zip" or ".bz2" or ".xz" or ".zst" or ".png" or ".svg" or ".pdf")
        {
            throw new InputException($"Cannot write a table as {path}. Use .csv, .tsv, .csv.gz, .tsv.gz or .parquet.");
        }
        _file = new SafeFile(path, inputs);
        _writer = new(parquet
            ? new ParquetTableWriter(_file.Stream)
            : new CsvTableWriter(_file.Stream, extension is ".tsv" or ".tab" ? '\t' : ',', zipped));
    }

    /// <summary>Adds rows, and leaves their memory to the caller. Every batch has the same columns.</summary>
    public void Write(params IReadOnlyList<OutputColumn> columns)
    {
        if (columns.Any(column => column.Length != columns[0].Length))
            throw new ArgumentException("The columns differ in length.", nameof(columns));
        if (!_started && columns.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new InputException(
                $"The result would have two columns named {Wording.Quote(twice)}. Column names may be given in any " +
                "case and are written as given, so give the covariate in another case, or rename it.");
        }
        _started = true;
        _writer.Write(columns);
    }

    public void Commit()
    {
        _writer.Finish();
        _file?.Commit();
    }

    public void Dispose()
    {
        _writer.Dispose();
        _file?.Dispose();
    }
}
