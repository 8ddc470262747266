namespace TailIndex.Cli;

/// <summary><c>--out</c>: where the result's table goes.</summary>
internal sealed class OutputFlag
{
    private const string Name = "--out";

    private readonly Flag _out = new(Name, "FILE",
        "Write the result here: .csv, .tsv, .csv.gz or .parquet. Default: CSV on standard output.");

    public void AddTo(Command command) => command.Add(_out);

    /// <summary>Open it before the work starts, so that a bad target costs no time, and commit it last.</summary>
    public TableWriter Open(ParseResult flags, Terminal terminal) =>
        _out.Text(flags) is { } path and not (TableReader.StandardStream or "/dev/stdout")
            ? new TableWriter(path, Inputs(flags))
            : new TableWriter(terminal.Output);

    /// <summary>The files that the command reads, which nothing may overwrite.</summary>
    public static IEnumerable<string> Inputs(ParseResult flags) =>
        new[] { DataFlags.FileArgument, PointFlags.AtFlag }
            .SelectMany(name => flags.GetResult(name)?.Tokens ?? [])
            .Select(token => token.Value).Where(path => path != "");
}
