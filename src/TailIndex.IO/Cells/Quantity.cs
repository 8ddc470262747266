using System.Globalization;

namespace TailIndex.IO;

/// <summary>What a suffix measures. Some measure one thing or another, as the rest of their column shows.</summary>
internal enum Scale
{
    Percent,
    Time,
    Bytes,
    Magnitude,
}

/// <summary>
/// A number as people write it: perhaps negative in a ledger's way, and perhaps with a unit after it.
/// </summary>
/// <param name="Value">Signed, and in the unit of the suffix.</param>
/// <param name="Marks">What its digits show about the decimal mark.</param>
/// <param name="Suffix">Empty for a plain number.</param>
/// <param name="IsLedger">Brackets or a trailing minus made it negative.</param>
internal readonly record struct Quantity(double Value, Marks Marks, string Suffix = "", bool IsLedger = false)
{
    private const int Longest = 60;

    /// <summary>Each suffix in the smallest unit of its scale.</summary>
    private static readonly (Scale Scale, decimal Factor, string[] Suffixes)[] Units =
    [
        (Scale.Percent, 1, ["%"]),
        (Scale.Time, 1, ["ns"]), (Scale.Time, 1e3m, ["us", "\u00B5s", "\u03BCs"]), (Scale.Time, 1e6m, ["ms", "msec"]),
        (Scale.Time, 1e9m, ["s", "sec", "secs", "second", "seconds"]),
        (Scale.Time, 60e9m, ["min", "mins", "minute", "minutes", "m"]),
        (Scale.Time, 3600e9m, ["h", "hr", "hrs", "hour", "hours"]), (Scale.Time, 86400e9m, ["d", "day", "days"]),
        (Scale.Bytes, 1, ["B", "bytes"]), (Scale.Bytes, 1e3m, ["kB", "KB"]), (Scale.Bytes, 1e6m, ["MB"]),
        (Scale.Bytes, 1e9m, ["GB"]), (Scale.Bytes, 1e12m, ["TB"]), (Scale.Bytes, 1L << 10, ["KiB", "Ki"]),
        (Scale.Bytes, 1L << 20, ["MiB", "Mi"]), (Scale.Bytes, 1L << 30, ["GiB", "Gi"]),
        (Scale.Bytes, 1L << 40, ["TiB", "Ti"]),
        (Scale.Magnitude, 1e3m, ["K", "k", "thousand"]), (Scale.Magnitude, 1e6m, ["M", "MM", "mn", "million", "m"]),
        (Scale.Magnitude, 1e9m, ["B", "G", "bn", "billion"]), (Scale.Magnitude, 1e12m, ["T", "tn", "trillion"]),
    ];

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Suffixes =
        Units.SelectMany(unit => unit.Suffixes).ToHashSet().GetAlternateLookup<ReadOnlySpan<char>>();

    public static Scale[] ScalesOf(string suffix) =>
        [.. Units.Where(unit => unit.Suffixes.Contains(suffix)).Select(unit => unit.Scale)];

    /// <summary>Whether these are all units of time, or all of bytes, and of more than one size.</summary>
    public static bool AreUnitsOfOneKind(string[] words) => new[] { Scale.Time, Scale.Bytes }.Any(scale =>
        words.Select(word => FactorOf(word, scale)).Distinct().ToArray() is [_, _, ..] sizes && !sizes.Contains(0));

    /// <summary>0 if the suffix is not of that scale.</summary>
    public static decimal FactorOf(string suffix, Scale scale) =>
        Array.Find(Units, unit => unit.Scale == scale && unit.Suffixes.Contains(suffix)).Factor;

    public static bool TryParse(ReadOnlySpan<char> cell, out Quantity quantity)
    {
        bool plain = NumberText.TryParse(cell, out double value, out Marks marks);
        quantity = new(value, marks);
        if (plain || cell.Length > Longest) return plain;
        int first = cell.IndexOfAnyInRange('0', '9'), last = cell.LastIndexOfAnyInRange('0', '9');

        // A spreadsheet's accounting format shows zero as "$ -".
        if (first < 0) return cell.Length > 1 && WithoutCurrency(cell) is "-";

        // As pandas writes a duration: 0 days 00:06:59.
        if (cell.Contains(" days ", StringComparison.Ordinal) && cell.Count(':') == 2
            && cell.ToString().Replace(" days ", "d").Split(':') is [var hours, var minutes, var seconds])
        {
            return TryDuration($"{hours}h{minutes}m{seconds}s", out quantity);
        }

        // The sign stands outside the digits, on either side of a currency or a unit: $(5), (5%), 5- €.
        Span<char> bare = stackalloc char[cell.Length];
        cell.CopyTo(bare);
        int open = cell[..first].IndexOf('('), close = cell[last..].IndexOf(open < 0 ? '-' : ')');
        bool ledger = close >= 0;
        if (ledger && cell[..first].ContainsAny("+-\u2212\u2013")) return false;
        if (ledger) bare[last + close] = ' ';
        if (ledger && open >= 0) bare[open] = ' ';

        ReadOnlySpan<char> text = WithoutCurrency(bare);
        int end = text.LastIndexOfAnyInRange('0', '9') + 1;
        string? suffix = "";
        if (end < text.Length && !Suffixes.TryGetValue(text[end..].TrimStart(), out suffix)) return false;
        if (!NumberText.TryParse(text[..end], out value, out marks)) return !ledger && TryDuration(text, out quantity);
        quantity = new(ledger ? -value : value, marks, suffix, ledger);
        return true;
    }

    private static ReadOnlySpan<char> WithoutCurrency(ReadOnlySpan<char> text) =>
        text.Trim().Trim(NumberText.Currencies).Trim();

    /// <summary>Several units in falling order, as in 1h2m3.5s, counted in the last of them.</summary>
    private static bool TryDuration(ReadOnlySpan<char> text, out Quantity quantity)
    {
        quantity = default;
        decimal total = 0, factor = decimal.MaxValue;
        string? suffix = null;
        while (!text.IsEmpty)
        {
            int unit = text.IndexOfAnyExceptInRange('.', '9');
            int next = text[Math.Max(unit, 0)..].IndexOfAnyInRange('0', '9');
            next = next < 0 ? text.Length : unit + next;
            if (unit is < 1 or > 12 || !Suffixes.TryGetValue(text[unit..next].Trim(), out suffix)) return false;
            decimal smaller = FactorOf(suffix, Scale.Time);
            if (smaller == 0 || smaller >= factor || !decimal.TryParse(
                text[..unit], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal count))
            {
                return false;
            }
            total += count * (factor = smaller);
            text = text[next..];
        }
        quantity = new((double)(total / factor), Marks.None, suffix == "m" ? "min" : suffix!);
        return true;
    }
}
