using ExcelDataReader;

namespace TailIndex.IO;

/// <summary>
/// A name, a date or a year that is merged down several rows holds for each of them, though only the first stores it.
/// Any other number stays in its first row: it may be an amount, which would count several times.
/// </summary>
internal sealed class MergedLabels(CellRange[] ranges)
{
    private readonly Dictionary<(int Row, int Column), int> _lastRows = ranges
        .Where(range => range.ToRow > range.FromRow && range.ToColumn == range.FromColumn)
        .DistinctBy(range => (range.FromRow, range.FromColumn))
        .ToDictionary(range => (range.FromRow, range.FromColumn), range => range.ToRow);

    private readonly Dictionary<int, (int LastRow, string Text)> _open = [];

    /// <summary>What a cell stands for, given its own text. Rows count from 0, and must come in order.</summary>
    public string At(int row, int column, string text)
    {
        if (_lastRows.Count == 0) return text;
        if (_lastRows.TryGetValue((row, column), out int last) && IsLabel(text)) _open[column] = (last, text);
        return text == "" && _open.TryGetValue(column, out var open) && row <= open.LastRow ? open.Text : text;
    }

    private static bool IsLabel(string text) =>
        !Quantity.TryParse(text, out Quantity number) || (text.Length == 4 && Calendar.IsYear(number.Value));
}
