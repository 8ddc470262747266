using System.Globalization;
using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>
/// Single precision holds 50.1 as 50.099998. Taken at that, the neighbours on a lattice fall in or out of a window by
/// chance, so a float is read as the decimal that it prints as, just as if the file had been saved as text.
/// </summary>
internal static class Singles
{
    /// <summary>
    /// Decimals of six digits all have floats of their own, and nine digits tell any two floats apart.
    /// </summary>
    private const int SafeDigits = 6, MostDigits = 9;

    private static ReadOnlySpan<double> Tens =>
    [
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    /// <summary>The shortest decimal that rounds to the float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Widen(float value)
    {
        if (value == 0 || !float.IsFinite(value)) return value;
        if (Math.Abs(value) is > 1e-12f and < 1e6f) return Shortest(value, MostDigits);
        Span<char> text = stackalloc char[24];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }

    /// <summary>
    /// Restores doubles that were floats on their way here, as the coordinates of a data frame made from a grid are.
    /// That shows in every value being a float of a short decimal. False if nothing changes.
    /// </summary>
    public static bool Restore(Span<double> values)
    {
        bool changes = false;
        foreach (double value in values)
        {
            if (double.IsNaN(value) || double.IsInteger(value)) continue;
            if ((float)value != value || Math.Abs(value) is not (> 1e-12 and < 1e6)) return false;
            double plain = Shortest((float)value, SafeDigits);
            if (double.IsNaN(plain)) return false;
            changes |= plain != value;
        }
        if (!changes) return false;
        foreach (ref double value in values)
        {
            if (!double.IsNaN(value) && !double.IsInteger(value)) value = Widen((float)value);
        }
        return true;
    }

    /// <summary>
    /// NaN if it takes more digits. Whole numbers and powers of ten are exact, so the quotient is too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Shortest(float value, int mostDigits)
    {
        // 1233 / 2¹² is log₁₀ 2. This is the place of the leading digit, or one less.
        int place = ((BitConverter.SingleToInt32Bits(value) >> 23 & 0xFF) - 127) * 1233 >> 12;
        int decimals = SafeDigits - 1 - place;
        if (Math.Abs(value) * Tens[decimals] >= Tens[SafeDigits]) decimals--;
        for (int digits = SafeDigits; digits <= mostDigits; digits++, decimals++)
        {
            double rounded = Math.Round(value * Tens[decimals]) / Tens[decimals];
            if ((float)rounded == value) return rounded;
        }
        return double.NaN;
    }
}
