namespace TailIndex.IO;

/// <summary>Where the table is in a text file, and what separates its cells.</summary>
/// <param name="Separator">The character between cells; a space stands for any run of spaces and tabs.</param>
/// <param name="Header">The column names, if the file has them.</param>
/// <param name="Headings">The header and the rows of units below it, which recur in files joined end to end.</param>
/// <param name="Data">The first rows of data.</param>
/// <param name="FirstLine">The line from which rows are data.</param>
internal sealed record TextDialect(char Separator, string[]? Header, HeadRow[] Headings, HeadRow[] Data, long FirstLine)
{
    // In order of preference: a comma or a space is often just part of a cell, and a tab hardly ever.
    private const string Separators = "\t;|, ";
    private const int RowsToJudge = 40;

    /// <summary>The titles and comments above the table.</summary>
    public HeadRow[] Preamble { get; private init; } = [];

    /// <summary>The number of cells in a row.</summary>
    public int Width => Header?.Length ?? UsualWidth(Data);

    /// <summary>Whether a column mostly starts with numbers or dates, so that a word is out of place.</summary>
    public bool HoldsValues(int column) => 2 * Data.Take(RowsToJudge).Count(
        row => column < row.Cells.Length && HeadRow.IsValue(row.Cells[column])) > Math.Min(Data.Length, RowsToJudge);

    /// <summary>Whether a column starts with a word.</summary>
    public bool HoldsWords(int column) =>
        Data is [var first, ..] && first.Cells.ElementAtOrDefault(column) is [_, ..] cell && !HeadRow.IsValue(cell);

    /// <summary>What stands between a column's name and its data, such as a unit; but no format of USGS's.</summary>
    public string Caption(int column) => string.Join(
        ' ', Headings.Skip(1).Where(row => !row.IsLegend).Select(row => row.Cells.ElementAtOrDefault(column))).Trim();

    /// <summary>What was skipped on the way to the data, and whether the first of them is in doubt.</summary>
    public IEnumerable<string> Notes(string file, ColumnRequests requests, int linesSkipped)
    {
        string top = Header is null ? "data" : "header";
        if (Top > linesSkipped + 1) yield return $"Skipped {Wording.Count(Top - 1, "line")} above the {top} of {file}.";
        foreach (HeadRow units in Headings.Skip(1))
            yield return $"Skipped line {units.Line} of {file}, below the header: {Wording.List(units.Cells)}.";
        if (Doubt(file, requests) is { } doubt) yield return doubt;
    }

    private long Top => Headings is [var header, ..] ? header.Line : FirstLine;

    /// <summary>What to tell the user if the first row could be either a header or data.</summary>
    private string? Doubt(string file, ColumnRequests requests)
    {
        if (!requests.ByNumber) return null;
        if (Headings is [var header, ..])
        {
            return header.HasValue
                ? $"Read line {header.Line} of {file} as the header: {Wording.List(header.Cells)}."
                : null;
        }
        return Data is [var first, ..] && first.Cells.Where(
            (cell, at) => cell != "" && !HeadRow.IsValue(cell) && HoldsValues(at) && !requests.Positions.Contains(at))
            .FirstOrDefault() is { } word
            ? $"Warning: line {first.Line} of {file} was read as data, but has {Wording.Quote(word)} above numbers. " +
                $"If it is a header, add --skip {first.Line}."
            : null;
    }

    /// <summary>Works out the layout from the head of the file. The requested names, if any, mark the header.</summary>
    public static TextDialect Find(string head, string file, ColumnRequests requests, ReadOptions options)
    {
        InputException? fault = null;
        List<HeadRow> Split(char separator) => HeadRow.Read(head, separator, file, options.Skip, ref fault);

        char? declared = options.Separator ?? (head.TrimStart('"') is ['s', 'e', 'p', '=', char mark, ..]
            && Separators.Contains(mark) ? mark : null);
        char[] present = declared is { } only ? [only]
            : [.. Separators.Where(c => head.Contains(c) || (c == ' ' && head.Contains('\t'))).DefaultIfEmpty(',')];
        (char Separator, List<HeadRow> Rows)[] readings = [.. present.Select(c => (c, Split(c)))];
        if (readings.Length > 1) readings = [.. readings.OrderByDescending(r => Score(r.Separator, r.Rows))];
        if (readings[0].Rows.Count == 0) throw fault ?? new InputException($"{file} is empty: it has no rows.");

        var codes = new CellCodes(options.Codes);
        TextDialect? Named(char separator, List<HeadRow> rows) =>
            new HeaderSearch(separator, rows, requests, codes).ByNames()?.Below(rows);
        foreach ((char separator, List<HeadRow> rows) in requests.ByNumber ? [] : readings)
        {
            if (Named(separator, rows) is not { } dialect) continue;

            // Under a single name, the comma in 1,5 does not separate.
            return (dialect.Width == 1 && declared is null ? Named('\t', Split('\t')) : null) ?? dialect;
        }
        (char best, List<HeadRow> all) = readings[0];
        return new HeaderSearch(best, all, requests, codes).ByShape().Below(all);
    }

    private TextDialect Below(List<HeadRow> rows) =>
        this with { Preamble = [.. rows.TakeWhile(row => row.Line < Top)] };

    /// <summary>How much the last rows look like a table of values. The first ones may be anything.</summary>
    private static double Score(char separator, List<HeadRow> all)
    {
        HeadRow[] rows = [.. all.Where(row => !row.IsComment).TakeLast(RowsToJudge)];
        int width = UsualWidth(rows);
        bool regular = width > 1 && 2 * rows.Count(row => row.Cells.Length == width && row.HasValue) > rows.Length;
        if (regular && separator is not (',' or ' ')) return double.PositiveInfinity;

        // "1,5 2,5" and "2020-03-15 06:00,5" split at either; the right one leaves a larger share of values.
        return rows.Select(row => row.Cells.Length < 2 || row.Cells.Any(cell => cell.EndsWith(','))
            ? 0
            : 1 + row.Cells.Where(cell => cell != "").Average(cell => HeadRow.IsValue(cell) ? 1.0 : 0)
        ).DefaultIfEmpty().Average();
    }

    public static int UsualWidth(IEnumerable<HeadRow> rows) => rows
        .TakeLast(RowsToJudge).CountBy(row => row.Cells.Length).OrderBy(width => (width.Value, width.Key))
        .LastOrDefault().Key;
}
