using System.Globalization;
using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public class NumberTests
{
    [Theory]
    [InlineData("+1|-.5|2.|1e3|1.5E-2|1.0D+02|\u22123", new[] { 1, -0.5, 2, 1000, 0.015, 100, -3 })]
    [InlineData("1.234|0.5", new[] { 1.234, 0.5 })]
    [InlineData("1.234|0,5|2.000", new[] { 1234, 0.5, 2000 })]
    [InlineData("1,234|0,5|-2,000|1,5e2", new[] { 1.234, 0.5, -2, 150 })]
    [InlineData("1,234|7|1,234,567|2.125", new[] { 1234, 7, 1234567, 2.125 })]
    [InlineData("1.234,5|1.234.567", new[] { 1234.5, 1234567 })]
    [InlineData("1,234.5|12,34,567", new[] { 1234.5, 1234567 })]
    [InlineData("1 234,5|1\u00A0234|1\u202F234\u202F567", new[] { 1234.5, 1234, 1234567 })]
    [InlineData("$1,234.50|-$2|$-3|4", new[] { 1234.5, -2, -3, 4 })]
    [InlineData("1.234,50 €|-2\u00A0€", new[] { 1234.5, -2 })]
    [InlineData("1'234.5|0.123", new[] { 1234.5, 0.123 })]
    public void The_whole_column_decides_the_decimal_mark(string cells, double[] expected) =>
        Assert.Equal(expected, Cells(cells));

    [Theory]
    [InlineData("1.234|5.678", ';')]
    [InlineData("1.234|987", '\t')]
    [InlineData("1,234|987", '\t')]
    [InlineData("1,234|5,678", ',')]
    public void A_column_that_never_shows_its_decimal_mark_needs_the_flag(string cells, char separator)
    {
        Refused(() => Cells(cells, separator: separator), "line 2", "--decimal");
        Assert.Equal(1.234, Cells(cells, "v", new() { Decimal = cells[1] }, separator)[0]);
        Assert.Equal(1234, Cells(cells, "v", new() { Decimal = cells[1] == '.' ? ',' : '.' }, separator)[0]);
    }

    [Fact]
    public void The_rest_of_the_file_settles_what_a_column_leaves_open()
    {
        Assert.Equal([1.234, 987], Cells("1.234|987", separator: ','));
        Assert.Equal([1234, 987], Cells("1,234|987", separator: ','));
        Table table = Read("x;y\n0,5;1.234\n", "x,y");
        Assert.Equal([1234], table.Columns[1].Values);
        Noted(table, "as thousands");
    }

    [Theory]
    [InlineData("0.5|1,5", "line 2 has '0.5'")]
    [InlineData("0,5|1.5", "line 2 has '0,5'")]
    [InlineData("1|Eqp", "'Eqp' is not a number. If it marks a missing value, add --missing Eqp")]
    [InlineData("$1|£1", "is not in $")]
    [InlineData("1|Inf", "not a finite number")]
    [InlineData("1|1e999", "not a finite number")]
    [InlineData("1|2020-01-01", "not a number")]
    public void A_cell_that_does_not_fit_is_an_error_with_its_line(string cells, string message) =>
        Refused(() => Cells(cells), "f.csv, line 3, column 'v'", message);

    [Fact]
    public void No_part_of_a_cell_is_ever_taken_for_the_whole()
    {
        string[] cells = ["12 mm", "<5", "1 2", "1.2.3", "1,23,4", "1e", "1e+", "--1", "+-1", "-5-", "0x10", "1D3",
            "1-2", "-", "5%", "$", "(5", "(-5)", "5 m", "1s2", "3 s 4 min"];
        foreach (string cell in cells)
        {
            Refused(() => Cells($"0.5|{cell}"), "line 3");
            Refused(() => Cells($"{cell}|1"), "line 2");
        }
    }

    [Fact]
    public void Any_double_is_read_exactly()
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 20_000)
            .Select(i => i % 2 == 0 ? BitConverter.Int64BitsToDouble(random.NextInt64()) : random.Next(99999) / -1e3)
            .Where(double.IsFinite)];
        string cells = string.Join('|', values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
        Assert.Equal(values, Cells(cells));
        Assert.Equal(values, Cells(cells.Replace('.', ',')));
    }

    [Fact]
    public void Missing_values_are_skipped_and_counted()
    {
        string text = Column("-999|1||NA|nan|NULL|#N/A|eqp|-999.00|-9.999|2");
        Table table = Read(text, "v,n", Missing("-999", "Eqp", "-9.999"));
        Assert.Equal([1, 2], table.Columns[0].Values);
        Assert.Equal([1, 1], table.Columns[1].Values);
        Assert.All(["9 of 11 rows", "blank in 1", "#N/A in 1", "-999 in 2"], part => Noted(table, part));
    }

    [Fact]
    public void A_gap_in_an_unused_column_costs_no_row() => Assert.Equal(2, Read("x,z,y\n1,,2\n3,?,4\n", "x,y").Rows);
}
