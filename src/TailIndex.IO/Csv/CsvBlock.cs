using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>
/// Spells rows straight into UTF-8, with numbers that round-trip: a few rows at a time, first column by column and then
/// joined into lines. It serves one thread.
/// </summary>
internal sealed class CsvBlock(char separator)
{
    private const int Rows = RoundTrip.MostValues;

    private ColumnText[] _columns = [];
    private int _longestRow;
    private byte[] _buffer = [];

    /// <summary>Turns to another batch of the same columns.</summary>
    public void Bind(IReadOnlyList<OutputColumn> columns)
    {
        if (_columns is []) _columns = [.. columns.Select(_ => new ColumnText())];
        _longestRow = _columns.Zip(columns, (text, column) => text.Bind(column) + 1).Sum();
    }

    /// <summary>The text of some rows, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Spell(int first, int count)
    {
        if (_buffer.Length < count * _longestRow) _buffer = GC.AllocateUninitializedArray<byte>(count * _longestRow);
        int length = 0;
        for (int end = first + count; first < end; first += Rows)
        {
            Range rows = first..Math.Min(first + Rows, end);
            foreach (ColumnText column in _columns) column.Spell(rows);
            length += Join(rows.End.Value - first, _buffer.AsSpan(length));
        }
        return _buffer.AsSpan(0, length);
    }

    /// <summary>
    /// Quoted where it must be, and behind an apostrophe where a spreadsheet would run it as a formula.
    /// </summary>
    public static string AsText(string text)
    {
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]) text = "'" + text;

        // A spreadsheet may split at any of these, whichever of them we use.
        return text.Any(",;\t\"\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Join(int rows, Span<byte> text)
    {
        int length = 0;
        for (int row = 0; row < rows; row++)
        {
            foreach (ColumnText column in _columns)
            {
                length += column.CopyTo(row, text[length..]);
                text[length++] = (byte)separator;
            }
            text[length - 1] = (byte)'\n';
        }
        return length;
    }
}
