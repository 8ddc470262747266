namespace TailIndex.IO;

/// <summary>Reads columns from a text table or a Parquet file, whatever it is called.</summary>
internal static class TableReader
{
    /// <summary>The path that means standard input or standard output.</summary>
    public const string StandardStream = "-";

    /// <summary>Reads <paramref name="columns"/> (see <see cref="ColumnRequests"/>) from a file.</summary>
    public static Table Read(string path, IReadOnlyList<string> columns, ReadOptions options)
    {
        using Stream stream = Open(path);
        return Read(stream, path, columns, options);
    }

    /// <summary>Reads from a stream, which messages call <paramref name="file"/>.</summary>
    public static Table Read(Stream stream, string file, IReadOnlyList<string> columns, ReadOptions options)
    {
        var requests = new ColumnRequests(file, columns, options.PointNames);
        try
        {
            using var source = Source.Unwrap(stream, file, options.Progress);
            TableBuilder table = source.IsParquet
                ? ParquetTable.Read(source.Seekable(), file, requests, options)
                : TextTable.Read(source, file, requests, options);
            return table.Finish();
        }
        catch (InvalidDataException e)
        {
            throw new InputException($"{file} is a damaged or incomplete gzip file.", e);
        }
    }

    private static FileStream Open(string path)
    {
        if (Directory.Exists(path)) throw new InputException($"{path} is a folder, not a file.");
        try
        {
            // Sharing for writing lets us read a file that a spreadsheet still has open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException($"The file '{path}' does not exist.", e);
        }
        catch (Exception e) when (e is UnauthorizedAccessException or IOException)
        {
            throw new InputException($"Cannot read {path}: {e.Message}", e);
        }
    }
}
