using ExcelDataReader;

namespace TailIndex.IO;

/// <summary>
/// A cell that is merged down several rows holds for each of them, though only the first stores it. A number that may
/// be the response stays in its first row: it would count several times.
/// </summary>
/// <param name="ranges">The sheet's merged cells.</param>
/// <param name="response">The request for the response, if there is one.</param>
internal sealed class MergedLabels(CellRange[] ranges, ColumnRequests? response)
{
    private readonly Dictionary<(int Row, int Column), int> _lastRows = ranges
        .Where(range => range.ToRow > range.FromRow && range.ToColumn == range.FromColumn)
        .DistinctBy(range => (range.FromRow, range.FromColumn))
        .ToDictionary(range => (range.FromRow, range.FromColumn), range => range.ToRow);

    private readonly Dictionary<int, (int LastRow, string Text)> _open = [];

    // The header is not known yet, so every column in which the response's name has stood may be it.
    private readonly HashSet<int> _responses = [];

    /// <summary>What a cell stands for, given its own text. Rows count from 0, and must come in order.</summary>
    public string At(int row, int column, string text)
    {
        if (_lastRows.Count == 0) return text;
        if (row < Workbook.HeadRows && response?.MayMean(column, text) == true) _responses.Add(column);
        if (_lastRows.TryGetValue((row, column), out int last) && Repeats(column, text)) _open[column] = (last, text);
        return text == "" && _open.TryGetValue(column, out var open) && row <= open.LastRow ? open.Text : text;
    }

    private bool Repeats(int column, string text) => !Quantity.TryParse(text, out Quantity number)
        || (_responses.Count > 0 ? !_responses.Contains(column) : text.Length == 4 && Calendar.IsYear(number.Value));
}
