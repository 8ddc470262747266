namespace TailIndex.IO;

/// <summary>
/// A row that is kept: near the top of a file while its dialect is worked out, or until later rows explain it.
/// </summary>
internal sealed record HeadRow(long Line, string[] Cells, (int Start, int End)[] Extents, bool IsComment)
{
    private const int MostRows = 1000;

    /// <summary>The number of cells up to the last that is not blank.</summary>
    public int Filled => Array.FindLastIndex(Cells, cell => cell != "") + 1;

    public bool HasValue => Cells.Any(cell => IsValue(cell)) && !IsLegend;

    /// <summary>The formats of a USGS file, such as 5s and 14n, or the columns' numbers: (1), (2).</summary>
    public bool IsLegend =>
        (Cells.All(cell => cell is [>= '0' and <= '9', .., 's' or 'd' or 'n']) && Cells.Any(cell => cell[^1] != 's'))
        || (Cells.Count(cell => cell != "") > 1
            && Cells.Where(cell => cell != "").Index().All(cell => cell.Item == $"({cell.Index + 1})"));

    /// <summary>The cells that are not blank, as one line.</summary>
    public string Words => string.Join(' ', Cells.Where(cell => cell != ""));

    /// <summary>A number or a date. "10 m" is more likely the height of an instrument, in a row of units.</summary>
    public static bool IsValue(ReadOnlySpan<char> cell) =>
        (Quantity.TryParse(cell, out Quantity number) && number.Suffix != "m") || DateText.TryParse(cell, out _);

    /// <summary>A comment whatever follows, unlike #N/A, a label such as #12 or a path such as //a/b.</summary>
    public static bool StartsComment(ReadOnlySpan<char> line) =>
        line.TrimStart() is ['#' or '%'] or ['#' or '%', ' ' or '\t' or '#' or '%', ..]
            or ['/', '/'] or ['/', '/', ' ' or '\t', ..] or ['`', '`', '`', ..];

    /// <summary>The first rows that are not blank, up to any <paramref name="fault"/>.</summary>
    public static List<HeadRow> Read(
        string head, char separator, string file, int linesBefore, ref InputException? fault)
    {
        List<HeadRow> found = [];
        using var rows = new Rows(head, TextReader.Null, separator, file, linesBefore);
        try
        {
            for (int plain = 0; plain < MostRows && rows.MoveNext();)
            {
                var row = new HeadRow(rows.Line, rows.ToArray(), [.. rows.Extents], StartsComment(rows.Text));
                if (row.Cells is [['/', '/', ..], ..] && !row.HasValue) row = row with { IsComment = true };
                if (row.Filled > 0) found.Add(row);
                if (row.Filled > 0 && !row.IsComment) plain++;
            }
        }
        catch (InputException e)
        {
            // The separator may be wrong, or the head may end inside quotes. Reading the rows meets a real fault again.
            fault ??= e;
        }
        return found;
    }

    /// <summary>The cells of a header that is written as a comment: "# x y" or "#x,y".</summary>
    public string[] Uncommented(char separator)
    {
        if (Cells[0] is not ['#' or '%' or '/', ..]) return Cells;
        string first = Cells[0].TrimStart('#', '%', '/').Trim().Trim('"');
        return first != "" ? [first, .. Cells[1..]] : separator == ' ' ? Cells[1..] : Cells;
    }
}
