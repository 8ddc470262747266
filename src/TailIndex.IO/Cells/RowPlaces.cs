namespace TailIndex.IO;

/// <summary>The line of the file that each row came from, kept as runs of consecutive lines.</summary>
/// <param name="file">The file's name.</param>
/// <param name="unit">"line", or "row" for a file that has no lines.</param>
internal sealed class RowPlaces(string file, string unit)
{
    private readonly List<int> _firstRows = [0];
    private readonly List<long> _shifts = [1];

    public string File => file;

    public void Set(int row, long line)
    {
        if (line - row == _shifts[^1]) return;
        if (_firstRows[^1] == row)
        {
            _shifts[^1] = line - row;
            return;
        }
        _firstRows.Add(row);
        _shifts.Add(line - row);
    }

    /// <summary>"line 12".</summary>
    public string Line(int row)
    {
        int run = _firstRows.BinarySearch(row);
        return $"{unit} {row + _shifts[run < 0 ? ~run - 1 : run]}";
    }

    /// <summary>"flow.csv, line 12".</summary>
    public string Place(int row) => $"{file}, {Line(row)}";
}
