using System.Globalization;

namespace TailIndex.IO;

/// <summary>What the spelling of a number shows about its column's decimal mark.</summary>
internal enum Marks
{
    /// <summary>1234, 1 234, 1e5.</summary>
    None,

    /// <summary>1.5, 0.123, 1,234.5, 1,234,567.</summary>
    DecimalPoint,

    /// <summary>1,5, 0,123, 1.234,5, 1.234.567.</summary>
    DecimalComma,

    /// <summary>1.234, which is a little over one or over a thousand. Its value is given as 1234.</summary>
    UnclearPoint,

    /// <summary>1,234, likewise.</summary>
    UnclearComma,
}

/// <summary>Numbers with either decimal mark, any thousands separator, and perhaps a currency sign.</summary>
internal static class NumberText
{
    public const string Currencies = "$€£¥₹";

    /// <summary>The point of a number that a sheet stores as such. It says nothing of the mark in text.</summary>
    public const char StoredPoint = '\uFDD1';

    private const int Longest = 400;
    private const string Spacers = " '\u2019\u00A0\u202F\u2009";

    public static bool TryParse(ReadOnlySpan<char> text, out double value, out Marks marks)
    {
        (value, marks) = (0, Marks.None);
        if (text.Length > Longest) return false;

        Span<char> plain = stackalloc char[text.Length];
        if (text.Contains(StoredPoint))
        {
            text.Replace(plain, StoredPoint, '.');
            return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        }

        // $-5, -$5 and -5 €.
        int length = 0;
        if (text is [var first, ..] && Currencies.Contains(first)) text = text[1..].TrimStart();
        else if (text is [.., var last] && Currencies.Contains(last)) text = text[..^1].TrimEnd();
        if (text is ['-' or '+' or '\u2212' or '\u2013', ..])
        {
            plain[length++] = text[0] == '+' ? '+' : '-';
            text = text[(text is [_, var next, ..] && Currencies.Contains(next) ? 2 : 1)..];
        }
        int e = text.IndexOfAny("eEdD");
        ReadOnlySpan<char> digits = e < 0 ? text : text[..e];
        marks = Classify(digits, hasExponent: e >= 0);

        int mark = marks switch
        {
            Marks.DecimalPoint => digits.IndexOf('.'),
            Marks.DecimalComma => digits.IndexOf(','),
            _ => -1,
        };
        ReadOnlySpan<char> whole = mark < 0 ? digits : digits[..mark];
        if (whole.ContainsAnyExceptInRange('0', '9') && !IsGrouped(whole)) return false;
        foreach (char c in whole)
        {
            if (char.IsAsciiDigit(c)) plain[length++] = c;
        }
        for (int i = whole.Length; i < text.Length; i++)
        {
            // Fortran writes 1D+03 for 1E+03, and always with a sign: 1D3 is more likely a label.
            if (i == e && text[i] is 'd' or 'D' && text[(i + 1)..] is not ['+' or '-', ..]) return false;
            if (text[i] is '\0') return false;
            plain[length++] = i == mark ? '.' : i == e ? 'e' : text[i] == '\u2212' ? '-' : text[i];
        }
        const NumberStyles Style = NumberStyles.Float & ~NumberStyles.AllowLeadingWhite;
        return double.TryParse(plain[..length], Style, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>A cell as a user would type it.</summary>
    public static ReadOnlySpan<char> AsTyped(ReadOnlySpan<char> cell) =>
        cell.Contains(StoredPoint) ? cell.ToString().Replace(StoredPoint, '.') : cell;

    private static Marks Classify(ReadOnlySpan<char> digits, bool hasExponent)
    {
        int last = digits.LastIndexOfAny('.', ',');
        if (last < 0) return Marks.None;
        bool point = digits[last] == '.';

        // A mark that is repeated separates thousands, so the decimal mark is the other one.
        if (digits[..last].Contains(digits[last])) return point ? Marks.DecimalComma : Marks.DecimalPoint;
        if (!hasExponent && last <= 3 && IsGrouped(digits)) return point ? Marks.UnclearPoint : Marks.UnclearComma;
        return point ? Marks.DecimalPoint : Marks.DecimalComma;
    }

    /// <summary>Digits in threes with one kind of separator; with commas, also in twos as in 12,34,567.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> text)
    {
        int first = text.IndexOfAnyExceptInRange('0', '9');
        if (first is < 1 or > 3 || text[0] == '0') return false;
        char separator = text[first];
        if (separator is not ('.' or ',') && !Spacers.Contains(separator)) return false;

        ReadOnlySpan<char> rest = text[(first + 1)..];
        foreach (Range range in rest.Split(separator))
        {
            ReadOnlySpan<char> group = rest[range];
            bool lakh = group.Length == 2 && separator == ',' && first < 3 && range.End.Value < rest.Length;
            if ((group.Length != 3 && !lakh) || group.ContainsAnyExceptInRange('0', '9')) return false;
        }
        return true;
    }
}
