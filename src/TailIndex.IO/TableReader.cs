namespace TailIndex.IO;

/// <summary>Reads columns from files in any of the formats, which it tells apart by content.</summary>
internal static class TableReader
{
    /// <summary>The path that means standard input or standard output.</summary>
    public const string StandardStream = "-";

    /// <summary>Reads <paramref name="columns"/> (see <see cref="ColumnRequests"/>) from a file or a folder.</summary>
    public static Table Read(string path, IReadOnlyList<string> columns, ReadOptions options) =>
        Read([path], columns, options);

    /// <summary>Reads files and folders as one table.</summary>
    public static Table Read(IReadOnlyList<string> paths, IReadOnlyList<string> columns, ReadOptions options)
    {
        List<string> notes = [];
        List<InputFile> files = InputFile.All(paths, notes);
        string name = paths.Count > 1 ? $"the set of {files.Count} files" : Directory.Exists(paths[0]) ? paths[0] : "";
        var builder = new TableBuilder(name, columns, options);
        for (int i = 0; i < files.Count; i++)
        {
            using Stream stream = Open(files[i].Name);
            if (files.Count > 1 && stream is { CanSeek: true, Length: 0 })
            {
                builder.Note(files[i], $"Skipped {files[i].Name}, which is empty.");
                continue;
            }
            IProgress<double>? progress = options.Progress is { } whole ? new Share(whole, i, files.Count) : null;
            ReadInto(builder, stream, files[i], progress);
        }
        Table table = builder.Finish();
        return table with { Notes = [.. notes, .. table.Notes] };
    }

    /// <summary>Reads from a stream, which messages call <paramref name="file"/>.</summary>
    public static Table Read(Stream stream, string file, IReadOnlyList<string> columns, ReadOptions options)
    {
        var builder = new TableBuilder("", columns, options);
        ReadInto(builder, stream, new InputFile(file, []), options.Progress);
        return builder.Finish();
    }

    private static void ReadInto(TableBuilder builder, Stream stream, InputFile file, IProgress<double>? progress)
    {
        try
        {
            using var source = Source.Unwrap(stream, file.Name, progress);
            ITableFile format = FormatOf(source, progress);
            if (builder.Options.Sheet is not null && format is not Workbook)
                throw new InputException($"--sheet picks a sheet of a workbook, but {file.Name} is none.");
            int before = builder.Rows.Added;
            try
            {
                format.ReadInto(builder, file);
            }
            catch (InputException e) when (builder.Rows.Added == before && source.Guise() is { } guise)
            {
                throw new InputException($"{e.Message} The file seems to be {guise}.", e);
            }
        }
        catch (InvalidDataException e)
        {
            throw new InputException($"{file.Name} is a damaged or incomplete gzip file.", e);
        }
    }

    private static ITableFile FormatOf(Source source, IProgress<double>? progress) => source.Head switch
    {
        var head when ParquetTable.Recognises(head) => new ParquetTable(source.Seekable(), progress),
        var head when ClassicFile.Recognises(head) => new NetCdfTable(source.Seekable(), isClassic: true, progress),
        var head when Hdf5File.Recognises(head) => new NetCdfTable(source.Seekable(), isClassic: false, progress),
        var head when Workbook.IsZip(head) => new Workbook(source.Seekable(), isZip: true, progress),
        var head when Workbook.IsCompound(head) => new Workbook(source.Seekable(), isZip: false, progress),
        _ => new TextTable(source.Text(), () => source.ShareRead),
    };

    private static FileStream Open(string path)
    {
        try
        {
            // Sharing for writing lets us read a file that a spreadsheet still has open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            string hint = path.Contains(',') ? " Put spaces between several files, not commas." : "";
            throw new InputException($"The file '{path}' does not exist.{hint}", e);
        }
        catch (Exception e) when (e is UnauthorizedAccessException or IOException)
        {
            throw new InputException($"Cannot read {path}: {e.Message}", e);
        }
    }

    private sealed class Share(IProgress<double> whole, int file, int files) : IProgress<double>
    {
        public void Report(double value) => whole.Report((file + value) / files);
    }
}
