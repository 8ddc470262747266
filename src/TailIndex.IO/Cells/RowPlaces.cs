using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>The file and the line that each row came from, kept as runs of consecutive lines.</summary>
/// <param name="name">What messages call all the files together.</param>
internal sealed class RowPlaces(string name)
{
    private readonly List<(int FirstRow, string File, string Unit)> _files = [];
    private readonly List<int> _firstRows = [0];
    private readonly List<long> _shifts = [1];

    /// <summary>The only file, or all of them together.</summary>
    public string File => _files is [var only] && name == "" ? only.File : name;

    /// <summary>The row at which each file starts.</summary>
    public IEnumerable<int> Starts => _files.Select(file => file.FirstRow);

    /// <summary>Starts a file, which has lines, rows or cells as its unit.</summary>
    public void Open(int row, string file, string unit) => _files.Add((row, file, unit));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int row, long line)
    {
        if (line - row != _shifts[^1]) StartRun(row, line - row);
    }

    /// <summary>"line 12", or "line 12 of flow.csv" if there are several files.</summary>
    public string Line(int row) => Number(row) + (_files.Count > 1 ? $" of {FileOf(row).File}" : "");

    /// <summary>"flow.csv, line 12".</summary>
    public string Place(int row) => $"{FileOf(row).File}, {Number(row)}";

    public string FileAt(int row) => FileOf(row).File;

    private void StartRun(int row, long shift)
    {
        if (_firstRows[^1] == row)
        {
            _shifts[^1] = shift;
            return;
        }
        _firstRows.Add(row);
        _shifts.Add(shift);
    }

    private (int FirstRow, string File, string Unit) FileOf(int row) => _files.FindLast(file => file.FirstRow <= row);

    private string Number(int row)
    {
        int run = _firstRows.BinarySearch(row);
        return $"{FileOf(row).Unit} {row + _shifts[run < 0 ? ~run - 1 : run]}";
    }
}
