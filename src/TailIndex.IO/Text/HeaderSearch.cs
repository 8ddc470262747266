namespace TailIndex.IO;

/// <summary>
/// Finds the header and the first row of data among the first rows of a text, as one separator splits them.
/// </summary>
internal sealed class HeaderSearch(char separator, List<HeadRow> all, ColumnRequests requests, CellCodes codes)
{
    private const int MostUnitRows = 3;

    /// <summary>
    /// Null unless the requested names are in one row, in a row and that of its index, or in a comment.
    /// </summary>
    public TextDialect? ByNames() => InOneRow() ?? AboveIndex() ?? InComment();

    private bool Names(string[] cells) => requests.CountFoundIn(cells) == requests.Count;

    private TextDialect? InOneRow()
    {
        int at = all.FindIndex(row => !row.IsComment && Names(row.Cells));
        if (at < 0) return null;

        // A title may repeat the names.
        for (int next = at + 1; next < all.Count && !all[next].HasValue; next++)
        {
            if (!all[next].IsComment && Names(all[next].Cells)) at = next;
        }
        return Below(at, all[at].Cells);
    }

    /// <summary>The rows between start with a level's name, and may then have numbers, as some tickers are.</summary>
    private TextDialect? AboveIndex()
    {
        for (int at = 0; at < all.Count; at++)
        {
            HeadRow[] rows = [.. all.Skip(at).Take(MostUnitRows + 1).TakeWhile(row => !HeadRow.IsValue(row.Cells[0]))];
            for (int last = 1; last < rows.Length; last++)
            {
                string[] names = WithIndex(rows[0].Cells, rows[last]);
                if (rows[last].HasValue || !Names(names)) continue;
                HeadRow[] data = [.. all.Skip(at + last + 1).Where(row => !row.IsComment)];
                return new TextDialect(separator, names, rows[..(last + 1)], data, rows[last].Line + 1);
            }
        }
        return null;
    }

    /// <summary>A comment is the header only if data follow it: at the top of the file, or as wide as it is.</summary>
    private TextDialect? InComment()
    {
        string[] AsHeader(HeadRow row) => separator != ' ' && Names(row.Cells) ? row.Cells : row.Uncommented(separator);
        static bool IsPlain(HeadRow row) => !row.IsComment && row.Cells[0] is not (['#' or '%', ..] or ['/', '/', ..]);
        for (int start = 0, next = 0; start < all.Count && next >= 0; start = next + 1)
        {
            next = all.FindIndex(start, IsPlain);
            int at = start + all[start..(next < 0 ? all.Count : next)].FindLastIndex(row => Names(AsHeader(row)));
            if (at < start || (next >= 0 && !all[next].HasValue)) continue;
            string[] names = AsHeader(all[at]);
            bool asWide = next >= 0 && all[next].Filled <= names.Length && all[next].Cells.Length >= names.Length - 1;
            if (start == 0 || asWide) return Below(at, names);
        }
        return null;
    }

    private TextDialect Below(int at, string[] header)
    {
        HeadRow[] below = [.. all.Skip(at + 1).Where(row => !row.IsComment)];
        int units =
            below.TakeWhile(row => !row.HasValue && !row.Cells.Any(c => c != "" && codes.Contains(c))).Count();

        // Words that go on and on, or to the end, are bad data and must be reported as such.
        if (units > MostUnitRows || units == below.Length) units = below is [var row, ..] && IsUnits(row) ? 1 : 0;

        // R's write.table numbers the rows and gives that column no name.
        if (below is [{ Cells: ["1", ..] } one, { Cells: ["2", ..] }, ..]
            && separator != ',' && one.Filled == header.Length + 1)
        {
            header = ["", .. header];
        }
        HeadRow[] headings = [all[at], .. below[..units]];
        return new TextDialect(separator, header, headings, below[units..], headings[^1].Line + 1);
    }

    /// <summary>
    /// With no names to go by, the data start where the values do, and words just above are the header.
    /// </summary>
    public TextDialect ByShape()
    {
        List<HeadRow> rows = all.FindAll(row => !row.IsComment);
        int width = TextDialect.UsualWidth(rows);
        bool Value(HeadRow row, int at) => at < row.Cells.Length && HeadRow.IsValue(row.Cells[at]);
        HeadRow? typical = rows.FindLast(row => row.Cells.Length == width && row.HasValue);
        int[] used = [.. requests.ByNumber
            ? requests.Positions.Where(at => at < width)
            : Enumerable.Range(0, width).Where(at => typical is not null && Value(typical, at))];
        bool Gap(HeadRow row, int at) => at < row.Cells.Length && codes.Contains(row.Cells[at]);
        bool Fits(HeadRow row) => used.All(at => Value(row, at) || Gap(row, at));
        bool Resembles(HeadRow row) => used.Length == 0
            ? row.HasValue && row.Cells.Length >= width
            : used.Any(at => Value(row, at)) && (row.Cells.Length >= width || Fits(row));

        int first = rows.FindIndex(row => Resembles(row) && Fits(row));
        if (first < 0) first = rows.FindIndex(Resembles);
        if (first < 0) first = Math.Min(1, rows.Count);

        // A first row with a bad or missing value is still a row, not a title.
        bool IsData(HeadRow row) => Resembles(row) || row.Cells.All(cell => codes.Contains(cell));
        while (first > 0 && IsData(rows[first - 1])) first--;

        HeadRow? header = Enumerable.Reverse(rows[..first]).TakeWhile(row => !row.HasValue).Take(MostUnitRows + 1)
            .Where(row => (row.Filled > 1 || width == 1)
                && (separator == ' ' ? row.Cells.Length == width : row.Cells.Length >= width - 1))
            .OrderByDescending(row => requests.ByNumber ? 0 : requests.CountFoundIn(row.Cells))
            .ThenBy(IsUnits).ThenByDescending(row => Math.Min(width, row.Cells.Count(cell => cell != "")))
            .FirstOrDefault();

        // Names such as 2019 make a header look like the first row of data.
        header ??= rows.Take(first + 1).TakeLast(2).FirstOrDefault(row => requests.AnyNamedIn(row.Cells));
        if (header is not null) return Below(all.IndexOf(header), header.Cells);

        // A comment that has only some of the names is the header too, and shows which name is mistyped.
        int above = first < rows.Count ? all.IndexOf(rows[first]) - 1 : -1;
        string[] names = above < 0 ? [] : all[above].Uncommented(separator);
        if (names.Length == width && requests.AnyNamedIn(names)) return Below(above, names);
        return new TextDialect(
            separator, null, [], [.. rows[first..]], first < rows.Count ? rows[first].Line : long.MaxValue);
    }

    /// <summary>Below several rows of names, pandas names the index in a row of its own.</summary>
    private static string[] WithIndex(string[] header, HeadRow index) =>
        index.Filled < header.Length && !index.IsComment
            ? [.. index.Cells[..index.Filled], .. header[index.Filled..]] : header;

    /// <summary>Units in brackets, a rule of dashes, or a legend.</summary>
    private static bool IsUnits(HeadRow row) =>
        row.IsLegend || row.Cells.All(cell => cell is "" or ['(' or '[' or '-', ..]);
}
