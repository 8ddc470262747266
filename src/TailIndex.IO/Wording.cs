using System.Globalization;

namespace TailIndex.IO;

/// <summary>The pieces that messages are made of.</summary>
internal static class Wording
{
    private const int LongestQuote = 60;
    private const int LongestList = 40;

    /// <summary>Text from a file, cut short and without the control characters that a terminal would obey.</summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        string shown = text.Length > LongestQuote ? $"{text[..LongestQuote]}..." : text.ToString();
        return $"'{Plain(shown)}'";
    }

    public static string Plain(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) ? '?' : c == NumberText.StoredPoint ? '.' : c));

    /// <summary>A flag's value as it can be typed in a shell.</summary>
    public static string Argument(string text) =>
        text.All(c => char.IsLetterOrDigit(c) || "=_-+.:".Contains(c)) ? text : Quote(text);

    public static string List(IReadOnlyList<string> names) =>
        string.Join(", ", names.Take(LongestList).Select(name => Quote(name)))
        + (names.Count > LongestList ? $" and {names.Count - LongestList} more" : "");

    /// <summary>"1 row", "1,200 rows".</summary>
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);
}
