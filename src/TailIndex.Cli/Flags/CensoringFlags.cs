namespace TailIndex.Cli;

/// <summary>The flags that say which responses are only known to reach their recorded value.</summary>
internal sealed class CensoringFlags
{
    private readonly Flag _cap = new("--cap", "VALUE",
        "A timeout or policy limit: a response at or beyond it is only known to have reached it.");
    private readonly Flag _censored = new("--censored", "COL",
        "Where limits differ: a column with 1, true or yes for a response that was cut off; else 0, false or no.");

    public void AddTo(Command command) => Array.ForEach([_cap, _censored], command.Add);

    public void AddCapTo(Command command) => command.Add(_cap);

    /// <summary>Only from the help. They still parse, so that the engine can say why it refuses them.</summary>
    public void Hide() => _cap.Hidden = _censored.Hidden = true;

    public double? Cap(ParseResult flags) => _cap.Number(flags, _ => true, "a number");

    /// <summary>The column to read beside the sample's, if any.</summary>
    public string[] Column(ParseResult flags) => _censored.Text(flags) is { } column ? [column] : [];

    /// <summary>The words that the column may have for 1 and 0.</summary>
    public IEnumerable<CellCode> Words(ParseResult flags) =>
        from column in Column(flags)
        from word in (string[])["true", "t", "yes", "y", "false", "f", "no", "n"]
        select new CellCode(column, word, word[0] is 't' or 'y' ? 1 : 0) { IsImplied = true };

    /// <summary>Reads the flags from a table's last column, if <see cref="Column"/> asked for one.</summary>
    public bool[] Censored(ParseResult flags, Table table)
    {
        if (!_censored.IsGiven(flags)) return [];
        Column column = table.Columns[^1];
        int row = Array.FindIndex(column.Values, value => value is not (0 or 1));
        return row < 0 ? Array.ConvertAll(column.Values, value => value == 1) : throw new InputException(
            $"{table.Place(row)}, column {Wording.Quote(column.Name)}: --censored needs 0 or 1, " +
            $"not {Wording.Number(column.Values[row])}.");
    }
}
