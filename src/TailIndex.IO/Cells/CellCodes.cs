namespace TailIndex.IO;

/// <summary>A spelling that the user gives a meaning, with <c>--missing</c> or <c>--replace</c>.</summary>
/// <param name="Column">The column that it applies to, as typed; null for all.</param>
/// <param name="Cell">The spelling. A number matches by value.</param>
/// <param name="Value">What it stands for; NaN for a missing value.</param>
internal sealed record CellCode(string? Column, string Cell, double Value = double.NaN)
{
    /// <summary>It follows from what the column is used for, as 1 does for "yes", and so needs no note.</summary>
    public bool IsImplied { get; init; }
}

/// <summary>
/// The cells that are not to be read as they stand: the usual spellings of "no value", and the user's.
/// </summary>
internal sealed class CellCodes
{
    private static readonly string[] Usual = ["NA", "N/A", "#N/A", "NaN", "-NaN", "NaT"];

    private readonly Dictionary<string, double>.AlternateLookup<ReadOnlySpan<char>> _words;
    private readonly List<(double Code, double Value)> _numbers = [];

    /// <param name="codes">The user's. A later one overrides an earlier one.</param>
    /// <param name="forLabels">Among names, NA may be Namibia or North America.</param>
    public CellCodes(IEnumerable<CellCode> codes, bool forLabels = false)
    {
        var words = new Dictionary<string, double>(StringComparer.OrdinalIgnoreCase);
        foreach (string gap in (string[])["", "null", .. forLabels ? [] : Usual]) words[gap] = double.NaN;
        foreach ((_, string cell, double value) in codes)
        {
            words[cell.Trim()] = value;
            if (!NumberText.TryParse(cell.Trim(), out double number, out Marks marks)) continue;
            if (marks == Marks.UnclearPoint) number /= 1000;

            // What passed through single precision holds −999.9 as the nearest float, in full or in short.
            _numbers.InsertRange(0, (number, value), ((float)number, value), (Singles.Widen((float)number), value));
        }
        AreImplied = codes.All(code => code.IsImplied || double.IsNaN(code.Value));
        _words = words.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    /// <summary>None of the codes for a number is the user's.</summary>
    public bool AreImplied { get; }

    public bool HasNumbers => _numbers.Count > 0;

    public bool Contains(ReadOnlySpan<char> cell) => _words.ContainsKey(cell);

    public bool TryFind(ReadOnlySpan<char> cell, out double value) => _words.TryGetValue(cell, out value);

    /// <summary>By value, so that −999 also covers −999.00.</summary>
    public bool TryFind(double number, out double value)
    {
        foreach ((double code, double meaning) in _numbers)
        {
            value = meaning;
            if (code == number) return true;
        }
        value = number;
        return false;
    }
}
