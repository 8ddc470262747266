using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace TailIndex.IO;

/// <summary>The rows of a text, one at a time, as cells without their quotes and the spaces round them.</summary>
internal sealed class Rows : IDisposable
{
    private readonly SepReader _reader;
    private readonly string _file;
    private readonly int _linesBefore;

    // Where spaces separate: the extent of each cell in the line.
    private readonly List<(int Start, int End)>? _words;
    private long _nextLine;

    public Rows(string head, TextReader rest, char separator, string file, int linesBefore)
    {
        (_file, _linesBefore, _nextLine) = (file, linesBefore, linesBefore + 1L);
        _words = separator == ' ' ? [] : null;
        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        try
        {
            _reader = options.From(new QuoteGuard(head, rest, separator));
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }
    }

    /// <summary>The line on which the row starts, from 1.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>The row as it stands in the file.</summary>
    public ReadOnlySpan<char> Text => _reader.Current.Span;

    /// <summary>Where each cell starts and ends in the line, if spaces separate them.</summary>
    public IReadOnlyList<(int Start, int End)> Extents => _words ?? [];

    /// <summary>A cell; blank beyond the end of the row.</summary>
    public ReadOnlySpan<char> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            if ((uint)index >= (uint)Count) return default;
            ReadOnlySpan<char> cell = _words is null
                ? _reader.Current[index].Span
                : Text[_words[index].Start.._words[index].End];
            return cell is [> '"' and < '\x7F', .., > '"' and < '\x7F'] ? cell : Bare(cell);
        }
    }

    /// <summary>Where spaces separate, keeps "2020-03-15 12:00" together as one cell.</summary>
    public bool JoinTimes { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        try
        {
            if (!_reader.MoveNext()) return false;
        }
        catch (NotSupportedException)
        {
            throw TooLong();
        }
        SepReader.Row row = _reader.Current;
        if (row.Span.Length > Limits.LineLength) throw TooLong();

        // Sep's own LineNumberFrom is one too high for the first row.
        (Line, _nextLine) = (_nextLine, (long)row.LineNumberToExcl + _linesBefore);
        Count = row.ColCount;
        if (_nextLine - Line > 1 || row.Span is [.., '\r' or '\n']) CheckQuotes(row);
        if (_words is not null) FindWords(row, _words);
        return true;
    }

    public string[] ToArray()
    {
        string[] cells = new string[Count];
        for (int i = 0; i < cells.Length; i++) cells[i] = Label(i).ToString();
        return cells;
    }

    /// <summary>A cell with the quotes inside it as they were meant.</summary>
    public ReadOnlySpan<char> Label(int index) => this[index] is var cell && cell.ContainsAny('"', QuoteGuard.Stray)
        ? cell.ToString().Replace("\"\"", "\"").Replace(QuoteGuard.Stray, '"')
        : cell;

    public void Dispose() => _reader.Dispose();

    private static ReadOnlySpan<char> Bare(ReadOnlySpan<char> cell)
    {
        // Files that were joined end to end have byte-order marks, and DOS's end-of-file mark, in the middle.
        cell = cell.Trim().Trim("\uFEFF\x1A");
        return cell is ['"', .., '"'] ? cell[1..^1].Trim() : cell;
    }

    private void FindWords(SepReader.Row row, List<(int Start, int End)> words)
    {
        words.Clear();
        for (int i = 0, start = 0; i < row.ColCount; i++)
        {
            ReadOnlySpan<char> word = row[i].Span;
            if (JoinTimes && words.Count > 0 && IsTime(word)) words[^1] = (words[^1].Start, start + word.Length);
            else if (!word.IsEmpty) words.Add((start, start + word.Length));
            start += word.Length + 1;
        }
        Count = words.Count;
    }

    public static bool IsTime(ReadOnlySpan<char> cell) =>
        cell.Contains(':') && DateText.TryParse(cell, out DateText time) && time.Form == DateForm.TimeOnly;

    /// <summary>A cell may span lines only if it is properly quoted; otherwise it has swallowed rows.</summary>
    private void CheckQuotes(SepReader.Row row)
    {
        for (int i = 0; i < row.ColCount; i++)
        {
            ReadOnlySpan<char> cell = row[i].Span;
            if (cell.ContainsAny('\r', '\n') && (cell.Trim(' ') is not ['"', .., '"'] || cell.Count('"') % 2 != 0))
                throw new InputException($"{_file}, line {Line}: a quote opens a cell and is never closed.");
        }
    }

    private InputException TooLong() => new(
        $"{_file}, line {_nextLine}: the line is longer than the limit of " +
        $"{Wording.Count(Limits.LineLength, "character")}, or a quote in it is never closed.");
}
