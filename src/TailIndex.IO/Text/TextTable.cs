using System.Runtime.CompilerServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>Reads the rows of a text table, telling data from the other lines that people leave among them.</summary>
internal sealed class TextTable
{
    private const int HeadLength = 1 << 17;
    private const int HeadLines = 50;
    private const int LongestFooter = 20;
    private const int RowsBetweenChecks = 1 << 16;

    private readonly Source _source;
    private readonly Rows _rows;
    private readonly Layout _layout;
    private readonly TableBuilder _table;
    private readonly MissingValues _missing;
    private readonly Lazy<Alignment?> _alignment;
    private readonly int _width, _narrowest;

    // Rows that are a footer if no data follow them, and data otherwise.
    private readonly List<(long Line, string[] Cells)> _held = [];
    private bool _totalIsData;
    private (int Count, long FirstLine) _short, _comments;
    private int _count;

    private TextTable(Source source, Rows rows, Layout layout, TableBuilder table, ReadOptions options)
    {
        (_source, _rows, _layout, _table, _width) = (source, rows, layout, table, layout.Width);
        _missing = new MissingValues(options.Missing);
        _narrowest = layout.Data.Select(row => row.Cells.Length).Where(cells => cells >= _width).DefaultIfEmpty().Min();
        _alignment = new(() => Alignment.Of(layout));
    }

    private string File => _table.Places.File;

    public static TableBuilder Read(Source source, string file, ColumnRequests requests, ReadOptions options)
    {
        TextReader text = source.Text();
        SkipLines(text, options.Skip);
        (string head, bool more) = ReadHead(text);
        int whole = more ? head.AsSpan().LastIndexOfAny('\r', '\n') + 1 : 0;
        Layout layout = Layout.Find(whole > 0 ? head[..whole] : head, file, requests, options);
        if (layout.Header is null && layout.Data.Length == 0) throw new InputException($"{file} has no rows of data.");

        // A point may have a label and no coordinates, and must not be dropped as a row of units.
        if (options.PointNames is not null && layout.Headings is [var names, _, ..])
            layout = layout with { Headings = [names], FirstLine = names.Line + 1 };

        int widest = layout.Data.Select(row => row.Filled).Append(layout.Width).Max();
        ColumnChoice[] choices = requests.Choose(layout.Header, widest);
        var table = new TableBuilder(new RowPlaces(file, "line"), layout.Header, choices, options)
        {
            Separator = layout.Separator,
        };
        long top = layout.Headings is [var header, ..] ? header.Line : layout.FirstLine;
        if (top > options.Skip + 1)
        {
            table.Notes.Add($"Skipped {Wording.Count(top - 1, "line")} above the " +
                $"{(layout.Header is null ? "data" : "header")} of {file}.");
        }
        foreach (HeadRow units in layout.Headings.Skip(1))
            table.Notes.Add($"Skipped line {units.Line} of {file}, below the header: {Wording.List(units.Cells)}.");

        using var rows = new Rows(head, text, layout.Separator, file, options.Skip)
        {
            JoinTimes = layout is { Header: not null, Data: [var first, ..] }
                && first.Cells.Length > layout.Width && first.Cells.Any(cell => Rows.IsTime(cell)),
        };
        new TextTable(source, rows, layout, table, options).ReadRows();
        return table;
    }

    private static void SkipLines(TextReader text, int lines)
    {
        for (int c; lines > 0 && (c = text.Read()) >= 0;)
        {
            if (c == '\n' || (c == '\r' && text.Peek() != '\n')) lines--;
        }
    }

