namespace TailIndex;

/// <summary>
/// The coarsest way of writing numbers that can give a set of values: at most so many decimals, and at most so many
/// significant digits. A gauge may do both. Null is no limit.
/// </summary>
internal readonly record struct DecimalGrid(int? Decimals, int? Digits)
{
    /// <summary>Rounding finer than this makes too few ties to matter.</summary>
    private const int MostDigits = 12;

    /// <summary>A limit is believed when it shortens this many values: a chance of 1 in 10,000 otherwise.</summary>
    private const int Witnesses = 4;

    /// <summary>Reads the limits off distinct positive values.</summary>
    public static DecimalGrid Of(ReadOnlySpan<double> values)
    {
        int decimals = int.MinValue, digits = 0;
        foreach (double value in values)
        {
            int needed = DigitsOf(value);
            if (needed > MostDigits) return default;
            (decimals, digits) = (Math.Max(decimals, needed - 1 - Decade(value)), Math.Max(digits, needed));
        }
        int cutByDigits = 0, cutByDecimals = 0;
        foreach (double value in values)
        {
            int excess = Decade(value) + 1 + decimals - digits;
            cutByDigits += excess > 0 ? 1 : 0;
            cutByDecimals += excess < 0 ? 1 : 0;
        }
        return cutByDigits < Witnesses
            ? new DecimalGrid(decimals, null)
            : new DecimalGrid(cutByDecimals < Witnesses ? null : decimals, digits);
    }

    /// <summary>
    /// The power of ten of the leading digit, also for a value that binary noise left just short of it.
    /// </summary>
    public static int Decade(double value) => (int)Math.Floor(Math.Log10(value) + 1e-13);

    /// <summary>The distance between the numbers that can be written in a decade; 0 without limits.</summary>
    public double Step(int decade) => Math.Max(
        Decimals is { } decimals ? Math.Pow(10, -decimals) : 0,
        Digits is { } digits ? Math.Pow(10, decade + 1 - digits) : 0);

    public override string ToString()
    {
        string? decimals = Decimals switch
        {
            null => null,
            < 0 => $"multiples of 1{new string('0', -Decimals.Value)}",
            0 => "whole numbers",
            1 => "1 decimal",
            _ => $"{Decimals} decimals",
        };
        string? digits =
            Digits switch { null => null, 1 => "1 significant digit", _ => $"{Digits} significant digits" };
        return string.Join(" and ", new[] { decimals, digits }.OfType<string>());
    }

    /// <summary>The fewest digits that give the value back, up to the noise of the precision it was kept in.</summary>
    private static int DigitsOf(double value)
    {
        double noise = (float)value == value && !double.IsInteger(value) ? 6e-8 : 1e-14;
        double scaled = value / Math.Pow(10, Decade(value));
        int digits = 1;
        for (; digits <= MostDigits && !(Math.Abs(scaled - Math.Round(scaled)) <= noise * scaled); digits++)
            scaled *= 10;
        return digits;
    }
}
