namespace TailIndex.IO;

/// <summary>Deals with rows of data that have more or fewer cells than the table has columns.</summary>
internal sealed class RowShape(Rows rows, TextDialect dialect, FileBinding binding, string file)
{
    private readonly int _width = dialect.Width;
    private readonly int _narrowest =
        dialect.Data.Select(row => row.Cells.Length).Where(cells => cells >= dialect.Width).DefaultIfEmpty().Min();
    private readonly int _lastUsed = binding.Plan.Sources.Concat(binding.Plan.Tests.Select(test => test.Source)).Max();
    private readonly Lazy<Alignment?> _alignment = new(() => Alignment.Of(dialect));
    private LineTally _short;

    public string? Warning => _short.Count == 0 ? null
        : $"Warning: {file} has {Wording.Count(_short.Count, "row")} with fewer than {_width} cells, first on line " +
            $"{_short.First}. The absent cells were taken to be the last ones.";

    /// <summary>Checks the current row. False if it has been added here, because its cells had to be moved.</summary>
    /// <param name="filled">The number of its cells up to the last that is not blank.</param>
    public bool Check(int filled)
    {
        // Without a header, words at the end of some rows are flags. Anything else extra may have shifted the cells.
        for (int at = _width; at < filled; at++)
        {
            if (dialect.Header is not null || (at > _lastUsed && HeadRow.IsValue(rows[at])))
                throw WrongWidth(rows.Line, filled);
        }
        if (rows.Count > _width && dialect is { Separator: ',', Header: not null } && MaySplitNumber())
            throw WrongWidth(rows.Line, rows.Count);
        if (rows.Count >= _width) return true;
        if (dialect.Separator == ' ') Add(new HeadRow(rows.Line, rows.ToArray(), [.. rows.Extents], IsComment: false));
        else CountShort(rows.Line, rows.Count);
        return dialect.Separator != ' ';
    }

    /// <summary>Checks and adds a row that was read earlier.</summary>
    public void Add(HeadRow row)
    {
        string[] cells = row.Cells;
        if (row.Filled > _width) throw WrongWidth(row.Line, cells.Length);
        if (cells.Length < _width && dialect.Separator == ' ')
        {
            int[] placed = _alignment.Value?.Place(row.Extents) ?? throw WrongWidth(row.Line, cells.Length);
            cells = Array.ConvertAll(placed, at => at < 0 ? "" : row.Cells[at]);
        }
        CountShort(row.Line, cells.Length);
        binding.Add(row.Line, new KeptRow(cells));
    }

    private void CountShort(long line, int cells)
    {
        if (cells < (dialect.Header is null ? _width : Math.Min(_width, dialect.Headings[0].Filled))) _short.Add(line);
    }

    /// <summary>
    /// A comma after the last cell is harmless if all rows have it. On some rows only, it may be that 1,234 without
    /// quotes has pushed a blank cell out.
    /// </summary>
    private bool MaySplitNumber()
    {
        for (int at = 0; at <= _lastUsed && rows.Count > _narrowest; at++)
        {
            if (!rows[at + 1].IsEmpty && NumberText.TryParse($"{rows[at]},{rows[at + 1]}", out _, out _)) return true;
        }
        return false;
    }

    private InputException WrongWidth(long line, int cells)
    {
        string cure = dialect.Separator == ' '
            ? "Where spaces separate cells, write NA for a blank one and put quotes round one that has spaces."
            : "Put quotes round a cell that contains the separator, or name the right one with --separator.";
        if (dialect.Headings is [var header, ..] && _narrowest > _width)
            cure += $" If line {header.Line} is not the header, add --skip {header.Line}.";
        return new InputException($"{file}, line {line}: the row has {Wording.Count(cells, "cell")}, but " +
            $"{(dialect.Header is null ? "most rows have" : "the header has")} {_width}. {cure}");
    }

    private readonly struct KeptRow(string[] cells) : IRow
    {
        public ReadOnlySpan<char> this[int column] => cells.ElementAtOrDefault(column);

        public ReadOnlySpan<char> Label(int column) => NumberText.AsTyped(this[column]);
    }
}
