using System.Runtime.CompilerServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>Reads the rows of a text table, telling data from the other lines that people leave among them.</summary>
internal sealed class TextTable
{
    private const int HeadLength = 1 << 17;
    private const int HeadLines = 50;
    private const int LongestFooter = 20;
    private const int MostDoubts = 3;
    private const int RowsBetweenChecks = 1 << 16;

    private readonly Source _source;
    private readonly Rows _rows;
    private readonly TextDialect _dialect;
    private readonly TableBuilder _table;
    private readonly MissingValues _missing;
    private readonly Lazy<Alignment?> _alignment;
    private readonly int _width, _narrowest;

    // Rows that are a footer if no data follow them, and data otherwise.
    private readonly List<(long Line, string[] Cells)> _held = [];

    // Labels such as Max that have turned out to name rows of data.
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);
    private (int Count, long FirstLine) _short, _comments, _summaries;
    private int _count;

    private TextTable(Source source, Rows rows, TextDialect dialect, TableBuilder table, ReadOptions options)
    {
        (_source, _rows, _dialect, _table, _width) = (source, rows, dialect, table, dialect.Width);
        _missing = new MissingValues(options.Missing);
        _narrowest = dialect.Data.Select(row => row.Cells.Length).Where(cells => cells >= _width).DefaultIfEmpty().Min();
        _alignment = new(() => Alignment.Of(dialect));
    }

    private string File => _table.Places.File;

    public static TableBuilder Read(Source source, string file, ColumnRequests requests, ReadOptions options)
    {
        TextReader text = source.Text();
        SkipLines(text, options.Skip);
        (string head, bool more) = ReadHead(text);
        int whole = more ? head.AsSpan().LastIndexOfAny('\r', '\n') + 1 : 0;
        TextDialect dialect = TextDialect.Find(whole > 0 ? head[..whole] : head, file, requests, options);
        if (dialect.Header is null && dialect.Data.Length == 0) throw new InputException($"{file} has no rows of data.");

        // A point may have a label and no coordinates, and must not be dropped as a row of units.
        if (options.PointNames is not null && dialect.Headings is [var names, _, ..])
            dialect = dialect with { Headings = [names], FirstLine = names.Line + 1 };

        int widest = dialect.Data.Select(row => row.Filled).Append(dialect.Width).Max();
        ColumnChoice[] choices = requests.Choose(dialect.Header, widest);
        var table = new TableBuilder(new RowPlaces(file, "line"), dialect.Header, choices, options)
        {
            Separator = dialect.Separator,
        };
        long top = dialect.Headings is [var header, ..] ? header.Line : dialect.FirstLine;
        if (top > options.Skip + 1)
        {
            table.Notes.Add($"Skipped {Wording.Count(top - 1, "line")} above the " +
                $"{(dialect.Header is null ? "data" : "header")} of {file}.");
        }
        foreach (HeadRow units in dialect.Headings.Skip(1))
            table.Notes.Add($"Skipped line {units.Line} of {file}, below the header: {Wording.List(units.Cells)}.");
        if (dialect.Doubt(file, requests) is { } doubt) table.Notes.Add(doubt);

        using var rows = new Rows(head, text, dialect.Separator, file, options.Skip)
        {
            JoinTimes = dialect is { Header: not null, Data: [var first, ..] }
                && first.Cells.Length > dialect.Width && first.Cells.Any(cell => Rows.IsTime(cell)),
        };
        new TextTable(source, rows, dialect, table, options).ReadRows();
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
            if (rows.Line < _dialect.FirstLine) continue;
            bool ordinary = rows.Count == _width && rows.Text is [(>= '0' and <= '9') or '-', ..] && _held.Count == 0;

            // Nothing else would look at "2009 Total" in a column that is not in use.
            if (ordinary && sources[0] > 0) ordinary = rows[0] is [.., <= '9' or 'Z'];
            if (!ordinary && !Admit()) continue;
            StartRow(rows.Line);
            for (int i = 0; i < sources.Length; i++) columns[i].Add(rows[sources[i]]);
        }

        if (_count == 0) Release();
        if (_held.Count > 0)
        {
            _table.Notes.Add($"Skipped {Wording.Count(_held.Count, "line")} of totals or notes at the end of {File}, " +
                $"from line {_held[0].Line}.");
        }
        if (_summaries.Count > 0)
        {
            _table.Notes.Add($"Skipped {Wording.Count(_summaries.Count, "line")} of totals or other summaries among " +
                $"the rows of {File}, first line {_summaries.FirstLine}.");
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
            Tally(ref _comments, _rows.Line);
            return false;
        }
        int label = 0;
        while (_rows[label].IsEmpty) label++;
        bool summary = Summaries.IsLabel(_rows[label]) && !IsName(_rows[label].ToString());
        if (summary || (_held.Count < LongestFooter && MayBeFooter(filled)))
        {
            if (_held.Count == LongestFooter) Release();
            _held.Add((_rows.Line, _rows.ToArray()));
            return false;
        }
        Release();

        // Without a header, words at the end of some rows are flags. Anything else extra may have shifted the cells.
        for (int at = _width; at < filled; at++)
        {
            if (_dialect.Header is not null || (at > _table.Sources[^1] && HeadRow.IsValue(_rows[at])))
                throw WrongWidth(_rows.Line, filled);
        }
        if (_rows.Count > _width && _dialect is { Separator: ',', Header: not null } && MaySplitNumber())
            throw WrongWidth(_rows.Line, _rows.Count);
        if (_rows.Count >= _width) return true;
        if (_dialect.Separator != ' ')
        {
            if (_rows.Count < (_dialect.Header is null ? _width : _dialect.Headings[0].Filled))
                Tally(ref _short, _rows.Line);
            return true;
        }
        int[] placed = _alignment.Value?.Place(_rows.Extents) ?? throw WrongWidth(_rows.Line, filled);
        AddPlaced(placed);
        return false;
    }

    /// <summary>Once several labels have been names, as in a list of people, the next one is too.</summary>
    private bool IsName(string label) =>
        _names.Contains(label) || (_names.Count > MostDoubts && !Summaries.IsCertain(label));

    /// <summary>Settles the held rows, which have turned out not to be a footer.</summary>
    private void Release()
    {
        foreach ((long line, string[] cells) in _held)
        {
            int at = Array.FindIndex(cells, cell => cell != "");
            if (Summaries.IsLabel(cells[at]))
            {
                if (Summaries.IsCertain(cells[at]) || _dialect.HoldsValues(at))
                {
                    Tally(ref _summaries, line);
                    continue;
                }
                if (_names.Add(cells[at]) && _names.Count <= MostDoubts)
                {
                    _table.Notes.Add($"Warning: rows of {File} labelled {Wording.Quote(cells[at])}, first line " +
                        $"{line}, were read as data. If they sum up other rows, remove them.");
                }
            }
            if (_dialect.Separator == ' ' ? cells.Length != _width : cells.Skip(_width).Any(cell => cell != ""))
                throw WrongWidth(line, cells.Length);
            Add(line, cells.ElementAtOrDefault);
        }
        _held.Clear();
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

        // A path such as //host/a starts a row of data if the row is whole.
        if (_rows.Text.TrimStart() is ['/', '/', ..])
        {
            return _rows.Count != _width
                || !_table.Sources.All(at => HeadRow.IsValue(_rows[at]) || _missing.Contains(_rows[at]));
        }
        if (_rows.Text is not ['#', ..]) return false;

        // #N/A, #DIV/0! and a label such as #12 start rows of data.
        ReadOnlySpan<char> first = _rows[0];
        if (_missing.Contains(first) || first is [.., '!' or '?']) return false;
        return _table.Sources[0] == 0 || _rows.Count != _width;
    }

    private bool IsHeading()
    {
        foreach (HeadRow heading in _dialect.Headings)
        {
            int same = 0;
            while (same < heading.Cells.Length && _rows[same].SequenceEqual(heading.Cells[same])) same++;
            if (same == heading.Cells.Length && same >= _rows.Count) return true;
        }
        return false;
    }

    /// <summary>A remark in a cell of its own, or a row below a summary that lacks the label other rows have.</summary>
    private bool MayBeFooter(int filled)
    {
        ReadOnlySpan<char> first = _rows[0];
        if (_count == 0) return false;
        if (first.IsEmpty) return _held.Count > 0 && _dialect.Data is [{ Cells: [not "", ..] }, ..];
        return filled == 1 && _width > 1 && first.Contains(' ') && !HeadRow.IsValue(first) && !_missing.Contains(first);
    }

    private static void Tally(ref (int Count, long FirstLine) tally, long line) =>
        tally = (tally.Count + 1, tally.Count == 0 ? line : tally.FirstLine);

    private InputException WrongWidth(long line, int cells)
    {
        string cure = _dialect.Separator == ' '
            ? "Where spaces separate cells, write NA for a blank one and put quotes round one that has spaces."
            : "Put quotes round a cell that contains the separator, or name the right one with --separator.";
        if (_dialect.Headings is [var header, ..] && _narrowest > _width)
            cure += $" If line {header.Line} is not the header, add --skip {header.Line}.";
        return new InputException($"{File}, line {line}: the row has {Wording.Count(cells, "cell")}, but " +
            $"{(_dialect.Header is null ? "most rows have" : "the header has")} {_width}. {cure}");
    }
}
