namespace TailIndex.IO;

/// <summary>
/// What to advise about a cell that cannot be read. To call a value missing would drop it, and so shrink the windows
/// or cut the tail: <c>--missing</c> is offered only for what looks like a code.
/// </summary>
internal static class CellAdvice
{
    /// <summary>
    /// Codes such as M, Eqp and Ice are this short. A longer word is more likely a title or a remark.
    /// </summary>
    private const int LongestCode = 3;

    private static readonly HashSet<string> SmallValues = new(StringComparer.OrdinalIgnoreCase)
    {
        "T", "Tr", "Tr.", "Trace", "nil", "dry", "calm", "ZFl", "ND", "BDL", "LOD", "LOQ",
    };

    private static readonly HashSet<string> Gaps = new(StringComparer.OrdinalIgnoreCase)
    {
        "missing", "miss", "none", "unknown", "undefined", "void", "no data", "nodata", "n.a.", "<NA>", "(null)", "\\N",
        "9999-99-99",
    };

    /// <summary>A word for an observation too small to measure.</summary>
    public static bool IsSmallValue(string cell) => SmallValues.Contains(cell);

    public static string ForNumber(string cell)
    {
        string replace = $"--replace {Wording.Argument($"{cell}=0")}";
        if (IsSmallValue(cell) || cell is ['<', .., >= '0' and <= '9'])
            return $" If it stands for a value too small to measure, add {replace}";
        if (cell is "-" or "\u2013" or "\u2014") return $" If it stands for zero, add {replace}.{Missing(cell)}";
        if (cell.Length > LongestCode && cell[0] is '*' or '#' && !cell.AsSpan().ContainsAnyExcept(cell[0]))
        {
            return " Fortran and spreadsheets write that for a number too wide for its column, which would be among " +
                "the largest. If so, write the file again with wider columns.";
        }
        if (IsCode(cell)) return Missing(cell);
        return cell.Any(char.IsDigit) ? " If it holds a value, write that plainly."
            : " If it stands for a number, give that with --replace CELL=NUMBER.";
    }

    public static string ForDate(string cell) => IsCode(cell) ? Missing(cell) : "";

    /// <summary>Only a model's calendar has 30 February.</summary>
    public static string ForCalendar(int month, int day, CalendarKind calendar) =>
        (month, day, calendar) is (2, 29 or 30, CalendarKind.Gregorian)
            ? " If it is from a model whose months all have 30 days, add --calendar 360_day."
            : "";

    private static bool IsCode(string cell) =>
        Gaps.Contains(cell) || cell is ['#', .., '!' or '?']
        || !cell.Any(c => char.IsLetterOrDigit(c) && c != '0')
        || (cell.Length <= LongestCode && cell.All(char.IsLetter)) || cell.All(c => c == 'M');

    private static string Missing(string cell) =>
        $" If it marks a missing value, add --missing{(cell is ['-', '-', ..] ? '=' : ' ')}{Wording.Argument(cell)}";
}
