using TailIndex.Plots;

namespace TailIndex.Cli;

/// <summary>
/// Decides which values of a map are too uncertain to read. Unlike a curve, a map has no band to show it.
/// </summary>
internal static class Legibility
{
    /// <summary>Below this k, the 95% interval of Hill's estimate spans more than a factor of 3.5.</summary>
    private const int FewestSpacings = 10;

    /// <summary>An interval is wide if it is this many times the map's usual one, and also large in itself.</summary>
    private const double WideFactor = 2;

    /// <summary>In itself, it is large if its ends differ by this factor, or it is wider than its value.</summary>
    private const double LargeRatio = 10;

    /// <summary>A risk model has no k, and gives a negative one.</summary>
    public static bool RestsOnLittle(int k, PointStatus status) =>
        k is >= 0 and < FewestSpacings || status == PointStatus.FarFromData;

    /// <summary>The values that rest on little, that have no interval, or whose interval is wide.</summary>
    public static bool[] Uncertain(Series series, IReadOnlyList<bool> restsOnLittle)
    {
        // Where no interval passes zero, ratios count: the highest levels have the widest intervals, and matter most.
        (double[] lo, double[] hi) = (series.Lo!, series.Hi!);
        bool byRatio =
            !lo.Where((low, i) => !restsOnLittle[i] && Math.Min(low, hi[i]) < 0 && Math.Max(low, hi[i]) > 0).Any();
        double[] widths = [.. lo.Zip(hi, (low, high) => Math.Abs(byRatio ? Math.Log(high / low) : high - low))];
        double[] others = [.. widths.Where((width, i) => !restsOnLittle[i] && !double.IsNaN(width))];
        Array.Sort(others);
        double usual = others is [] ? 0 : others[others.Length / 2];
        return [.. widths.Select((width, i) => restsOnLittle[i] || double.IsNaN(hi[i] - lo[i])
            || width > Math.Max(WideFactor * usual, byRatio ? Math.Log(LargeRatio) : Math.Abs(series.Values[i])))];
    }
}
