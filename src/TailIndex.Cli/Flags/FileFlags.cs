namespace TailIndex.Cli;

/// <summary>The flags that settle what a file leaves open.</summary>
internal sealed class FileFlags
{
    private readonly Flag _missing = new("--missing", "CODE,...",
        "Codes for a missing value, such as -999, besides blank, NA, N/A, #N/A, NaN and null.");
    private readonly Flag _dates = new("--dates", "STYLE",
        "How dates are written, where they do not show it: dmy, mdy, ymd, excel, unix or unix-ms.");
    private readonly Flag _firstYear = new("--first-year", "YEAR", "The earliest year that a two-digit year may mean.");
    private readonly Flag _decimal =
        new("--decimal", "MARK", "point or comma. Default: decided from the whole column.");
    private readonly Flag _separator = new("--separator", "NAME",
        "comma, semicolon, tab, pipe or space. Default: detected.");
    private readonly Flag _skip = new("--skip", "LINES", "Lines to ignore at the top. Default: detected.");

    public void AddTo(Command command)
    {
        foreach (Flag flag in (Flag[])[_missing, _dates, _firstYear, _decimal, _separator, _skip])
        {
            flag.IsListedLast = true;
            command.Add(flag);
        }
    }

    public ReadOptions Parse(ParseResult flags) => new()
    {
        Missing = _missing.Items(flags),
        Dates = _dates.Choice(flags,
            ("dmy", DateStyle.DayFirst), ("mdy", DateStyle.MonthFirst), ("ymd", DateStyle.YearFirst),
            ("excel", DateStyle.Excel), ("unix", DateStyle.UnixSeconds), ("unix-ms", DateStyle.UnixMilliseconds)),
        FirstYear = _firstYear.Integer(flags, 1, 9900),
        Decimal = Character(_decimal, flags, ("point", '.'), ("comma", ',')),
        Separator = Character(_separator, flags,
            ("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("pipe", '|'), ("space", ' ')),
        Skip = _skip.Integer(flags, 0) ?? 0,
    };

    /// <summary>Reads a file, or standard input for "-", and passes on what the reader has to say.</summary>
    public static Table Read(string path, IReadOnlyList<string> columns, ReadOptions options, Terminal terminal)
    {
        using ProgressBar bar = terminal.Progress("Reading");
        if (terminal.IsInteractive) options = options with { Progress = bar };
        Table table = path == TableReader.StandardStream
            ? TableReader.Read(terminal.Input, "standard input", columns, options)
            : TableReader.Read(path, columns, options);
        foreach (string note in table.Notes) terminal.Tell(note);
        return table;
    }

    private static char? Character(Flag flag, ParseResult flags, params (string Word, char Meaning)[] choices) =>
        flag.Text(flags) is [var typed] && choices.Any(choice => choice.Meaning == typed)
            ? typed
            : flag.Choice(flags, choices);
}
