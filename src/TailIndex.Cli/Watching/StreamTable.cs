namespace TailIndex.Cli;

/// <summary>
/// Turns the lines of a stream into rows of numbers. A bad row must not end a watch that runs for days, so it is
/// reported and left out.
/// </summary>
/// <param name="name">What messages call the stream.</param>
/// <param name="requests">The covariates, the response, and the time if <paramref name="hasTime"/>.</param>
/// <param name="hasTime">Whether the last request is the time.</param>
/// <param name="format">The separator, if it is given, and the codes.</param>
/// <param name="terminal">Takes the warnings.</param>
internal sealed class StreamTable(string name, string[] requests, bool hasTime, ReadOptions format, Terminal terminal)
{
    /// <summary>In order of preference, as for a file.</summary>
    private const string Separators = "\t;|, ";

    /// <summary>After so many, a skipped row is mentioned only when their number reaches a power of ten.</summary>
    private const int SkipsToTell = 5;

    /// <summary>A mistyped name must not keep a watch waiting for its header.</summary>
    private const int MostTitles = 10;

    private readonly ColumnRequests _wanted = new(new InputFile(name, []), requests, null);
    private readonly double[] _row = new double[requests.Length];
    private string[]? _header;
    private char _separator;
    private InputException? _noHeader;

    /// <summary>Set while the rows stand under a later header that lacks a column.</summary>
    private string? _otherTable;
    private int _titles;
    private int _width;
    private long _linesBefore, _line, _skipped;

    /// <summary>Empty until the first row has come.</summary>
    public StreamColumn[] Columns { get; private set; } = [];

    /// <summary>The rows in some whole lines. Each is valid until the next.</summary>
    public IEnumerable<double[]> Read(string lines)
    {
        // Line by line, so that a stray quote spoils no other row.
        for (int start = 0, end; start < lines.Length; start = end, _linesBefore = _line)
        {
            end = Columns is [] || lines.AsSpan(start).Contains('"') ? EndOfLine(lines, start) : lines.Length;
            string text = lines[start..end];
            if (Columns is []) _separator = format.Separator ?? Separators.FirstOrDefault(text.Contains, ',');
            using var rows = new Rows(text, TextReader.Null, _separator, name, linesBefore: 0);
            while (TryMove(rows))
            {
                if (!IsEmptyLine(rows.Text) && TryRead(rows)) yield return _row;
            }
            _line = _linesBefore + text.AsSpan().Count('\n');
        }
    }

    /// <summary>Leaves out the latest row, and says why unless that has been said often enough.</summary>
    public void Skip(string reason)
    {
        if (++_skipped > SkipsToTell && !double.IsInteger(Math.Log10(_skipped))) return;
        string sum = _skipped > SkipsToTell ? $" That makes {Wording.Count(_skipped, "skipped row")}." : "";
        terminal.Tell($"Warning: skipped line {_line} of {name}: {reason}{sum}");
    }

    /// <summary>The stream has ended.</summary>
    public void ReportSkips()
    {
        if (Columns is [] && _noHeader is not null) throw _noHeader;
        if (_skipped > 0) terminal.Tell($"Skipped {Wording.Count(_skipped, "row")} of {name} in all.");
    }

    private static int EndOfLine(string lines, int start) =>
        lines.IndexOf('\n', start) is >= 0 and int end ? end + 1 : lines.Length;

    private static bool IsEmptyLine(ReadOnlySpan<char> line) => line.IsWhiteSpace() || HeadRow.StartsComment(line);

    private bool TryMove(Rows rows)
    {
        try
        {
            if (!rows.MoveNext()) return false;
            _line = _linesBefore + rows.Line;
            return true;
        }
        catch (InputException)
        {
            _line = _linesBefore + 1;
            Skip("a quote opens a cell and is not closed.");
            return false;
        }
    }

    private bool TryRead(Rows rows)
    {
        if (Columns is [] && !FindColumns(rows.ToArray())) return false;
        if (_header is not null && rows[0].SequenceEqual(_header[0]) && rows.ToArray().SequenceEqual(_header))
            return false;

        string? fault = _otherTable
            ?? (rows.Count == _width ? null : $"it has {Wording.Count(rows.Count, "cell")}, not {_width}.");
        for (int i = 0; i < Columns.Length && fault is null; i++)
        {
            StreamColumn column = Columns[i];
            ReadOnlySpan<char> cell = rows[column.Source];
            if (!column.TryRead(cell, out _row[i]))
                fault = $"{Wording.Quote(column.Column.Name)} has {Wording.Quote(cell)}, not {column.Expected}.";
            else if (double.IsNaN(_row[i])) fault = $"{Wording.Quote(column.Column.Name)} is missing.";
        }
        if (fault is not null && !TakesHeader(rows.ToArray())) Skip(fault);
        return fault is null;
    }

    /// <summary>
    /// Whether a row that is no data is a new header, as a log gets when its columns change. The columns are then found
    /// again, or the rows below would be read from the wrong places.
    /// </summary>
    private bool TakesHeader(string[] row)
    {
        if (_header is null || row.Length < 2 || row.Any(cell => HeadRow.IsValue(cell))) return false;
        int known = row.Select(ColumnRequests.Fold).Intersect(_header.Select(ColumnRequests.Fold)).Count();

        // A stray remark must not pass for a header without the columns, which would silence the rest of the stream.
        bool isAlike = _separator != ' ' && (2 * known > row.Length || (known > 0 && row.Length == _header.Length));
        if (_wanted.ByNumber || (!isAlike && _wanted.CountFoundIn(row) < _wanted.Count)) return false;
        try
        {
            Bind(row, row.Length);
            terminal.Tell($"Line {_line} of {name} is a new header: {Wording.List(row)}.");
            _otherTable = null;
        }
        catch (InputException e)
        {
            _header = row;
            _otherTable = $"under the header on line {_line}, {e.Message}";
        }
        return true;
    }

    /// <summary>
    /// The first row is a header, unless columns are given by number and it has values in them. False for a title: a
    /// row without the columns, above any row of values.
    /// </summary>
    private bool FindColumns(string[] first)
    {
        bool isData = _wanted.ByNumber && _wanted.Positions.Any(at => at < first.Length && HeadRow.IsValue(first[at]));
        try
        {
            Bind(isData ? null : first, first.Length);
        }
        catch (InputException e)
        {
            // The row above the values is the likeliest header, so its complaint is the one to show.
            if (first.Count(cell => HeadRow.IsValue(cell)) > 1 || ++_titles > MostTitles) throw _noHeader ?? e;
            _noHeader = e;
            return false;
        }
        if (_titles > 0) terminal.Tell($"Skipped {Wording.Count(_titles, "line")} at the top of {name}.");
        return true;
    }

    private void Bind(string[]? header, int width)
    {
        ColumnChoice[] choices = _wanted.Choose(new FileColumns(header, width, "line", _ => false));
        (_header, _width) = (header, width);
        Columns = [.. choices.Select((choice, i) =>
            new StreamColumn(choice, format.Codes, isTime: hasTime && i == requests.Length - 1, _separator))];
    }
}
