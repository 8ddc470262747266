using Xunit;

namespace TailIndex.Testing;

public static class Tables
{
    /// <summary>Asserts that a row of one table has the very bits of a row of another.</summary>
    public static void AssertSameRow(EstimateTable expected, int expectedRow, EstimateTable actual, int actualRow)
    {
        bool same = expected.Status[expectedRow] == actual.Status[actualRow]
            && expected.M[expectedRow] == actual.M[actualRow]
            && expected.K[expectedRow] == actual.K[actualRow]
            && expected.Columns.All(column => expected[column][expectedRow].Equals(actual[column][actualRow]));
        if (!same) Assert.Fail($"Expected {Describe(expected, expectedRow)}, got {Describe(actual, actualRow)}.");
    }

    public static void AssertSame(EstimateTable expected, EstimateTable actual)
    {
        Assert.Equal(expected.Columns, actual.Columns);
        Assert.Equal(expected.Count, actual.Count);
        for (int row = 0; row < expected.Count; row++) AssertSameRow(expected, row, actual, row);
    }

    private static string Describe(EstimateTable table, int row) =>
        $"row {row} ({table.Status[row]}, {table.M[row]}, {table.K[row]}, "
        + string.Join(", ", table.Columns.Select(column => table[column][row])) + ")";
}
