using System.Globalization;
using System.Runtime.CompilerServices;

namespace TailIndex;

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

    /// <summary>How far arithmetic in floats moves a longitude: one and a half of their steps at 360.</summary>
    private const double FarthestSlip = 5e-5;

    /// <summary>Mending a slip of at most this share of a step moves only the rows on a window's edge.</summary>
    private const double SlipOfStep = 0.002;

    /// <summary>Fewer values may be evenly spaced by chance.</summary>
    private const int FewestNodes = 4;

    /// <summary>Between these, the powers of ten that shift six digits are exact.</summary>
    private const double Least = 1e-12, Largest = 1e6;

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
        if (Math.Abs(value) is > (float)Least and < (float)Largest) return Shortest(value, MostDigits);
        Span<char> text = stackalloc char[24];
        value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        return double.Parse(text[..length], CultureInfo.InvariantCulture);
    }

    /// <summary>Restores a covariate that was floats on its way here. False if nothing changes.</summary>
    public static bool Restore(Span<double> values) => RestoreFloats(values) || RestoreLattice(values);

    /// <summary>Whether a number is the float of a short decimal, written with nine digits or more.</summary>
    public static bool StandsFor(double value, double plain) =>
        (float)value == (float)plain && Math.Abs(plain) is > Least and < Largest && (float)plain != plain
        && Math.Abs(value - (float)plain) <= 1e-8 * Math.Abs(plain) && Shortest((float)plain, SafeDigits) == plain;

    /// <summary>
    /// Every value is the float of a short decimal, as the coordinates of a data frame made from a grid are.
    /// </summary>
    private static bool RestoreFloats(Span<double> values)
    {
        bool changes = false;
        foreach (double value in values)
        {
            if (double.IsNaN(value) || double.IsInteger(value)) continue;
            if ((float)value != value || Math.Abs(value) is not (> Least and < Largest)) return false;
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
    /// The values just miss an even lattice of short decimals: floats that were printed with some other number of
    /// digits, or were summed in single precision, which gives 10.150002.
    /// </summary>
    private static bool RestoreLattice(Span<double> values)
    {
        foreach (double scale in Tens[..SafeDigits])
        {
            if (LargestSlip(values, scale) is not { } slip) continue;

            // Doubles' own rounding is far smaller, and is within a window's slack.
            if (slip < 1e-9 || !IsLattice(values, scale, leastStep: slip / SlipOfStep)) return false;
            foreach (ref double value in values) value = Math.Round(value * scale) / scale + 0.0;
            return true;
        }
        return false;
    }

    /// <summary>Null if some value is no slip from a multiple of 1/scale, as nine in ten are not by chance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double? LargestSlip(ReadOnlySpan<double> values, double scale)
    {
        double largest = 0, most = Math.Min(FarthestSlip * scale, 0.05);
        foreach (double value in values)
        {
            double slip = Math.Abs(value * scale - Math.Round(value * scale));
            if (slip > most || Math.Abs(value) >= Largest) return null;
            if (slip > largest) largest = slip;
        }
        return largest / scale;
    }

    /// <summary>Each node has one spelling, they are evenly spaced but for gaps, and the slips are uneven.</summary>
    private static bool IsLattice(ReadOnlySpan<double> values, double scale, double leastStep)
    {
        Dictionary<double, double> spellings = [];
        double last = double.NaN;
        foreach (double value in values)
        {
            if (value == last || !double.IsFinite(last = value)) continue;
            double node = Math.Round(value * scale);
            if (!spellings.TryAdd(node, value) && spellings[node] != value) return false;
        }
        if (spellings.Count < FewestNodes) return false;
        double[] nodes = [.. spellings.Keys.Order()], slips = Array.ConvertAll(nodes, at => spellings[at] - at / scale);
        double step = nodes.Zip(nodes.Skip(1), (low, high) => high - low).Min();
        return step / scale >= leastStep && nodes.All(node => (node - nodes[0]) % step == 0)
            && slips.Count(slip => Math.Abs(slip) > 1e-9) > 1 && slips.Max() - slips.Min() > 1e-9;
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
