namespace TailIndex.IO;

/// <summary>
/// Spots the numbers that archives put in place of a missing value. One of them can pass for a whole tail.
/// </summary>
internal static class FillValues
{
    // Runs of nines, the ends of the integer types, and the defaults of NetCDF, CMIP, GrADS and float rasters.
    private static readonly double[] Magnitudes =
    [
        99, 999, 9999, 32767, 65535, 99999, 999999, 9999999, 99999999, 999999999, int.MaxValue, uint.MaxValue,
        1e20, 1e30, 1e35, 9.96921e36, 1e38, float.MaxValue, double.MaxValue,
    ];

    /// <summary>Each such number that has no other value near it, or outnumbers those that are.</summary>
    public static IEnumerable<(double Value, int Count)> Find(double[] values)
    {
        var codes = new Dictionary<double, int>();
        int[] neighbours = new int[2 * Magnitudes.Length];
        foreach (double value in values)
        {
            if (!(Math.Abs(value) > 0.75 * Magnitudes[0]) || Slot(value) is not (>= 0 and int slot)) continue;
            if (IsCode(Math.Abs(value), Magnitudes[slot / 2])) codes[value] = codes.GetValueOrDefault(value) + 1;
            else neighbours[slot]++;
        }
        foreach ((double value, int count) in codes.OrderByDescending(code => code.Value).Take(3))
        {
            int near = neighbours[Slot(value)];

            // A lone 99 or 999 is just what a heavy tail produces.
            bool alone = near == 0 && (count > 1 || value is < 0 or >= 9999);
            if (alone || (count >= 5 && count > near)) yield return (value, count);
        }
    }

    /// <summary>Two slots for each magnitude, one for each sign; −1 for a value not within a quarter of any.</summary>
    private static int Slot(double value)
    {
        double size = Math.Abs(value);
        int i = 0;
        while (i < Magnitudes.Length && size > 1.25 * Magnitudes[i]) i++;
        return i < Magnitudes.Length && size > 0.75 * Magnitudes[i] ? 2 * i + (value < 0 ? 1 : 0) : -1;
    }

    private static bool IsCode(double size, double magnitude) =>
        magnitude >= 1e20 ? Math.Abs(size / magnitude - 1) < 1e-5
        : magnitude % 10 != 9 ? size == magnitude || size == magnitude + 1
        : size == magnitude || (float)size == (float)(magnitude + 0.9) || (float)size == (float)(magnitude + 0.99);
}
