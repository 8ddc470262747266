namespace TailIndex.IO;

/// <summary>One of the files that make a table.</summary>
/// <param name="Name">Its path, or what else messages call it.</param>
/// <param name="Constants">
/// Columns that are the same in all its rows: those of folders such as <c>year=2020</c>, and the file's own name. They
/// count as its columns −1, −2 and so on.
/// </param>
internal sealed record InputFile(string Name, IReadOnlyList<(string Name, string Value)> Constants)
{
    /// <summary>The column that tells several files apart.</summary>
    public const string PathColumn = "filename";

    private static readonly string[] TableEndings =
        [".parquet", ".pq", ".csv", ".tsv", ".tab", ".txt", ".rdb", ".dat", ".log", ".nc", ".nc4", ".xlsx", ".xls", ""];

    public string Constant(int column) => Constants[~column].Value;

    public string NameOf(int column, string[]? header) =>
        column < 0 ? Constants[~column].Name
        : header is not null && column < header.Length && header[column] != "" ? header[column] : $"column{column + 1}";

    /// <summary>The files that the paths name, and those in and below the folders that they name.</summary>
    public static List<InputFile> All(IReadOnlyList<string> paths, List<string> notes)
    {
        string[] files = [.. paths.SelectMany(path => Directory.Exists(path) ? InFolder(path, notes) : [path])];
        if (files.Length > 1 && files.GroupBy(SafeFile.RealPath).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new InputException($"{twice.Last()} is given twice, so its rows would count twice.");
        bool several = files.Length > 1 || Directory.Exists(paths[0]);
        return [.. files.Select(file => new InputFile(file, several ? [.. Partitions(file), (PathColumn, file)] : []))];
    }

    private static string[] InFolder(string folder, List<string> notes)
    {
        // These keep the files of earlier versions beside those of the current one.
        if (Directory.Exists(Path.Combine(folder, "_delta_log")) || Directory.Exists(Path.Combine(folder, ".hoodie"))
            || (Path.Combine(folder, "metadata") is var iceberg && Directory.Exists(iceberg)
                && Directory.EnumerateFiles(iceberg, "*.metadata.json").Any()))
        {
            throw new InputException(
                $"{folder} is a Delta, Hudi or Iceberg table, whose files may hold deleted rows. " +
                "Export it as plain Parquet.");
        }
        string[] all = [.. Visible(folder, [])];
        string[] tables = Array.FindAll(all, IsTable);
        if (Array.Exists(tables, file => Ending(file) is ".parquet" or ".pq"))
            tables = Array.FindAll(tables, file => Ending(file) is not ".txt");
        if (tables is []) throw new InputException($"The folder {folder} holds no tables.");
        if (all.Except(tables).ToArray() is [var first, ..] others)
            notes.Add($"Skipped {Wording.Count(others.Length, "file")} of other kinds in {folder}, such as {first}.");
        return tables;
    }

    /// <summary>Leaves out the markers, checksums and drafts of Spark, Hive and spreadsheets.</summary>
    private static IEnumerable<string> Visible(string folder, HashSet<string> visited)
    {
        static bool IsHidden(string name) =>
            name is ['.', ..] or ['~', '$', ..] || (name is ['_', ..] && !name.Contains('='));
        if (!visited.Add(SafeFile.RealPath(folder))) return [];
        return Directory.GetFileSystemEntries(folder).Order(StringComparer.Ordinal)
            .Where(path => !IsHidden(Path.GetFileName(path)))
            .SelectMany(path => Directory.Exists(path) ? Visible(path, visited) : [path]);
    }

    private static bool IsTable(string file) => TableEndings.Contains(Ending(file))
        && Path.GetFileNameWithoutExtension(file).ToUpperInvariant() is not ("README" or "LICENSE" or "MANIFEST");

    /// <summary>Without .gz, and without the number of a rotated log.</summary>
    private static string Ending(string file) => Path.GetExtension(file).ToLowerInvariant() is var ending
        && (ending == ".gz" || (ending.Length > 1 && ending[1..].All(char.IsAsciiDigit)))
            ? Ending(file[..^ending.Length]) : ending;

    private static IEnumerable<(string Name, string Value)> Partitions(string file) =>
        from folder in (Path.GetDirectoryName(file) ?? "").Split(Path.DirectorySeparatorChar)
        let halves = folder.Split('=', 2)
        where halves is [not "", _]
        select (Uri.UnescapeDataString(halves[0]),
            halves[1] == "__HIVE_DEFAULT_PARTITION__" ? "null" : Uri.UnescapeDataString(halves[1]));
}
