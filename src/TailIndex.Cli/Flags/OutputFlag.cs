namespace TailIndex.Cli;

/// <summary><c>--out</c>: where the result's table goes.</summary>
/// <param name="hasPoints">The result has one row for each point, so it can be a map.</param>
internal sealed class OutputFlag(bool hasPoints = false)
{
    private const string Name = "--out";

    private readonly Flag _out = new(Name, "FILE",
        $"Write the result here: .csv, .tsv, .csv.gz or .parquet{(hasPoints ? ", or a map as .nc or .tif" : "")}. " +
        "Default: CSV on standard output.");

    public void AddTo(Command command) => command.Add(_out);

    /// <summary>Open it before the work starts, so that a bad target costs no time, and commit it last.</summary>
    public TableWriter Open(ParseResult flags, Terminal terminal) =>
        _out.Text(flags) is { } path and not (TableReader.StandardStream or "/dev/stdout")
            ? new TableWriter(path, Inputs(flags), hasPoints)
            : new TableWriter(terminal.Output);

    public static bool IsMap(ParseResult flags) =>
        flags.GetResult(Name)?.Tokens is [var path] && TableWriter.IsMap(path.Value);

    /// <summary>The files that the command reads, which nothing may overwrite.</summary>
    public static IEnumerable<string> Inputs(ParseResult flags) =>
        new[] { DataFlags.FileArgument, PointFlags.AtFlag }
            .SelectMany(name => flags.GetResult(name)?.Tokens ?? [])
            .Select(token => token.Value).Where(path => path != "");
}
