namespace TailIndex.IO;

/// <summary>The spellings of "no value": the usual ones, and the user's.</summary>
internal sealed class MissingValues
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _words;
    private readonly List<double> _numbers = [];

    public MissingValues(IReadOnlyList<string> codes)
    {
        var words = new HashSet<string>(StringComparer.OrdinalIgnoreCase)
        {
            "", "NA", "N/A", "#N/A", "NaN", "-NaN", "NaT", "null",
        };
        foreach (string code in codes)
        {
            words.Add(code.Trim());
            if (!NumberText.TryParse(code.Trim(), out double number, out Marks marks)) continue;
            if (marks == Marks.UnclearPoint) number /= 1000;

            // A file of single-precision numbers holds −999.9 as the nearest float.
            _numbers.AddRange(number, (float)number);
        }
        _words = words.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public bool HasNumbers => _numbers.Count > 0;

    public bool Contains(ReadOnlySpan<char> cell) => _words.Contains(cell);

    /// <summary>By value, so that −999 also covers −999.00.</summary>
    public bool Contains(double value) => _numbers.Contains(value);
}
