namespace TailIndex.Cli;

/// <summary>The flags that pick a file's rows, and that settle what it leaves open.</summary>
internal sealed class FileFlags
{
    private readonly Flag _where = new("--where", "COL=VALUE",
        "Keep only such rows; also !=, <, <=, > and >=. A|B is either value. Repeat the flag for more conditions.");
    private readonly Flag _by = new("--by", "COL,...", "Analyse the rows of each group apart. COL may be COL:year.");
    private readonly Flag _sheet = new("--sheet", "NAME",
        "The sheet of a workbook, by name or number. Default: the first that has the columns.");
    private readonly Flag _missing = new("--missing", "CODE,...",
        "Codes for a missing value, such as -999, besides blank, NA, N/A, #N/A, NaN and null. " +
        "COL=CODE limits a code to one column.");
    private readonly Flag _replace = new("--replace", "CELL=NUMBER",
        "Read a cell as a number, as in T=0 for a trace of rain. COL=CELL=NUMBER limits it to one column.");
    private readonly Flag _calendar = new("--calendar", "NAME",
        "For a climate model's dates: 360_day, noleap, all_leap or julian. NetCDF names its own.");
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
        Array.ForEach([_where, _by], command.Add);
        Flag[] seldom = [_sheet, _missing, _replace, _dates, _firstYear, _calendar, _decimal, _separator, _skip];
        foreach (Flag flag in seldom)
        {
            flag.IsListedLast = true;
            command.Add(flag);
        }
    }

    /// <summary>Adds those that need no look at a whole column.</summary>
    public void AddStreamFlagsTo(Command command)
    {
        foreach (Flag flag in (Flag[])[_missing, _replace, _separator])
        {
            flag.IsListedLast = true;
            command.Add(flag);
        }
    }

    public ReadOptions Parse(ParseResult flags) => new()
    {
        Where = [.. _where.Each(flags).Select(text => new Condition(text))],
        Sheet = _sheet.Text(flags),
        By = _by.Items(flags),
        Codes = [.. _missing.Each(flags).SelectMany(ParseMissing),
            .. _replace.Each(flags).SelectMany(ParseReplacements)],
        Calendar = _calendar.Choice(flags, Calendars.Names) ?? CalendarKind.Gregorian,
        Dates = _dates.Choice(flags,
            ("dmy", DateStyle.DayFirst), ("mdy", DateStyle.MonthFirst), ("ymd", DateStyle.YearFirst),
            ("excel", DateStyle.Excel), ("unix", DateStyle.UnixSeconds), ("unix-ms", DateStyle.UnixMilliseconds)),
        FirstYear = _firstYear.Integer(flags, 1, 9900),
        Decimal = Character(_decimal, flags, ("point", '.'), ("comma", ',')),
        Separator = Character(_separator, flags,
            ("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("pipe", '|'), ("space", ' ')),
        Skip = _skip.Integer(flags, 0) ?? 0,
    };

    /// <summary>Reads files and folders, or standard input for "-", and passes on what the reader has to say.</summary>
    public static Table Read(string[] paths, IReadOnlyList<string> columns, ReadOptions options, Terminal terminal)
    {
        if (paths.Length > 1 && paths.Contains(TableReader.StandardStream))
            throw new InputException("Standard input cannot be read together with files.");
        using ProgressBar bar = terminal.Progress("Reading");
        if (terminal.IsInteractive) options = options with { Progress = bar };
        Table table = paths is [TableReader.StandardStream]
            ? TableReader.Read(terminal.Input, "standard input", columns, options)
            : TableReader.Read(paths, columns, options);
        foreach (string note in table.Notes) terminal.Tell(note);
        return table;
    }

    /// <summary>In "-9,gust=99,999", a column holds for the codes after it.</summary>
    private static IEnumerable<CellCode> ParseMissing(string list)
    {
        string? column = null;
        foreach (string item in list.Split(',', StringSplitOptions.TrimEntries))
        {
            int at = item.LastIndexOf('=');
            bool named = at > 0 && item[..at].Any(char.IsLetterOrDigit);
            if (named) column = item[..at];
            yield return new CellCode(column, named ? item[(at + 1)..] : item);
        }
    }

    /// <summary>A cell may have a comma of its own, so a list is one only if all its items have a number.</summary>
    private IEnumerable<CellCode> ParseReplacements(string list) =>
        from item in list.Split(',').All(item => item.Contains('=')) ? list.Split(',') : [list]
        let parts = item.Split('=', StringSplitOptions.TrimEntries)
        select parts.Length is 2 or 3 && Flag.TryNumber(parts[^1], out double value)
            ? new CellCode(parts.Length == 3 ? parts[0] : null, parts[^2], value)
            : throw _replace.Mistake("CELL=NUMBER or COL=CELL=NUMBER", item);

    private static char? Character(Flag flag, ParseResult flags, params (string Word, char Meaning)[] choices) =>
        flag.Text(flags) is [var typed] && choices.Any(choice => choice.Meaning == typed)
            ? typed
            : flag.Choice(flags, choices);
}
