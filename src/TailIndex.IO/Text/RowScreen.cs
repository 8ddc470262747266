using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>Tells the rows of data from the other lines that people leave among them.</summary>
internal sealed class RowScreen
{
    private readonly Rows _rows;
    private readonly TextDialect _dialect;
    private readonly string _file;
    private readonly CellCodes _codes;
    private readonly RowShape _shape;
    private readonly SecondTable _second;
    private readonly HeldRows _held;

    // The file's columns that are read as numbers or dates.
    private readonly int[] _values;
    private readonly int _width;
    private readonly bool _firstIsUnread;
    private LineTally _comments;
    private long _lastBlank = -1;
    private bool _started;

    public RowScreen(Rows rows, TextDialect dialect, FileBinding binding, string file)
    {
        (_rows, _dialect, _file, _width) = (rows, dialect, file, dialect.Width);
        ColumnPlan plan = binding.Plan;
        _values = [.. plan.Sources.Where((source, i) => source >= 0 && plan.Builders[i].Labels is null)];
        _firstIsUnread = !_values.Contains(0);
        _codes = new CellCodes(binding.Table.Options.Codes);
        _shape = new RowShape(rows, dialect, binding, file);
        _second = new SecondTable(dialect, _codes, file);
        _held = new HeldRows(dialect, binding, _shape, _second);
    }

    /// <summary>True if the current row is data whose cells are still to be added, each from its own place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Admits()
    {
        // Nothing else would look at "2009 Total" in a column that is not in use, or at the title "2012,,".
        bool ordinary = _rows.Count == _width && _held.IsEmpty && !_second.Awaits
            && _rows.Text is [(>= '0' and <= '9') or '-', ..] text
            && (!_firstIsUnread || _rows[0] is [.., <= '9' or 'Z'])
            && (text[^1] != _dialect.Separator || !_rows[1].IsEmpty);
        if (!ordinary && !Examine()) return false;
        return _started = true;
    }

    /// <summary>Settles the last rows, and says what was skipped.</summary>
    public IEnumerable<string> Finish()
    {
        foreach (string note in _held.Finish(_file, afterData: _started)) yield return note;
        if (_comments.Count > 0)
        {
            yield return $"Skipped {Wording.Count(_comments.Count, "line")} of comments or repeated headers in " +
                $"{_file}, first line {_comments.First}.";
        }
        if (_second.Warning is { } pooled) yield return pooled;
        if (_shape.Warning is { } cut) yield return cut;
    }

    private bool Examine()
    {
        int filled = _rows.Count;
        while (filled > 0 && _rows[filled - 1].IsEmpty) filled--;
        if (filled == 0)
        {
            _lastBlank = _rows.Line;
            return false;
        }
        bool afterBlank = _lastBlank == _rows.Line - 1;
        if (IsHeading())
        {
            foreach (long title in _held.TakeTitles()) _comments.Add(title);
            _second.HeaderRepeats(_rows.Line, _started && afterBlank);
            _comments.Add(_rows.Line);
            return false;
        }
        if (IsComment())
        {
            _second.Comment(Keep(), afterBlank);
            _comments.Add(_rows.Line);
            return false;
        }
        int label = 0;
        while (_rows[label].IsEmpty) label++;
        bool summary = _held.IsSummary(label, _rows[label]);
        bool hasWord = _started && (_rows.Count != _width || HasWord());
        if (hasWord) _second.RefuseHeader(Keep(), _held.FirstTitle, mayBeSummary: summary);

        bool alone = label == filled - 1 && _width > 1 && _second.MayBeTitle(label, _rows[label], afterBlank);
        bool spaced = _dialect.Separator == ' ' && hasWord && !Keep().HasValue;
        bool belowFooter = label > 0 && _held.HasFooter && _dialect.Data is [{ Cells: [not "", ..] }, ..];
        bool keyed = _second.EchoesPreamble(_rows[0], filled);
        if (summary || (_started && (alone || spaced || belowFooter || keyed)))
        {
            _held.Add(Keep(), summary, afterBlank);
            return false;
        }
        _held.Release();
        if (_second.Awaits) _second.Resume(Keep(), afterData: _started);
        bool whole = _shape.Check(filled);
        _started = true;
        return whole;
    }

    private HeadRow Keep() => new(_rows.Line, _rows.ToArray(), [.. _rows.Extents], IsComment: false);

    private bool HasWord()
    {
        if (_dialect.Header is [[_, ..] name, ..] && _rows[0].SequenceEqual(name)) return true;
        foreach (int at in _values)
        {
            if (_rows[at] is [not (>= '0' and <= '9' or '-'), ..] cell && _second.IsWord(cell)) return true;
        }
        return false;
    }

    private bool IsComment()
    {
        if (HeadRow.StartsComment(_rows.Text)) return true;

        // A path such as //host/a starts a row of data if the row is whole.
        if (_rows.Text.TrimStart() is ['/', '/', ..])
            return _rows.Count != _width || _values.Any(at => _second.IsWord(_rows[at]));
        if (_rows.Text is not ['#', ..]) return false;

        // #N/A, #DIV/0! and a label such as #12 start rows of data.
        ReadOnlySpan<char> first = _rows[0];
        if (_codes.Contains(first) || first is [.., '!' or '?']) return false;
        return !_firstIsUnread || _rows.Count != _width;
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
}

/// <summary>How many lines of some kind there were, and the first of them.</summary>
internal struct LineTally
{
    public int Count { get; private set; }

    public long First { get; private set; }

    public void Add(long line) => First = Count++ == 0 ? line : Math.Min(First, line);
}
