using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>Spots the rows that sum up other rows. A total would pass for the largest value of all.</summary>
internal static class Summaries
{
    /// <summary>An unlabelled sum may have an average or a count below it.</summary>
    private const int LastRows = 3;

    private const int LongRun = 500;

    /// <summary>Allows for a sum that was saved with fewer digits than it has.</summary>
    private const double Tolerance = 1e-4;

    private static readonly string[] Labels =
    [
        "Total", "Totals", "Subtotal", "Subtotals", "Sub-total", "Sum", "Average", "Avg", "Mean", "Median", "Count",
        "Min", "Minimum", "Max", "Maximum", "Std", "StdDev", "StDev", "Standard deviation", "Variance",
    ];

    /// <summary>A label alone, or as the first or last word: "Total claims", "2009 Average".</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsLabel(ReadOnlySpan<char> cell)
    {
        cell = cell.TrimEnd(':');
        int space = cell.IndexOf(' ');
        return IsListed(cell)
            || (space > 0 && (IsListed(cell[..space]) || IsListed(cell[(cell.LastIndexOf(' ') + 1)..])));
    }

    /// <summary>A label and no more, unlike the title "Average size".</summary>
    public static bool IsBare(string cell) => IsListed(cell.TrimEnd(':')) || IsCertain(cell);

    /// <summary>A label that, unlike Max or Total, is nobody's name.</summary>
    public static bool IsCertain(string label) =>
        label.Replace(" ", "").Replace("-", "").ToUpperInvariant() is var word
        && (word.Contains("SUBTOTAL") || word.Contains("GRANDTOTAL"));

    /// <summary>The row, among the last, that holds the sum of the values above it; or −1.</summary>
    public static int FindSum(ReadOnlySpan<double> values)
    {
        double sum = 0, largest = 0;
        foreach (double last in values[Math.Max(0, values.Length - LastRows)..])
            largest = double.MaxNumber(largest, Math.Abs(last));
        bool positive = true;
        for (int row = 0, terms = 0; row < values.Length; row++)
        {
            double value = values[row];
            if (double.IsNaN(value) || value == 0) continue;

            // In 1, 2, 3 the sum is an accident.
            if (row >= values.Length - LastRows && terms > 3 && Math.Abs(value - sum) <= Tolerance * Math.Abs(value))
                return row;
            sum += value;
            terms++;

            // A long run of positive values that has passed the last ones spares a pass over the whole column.
            positive &= value > 0;
            if (positive && terms > LongRun && sum > 2 * largest) break;
        }
        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsListed(ReadOnlySpan<char> word)
    {
        if (word is [] or [.., <= '9']) return false;
        foreach (string label in Labels)
        {
            if (word.Length == label.Length && word.Equals(label, StringComparison.OrdinalIgnoreCase)) return true;
        }
        return false;
    }
}
