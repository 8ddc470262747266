using System.Numerics.Tensors;

namespace TailIndex;

/// <summary>The numbers that archives put in place of a missing value.</summary>
internal static class FillCodes
{
    /// <summary>Values within this share of a code are its neighbours.</summary>
    private const double Near = 0.25;

    // Runs of nines, the ends of the integer types, and the defaults of NetCDF, CMIP, GrADS and float rasters.
    private static readonly double[] Magnitudes =
    [
        99, 999, 9999, 32767, 65535, 99999, 999999, 9999999, 99999999, 999999999, int.MaxValue, uint.MaxValue,
        1e20, 1e30, 1e35, 9.96921e36, 1e38, float.MaxValue, double.MaxValue,
    ];

    /// <summary>
    /// Every code without its sign, with the share by which single precision or printing may move it.
    /// </summary>
    private static readonly (double Size, double Slack)[] Codes = [.. Magnitudes.SelectMany(Spellings)];

    /// <summary>Whether a number is one of the usual codes, such as −9999, 999.9 or 9.96921e36.</summary>
    public static bool IsCode(double value) =>
        Array.Exists(Codes, code => Math.Abs(Math.Abs(value) - code.Size) <= code.Slack * code.Size);

    /// <summary>
    /// The codes that stand out among sorted values. It takes a few searches, however many there are.
    /// </summary>
    /// <param name="descending">The values, times <paramref name="sign"/>. So are the results.</param>
    /// <param name="sign">1 or −1.</param>
    public static IEnumerable<(double Value, int Count)> InSorted(double[] descending, double sign)
    {
        foreach ((double size, double slack) in Codes)
        {
            foreach (double code in (double[])[size, -size])
            {
                (int first, int count) = Around(code, slack);
                if (count > 0 && StandsOut(sign * code, count, Around(code, Near).Count - count))
                    yield return (descending[first], count);
            }
        }

        (int First, int Count) Around(double code, double share)
        {
            int first = Descending.CountAbove(descending, Math.Min(code + share * Math.Abs(code), double.MaxValue));
            return (first, Descending.CountFrom(descending, code - share * Math.Abs(code)) - first);
        }
    }

    /// <summary>The codes that stand out as the least or the greatest of some values, in any order.</summary>
    public static (double Value, int Count)[] AtEnds(ReadOnlySpan<double> values)
    {
        List<(double, int)> found = [];
        double[] ends = values.IsEmpty ? [] : [TensorPrimitives.MinNumber(values), TensorPrimitives.MaxNumber(values)];
        foreach (double end in ends.Distinct().Where(IsCode))
        {
            int count = values.Count(end), near = -count;
            foreach (double value in values) near += Math.Abs(value - end) <= Near * Math.Abs(end) ? 1 : 0;
            if (StandsOut(end, count, near)) found.Add((end, count));
        }
        return [.. found];
    }

    /// <summary>
    /// It has no neighbour or outnumbers them; but a lone 99 or 999 is just what a heavy tail produces.
    /// </summary>
    private static bool StandsOut(double code, int count, int neighbours) =>
        (neighbours == 0 && (count > 1 || code is < 0 or >= 9999)) || (count >= 5 && count > neighbours);

    private static (double Size, double Slack)[] Spellings(double magnitude) =>
        magnitude >= 1e20 ? [(magnitude, 1e-5)]
        : magnitude % 10 != 9 ? [(magnitude, 0), (magnitude + 1, 0)]
        : magnitude > 1e5 ? [(magnitude, 0), (magnitude + 0.9, 1e-15), (magnitude + 0.99, 1e-15)]
        : [(magnitude, 0), (magnitude + 0.9, 6e-8), (magnitude + 0.99, 6e-8)];
}
