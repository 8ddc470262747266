using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>Spots the rows that sum up other rows. A total would pass for the largest value of all.</summary>
internal static class Summaries
{
    /// <summary>An unlabelled sum may have an average or a count below it.</summary>
    private const int LastRows = 3;

    private const int LongRun = 500;

    /// <summary>In 1, 2, 3 the sum is an accident.</summary>
    private const int FewestTerms = 4;

    /// <summary>Subtotals are for people to read, so the first two come within so many rows.</summary>
    private const int RowsForSubtotals = 20_000;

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
            if (row >= values.Length - LastRows && IsSum(value, sum, terms)) return row;
            sum += value;
            terms++;

            // A long run of positive values that has passed the last ones spares a pass over the whole column.
            positive &= value > 0;
            if (positive && terms > LongRun && sum > 2 * largest) break;
        }
        return -1;
    }

    /// <summary>The row that sums up the first block, if the next block ends in its sum too; or −1.</summary>
    public static int FindSubtotal(ReadOnlySpan<double> values)
    {
        double sum = 0, largest = 0;
        for (int row = 0, terms = 0, first = -1; row < Math.Min(values.Length, RowsForSubtotals); row++)
        {
            double value = values[row];
            if (double.IsNaN(value) || value == 0) continue;

            // Where signs are mixed, the running sum wanders among the values and meets some by chance.
            if (Math.Abs(value) <= largest || !IsSum(value, sum, terms))
                (sum, largest, terms) = (sum + value, Math.Max(largest, Math.Abs(value)), terms + 1);
            else if (first >= 0) return first;
            else (first, sum, largest, terms) = (row, 0, 0, 0);
        }
        return -1;
    }

    private static bool IsSum(double value, double sum, int terms) =>
        terms >= FewestTerms && Math.Abs(value - sum) <= Tolerance * Math.Abs(value);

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