    private static (string Head, bool More) ReadHead(TextReader text)
    {
        var head = new StringBuilder();
        char[] block = new char[HeadLength];
        for (int lines = 0; lines < HeadLines && head.Length <= 2 * Limits.LineLength;)
        {
            Span<char> read = block.AsSpan(0, text.ReadBlock(block));
            head.Append(read);
            if (read.Length < block.Length) return (head.ToString(), false);
            lines += Math.Max(read.Count('\n'), read.Count('\r'));
        }
        return (head.ToString(), true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows()
    {
        (Rows rows, int[] sources, ColumnBuilder[] columns) = (_rows, _table.Sources, _table.Columns);
        while (rows.MoveNext())
        {
            if (rows.Line < _layout.FirstLine) continue;
            bool ordinary = rows.Count == _width && rows.Text is [(>= '0' and <= '9') or '-', ..] && _held.Count == 0;
            if (!ordinary && !Admit()) continue;
            StartRow(rows.Line);
            for (int i = 0; i < sources.Length; i++) columns[i].Add(rows[sources[i]]);
        }

        if (_held.Count > 0)
        {
            _table.Notes.Add($"Skipped {Wording.Count(_held.Count, "line")} of totals or notes at the end of {File}, " +
                $"from line {_held[0].Line}.");
        }
        if (_comments.Count > 0)
        {
            _table.Notes.Add($"Skipped {Wording.Count(_comments.Count, "line")} of comments or repeated headers in " +
                $"{File}, first line {_comments.FirstLine}.");
        }
        if (_short.Count > 0)
        {
            _table.Notes.Add($"Warning: {File} has {Wording.Count(_short.Count, "row")} with fewer than {_width} " +
                $"cells, first on line {_short.FirstLine}. The absent cells were taken to be the last ones.");
        }
    }

    private void StartRow(long line)
    {
        _table.Places.Set(_count++, line);
        if (_count % RowsBetweenChecks != 0 && _count <= Limits.Rows) return;
        Limits.CheckRows(File, _count, _table.Columns.Length);

        // Growing by doubling would leave three times the data behind. A forecast may be wrong: it refuses nothing.
        double forecast = 1.1 * _count / _source.ShareRead;
        if (_count != RowsBetweenChecks || !Limits.Allow(forecast, _table.Columns.Length)) return;
        foreach (ColumnBuilder column in _table.Columns) column.Reserve((int)forecast);
    }

    /// <summary>
    /// Looks closely at an unusual row. True if its cells are still to be added, each from its own place.
    /// </summary>
    private bool Admit()
    {
        int filled = _rows.Count;
        while (filled > 0 && _rows[filled - 1].IsEmpty) filled--;
        if (filled == 0) return false;
        if (IsComment() || IsHeading())
        {
            Tally(ref _comments);
            return false;
        }
        if (_held.Count < LongestFooter && MayBeFooter(filled))
        {
            _held.Add((_rows.Line, _rows.ToArray()));
            return false;
        }
        foreach ((long line, string[] cells) in _held)
        {
            _totalIsData |= IsTotal(cells[0]);
            if (_layout.Separator == ' ' ? cells.Length != _width : cells.Skip(_width).Any(cell => cell != ""))
                throw WrongWidth(line, cells.Length);
            Add(line, at => cells.ElementAtOrDefault(at));
        }
        _held.Clear();

        // Without a header, words at the end of some rows are flags. Anything else extra may have shifted the cells.
        for (int at = _width; at < filled; at++)
        {
            if (_layout.Header is not null || (at > _table.Sources[^1] && HeadRow.IsValue(_rows[at])))
                throw WrongWidth(_rows.Line, filled);
        }
        if (_rows.Count > _width && _layout is { Separator: ',', Header: not null } && MaySplitNumber())
            throw WrongWidth(_rows.Line, _rows.Count);
        if (_rows.Count >= _width) return true;
        if (_layout.Separator != ' ')
        {
            if (_rows.Count < (_layout.Header is null ? _width : _layout.Headings[0].Filled)) Tally(ref _short);
            return true;
        }
        int[] placed = _alignment.Value?.Place(_rows.Extents) ?? throw WrongWidth(_rows.Line, filled);
        AddPlaced(placed);
        return false;
    }

    /// <summary>
    /// A comma after the last cell is harmless if all rows have it. On some rows only, it may be that 1,234 without
    /// quotes has pushed a blank cell out.
    /// </summary>
    private bool MaySplitNumber()
    {
        for (int at = 0; at <= _table.Sources[^1] && _rows.Count > _narrowest; at++)
        {
            if (!_rows[at + 1].IsEmpty && NumberText.TryParse($"{_rows[at]},{_rows[at + 1]}", out _, out _))
                return true;
        }
        return false;
    }

    private void AddPlaced(int[] placed) =>
        Add(_rows.Line, at => at < placed.Length ? _rows[placed[at]].ToString() : null);

    private void Add(long line, Func<int, string?> cell)
    {
        StartRow(line);
        for (int i = 0; i < _table.Sources.Length; i++) _table.Columns[i].Add(cell(_table.Sources[i]));
    }

    private bool IsComment()
    {
        if (HeadRow.StartsComment(_rows.Text)) return true;
        if (_rows.Text is not ['#', ..]) return false;

        // #N/A, #DIV/0! and a label such as #12 start rows of data.
        ReadOnlySpan<char> first = _rows[0];
        if (_missing.Contains(first) || first is [.., '!' or '?']) return false;
        return _table.Sources[0] == 0 || _rows.Count != _width;
    }

    private bool IsHeading()
    {
        foreach (HeadRow heading in _layout.Headings)
        {
            int same = 0;
            while (same < heading.Cells.Length && _rows[same].SequenceEqual(heading.Cells[same])) same++;
            if (same == heading.Cells.Length && same >= _rows.Count) return true;
        }
        return false;
    }

    /// <summary>
    /// A row of totals, which would pass for the largest value of all, or a remark in a cell of its own.
    /// </summary>
    private bool MayBeFooter(int filled)
    {
        ReadOnlySpan<char> first = _rows[0];
        if (_count == 0) return false;
        if (IsTotal(first)) return !_totalIsData;
        return filled == 1 && _width > 1 && first.Contains(' ') && !HeadRow.IsValue(first) && !_missing.Contains(first);
    }

    private static bool IsTotal(ReadOnlySpan<char> cell)
    {
        cell = cell.TrimEnd(':');
        foreach (string word in (ReadOnlySpan<string>)["Total", "Totals", "Grand total", "Sum"])
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase)) return true;
        }
        return false;
    }

    private void Tally(ref (int Count, long FirstLine) tally) =>
        tally = (tally.Count + 1, tally.Count == 0 ? _rows.Line : tally.FirstLine);

    private InputException WrongWidth(long line, int cells)
    {
        string cure = _layout.Separator == ' '
            ? "Where spaces separate cells, write NA for a blank one and put quotes round one that has spaces."
            : "Put quotes round a cell that contains the separator, or name the right one with --separator.";
        if (_layout.Headings is [var header, ..] && _narrowest > _width)
            cure += $" If line {header.Line} is not the header, add --skip {header.Line}.";
        return new InputException($"{File}, line {line}: the row has {Wording.Count(cells, "cell")}, but " +
            $"{(_layout.Header is null ? "most rows have" : "the header has")} {_width}. {cure}");
    }
}
