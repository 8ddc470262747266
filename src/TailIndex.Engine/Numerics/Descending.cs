namespace TailIndex;

/// <summary>Searches and ties in values that are sorted from the largest down.</summary>
internal static class Descending
{
    /// <summary>How many values are at least <paramref name="bound"/>.</summary>
    public static int CountFrom(ReadOnlySpan<double> values, double bound)
    {
        int low = 0, high = values.Length;
        while (low < high)
        {
            int middle = low + (high - low) / 2;
            if (values[middle] >= bound) low = middle + 1;
            else high = middle;
        }
        return low;
    }

    /// <summary>How many values exceed <paramref name="bound"/>.</summary>
    public static int CountAbove(ReadOnlySpan<double> values, double bound) =>
        CountFrom(values, Math.BitIncrement(bound));

    /// <summary>Spreads each group of equal values evenly, half-way to the next value on each side.</summary>
    public static void SpreadTies(Span<double> values)
    {
        double previous = double.NaN;
        for (int start = 0, end; start < values.Length; start = end)
        {
            double value = values[start];
            for (end = start + 1; end < values.Length && values[end] == value;) end++;
            double above = start > 0 ? previous - value : 0, below = end < values.Length ? value - values[end] : above;
            if (start == 0) above = below;
            previous = value;
            for (int i = start; i < end && end - start > 1; i++)
                values[i] += (above - (above + below) * (i - start + 0.5) / (end - start)) / 2;
        }
    }
}
