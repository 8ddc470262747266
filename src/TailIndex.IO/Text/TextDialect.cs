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
    private const int MostUnitRows = 3;
    private const int RowsToJudge = 40;

    /// <summary>The number of cells in a row.</summary>
    public int Width => Header?.Length ?? UsualWidth(Data);

    /// <summary>Whether a column mostly starts with numbers or dates, so that a word is out of place.</summary>
    public bool HoldsValues(int column) => 2 * Data.Take(RowsToJudge).Count(
        row => column < row.Cells.Length && HeadRow.IsValue(row.Cells[column])) > Math.Min(Data.Length, RowsToJudge);

    /// <summary>What to tell the user if the first row could be either a header or data.</summary>
    public string? Doubt(string file, ColumnRequests requests)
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

        var missing = new MissingValues(options.Missing);
        foreach ((char separator, List<HeadRow> rows) in requests.ByNumber ? [] : readings)
        {
            if (UnderNames(separator, rows, requests, missing) is not { } dialect) continue;

            // Under a single name, the comma in 1,5 does not separate.
            bool single = dialect.Width == 1 && declared is null;
            return (single ? UnderNames('\t', Split('\t'), requests, missing) : null) ?? dialect;
        }
        return ByShape(readings[0].Separator, readings[0].Rows, requests, missing);
    }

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

    private static TextDialect? UnderNames(
        char separator, List<HeadRow> rows, ColumnRequests requests, MissingValues missing)
    {
        bool Names(string[] cells) => requests.CountFoundIn(cells) == requests.Count;

        int at = rows.FindIndex(row => !row.IsComment && Names(row.Cells));
        if (at >= 0)
        {
            // A title may repeat the names.
            for (int next = at + 1; next < rows.Count && !rows[next].HasValue; next++)
            {
                if (!rows[next].IsComment && Names(rows[next].Cells)) at = next;
            }
            return Below(separator, rows, at, rows[at].Cells, missing);
        }

        // A comment is the header only if nothing but data follows it.
        int first = rows.FindIndex(row => !row.IsComment && row.Cells[0] is not (['#', ..] or ['/', '/', ..]));
        if (first >= 0 && !rows[first].HasValue) return null;
        string[] AsHeader(HeadRow row) => separator != ' ' && Names(row.Cells) ? row.Cells : row.Uncommented(separator);
        at = rows[..(first < 0 ? rows.Count : first)].FindLastIndex(row => Names(AsHeader(row)));
        return at < 0 ? null : Below(separator, rows, at, AsHeader(rows[at]), missing);
    }

    private static TextDialect Below(char separator, List<HeadRow> rows, int at, string[] header, MissingValues missing)
    {
        HeadRow[] below = [.. rows.Skip(at + 1).Where(row => !row.IsComment)];
        int units =
            below.TakeWhile(row => !row.HasValue && !row.Cells.Any(c => c != "" && missing.Contains(c))).Count();

        // Words that go on and on, or to the end, are bad data and must be reported as such.
        if (units > MostUnitRows || units == below.Length) units = below is [var row, ..] && IsUnits(row) ? 1 : 0;

        // R's write.table numbers the rows and gives that column no name.
        if (below is [{ Cells: ["1", ..] } one, { Cells: ["2", ..] }, ..]
            && separator != ',' && one.Filled == header.Length + 1)
        {
            header = ["", .. header];
        }
        HeadRow[] headings = [rows[at], .. below[..units]];
        return new TextDialect(separator, header, headings, below[units..], headings[^1].Line + 1);
    }

    /// <summary>
    /// With no names to go by, the data start where the values do, and words just above are the header.
    /// </summary>
    private static TextDialect ByShape(char separator, List<HeadRow> all, ColumnRequests requests, MissingValues missing)
    {
        List<HeadRow> rows = all.FindAll(row => !row.IsComment);
        int width = UsualWidth(rows);
        bool Value(HeadRow row, int at) => at < row.Cells.Length && HeadRow.IsValue(row.Cells[at]);
        HeadRow? typical = rows.FindLast(row => row.Cells.Length == width && row.HasValue);
        int[] used = [.. requests.ByNumber
            ? requests.Positions.Where(at => at < width)
            : Enumerable.Range(0, width).Where(at => typical is not null && Value(typical, at))];
        bool Gap(HeadRow row, int at) => at < row.Cells.Length && missing.Contains(row.Cells[at]);
        bool Fits(HeadRow row) => used.All(at => Value(row, at) || Gap(row, at));
        bool Resembles(HeadRow row) => used.Length == 0
            ? row.HasValue && row.Cells.Length >= width
            : used.Any(at => Value(row, at)) && (row.Cells.Length >= width || Fits(row));

        int first = rows.FindIndex(row => Resembles(row) && Fits(row));
        if (first < 0) first = rows.FindIndex(Resembles);
        if (first < 0) first = Math.Min(1, rows.Count);

        // A first row with a bad or missing value is still a row, not a title.
        bool IsData(HeadRow row) => Resembles(row) || row.Cells.All(cell => missing.Contains(cell));
        while (first > 0 && IsData(rows[first - 1])) first--;

        HeadRow? header = Enumerable.Reverse(rows[..first]).TakeWhile(row => !row.HasValue).Take(MostUnitRows + 1)
            .Where(row => (row.Filled > 1 || width == 1)
                && (separator == ' ' ? row.Cells.Length == width : row.Cells.Length >= width - 1))
            .OrderByDescending(row => requests.ByNumber ? 0 : requests.CountFoundIn(row.Cells))
            .ThenBy(IsUnits).ThenByDescending(row => Math.Min(width, row.Cells.Count(cell => cell != "")))
            .FirstOrDefault();

        // Names such as 2019 make a header look like the first row of data.
        header ??= rows.Take(first + 1).TakeLast(2).FirstOrDefault(row => requests.AnyNamedIn(row.Cells));
        if (header is not null) return Below(separator, all, all.IndexOf(header), header.Cells, missing);
        return new TextDialect(
            separator, null, [], [.. rows[first..]], first < rows.Count ? rows[first].Line : long.MaxValue);
    }

    /// <summary>Units in brackets, a rule of dashes, or the column formats of a USGS file, such as 14n.</summary>
    private static bool IsUnits(HeadRow row) => row.Cells.All(cell =>
        cell is "" or ['(' or '[' or '-', ..] or [>= '0' and <= '9', .., 's' or 'd' or 'n']);

    private static int UsualWidth(IEnumerable<HeadRow> rows) => rows
        .TakeLast(RowsToJudge).CountBy(row => row.Cells.Length).OrderBy(width => (width.Value, width.Key))
        .LastOrDefault().Key;
}
