using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

/// <summary>Files that could be read in a wrong way without any error.</summary>
public class MisreadTests
{
    private const string Numbered = "id,x,y\n1,1,2\n2,3,4\n3,5,9\n4,7,8\n";

    [Theory]
    [InlineData("Subtotal,16,23\n")]
    [InlineData("2009 Total,16,23\n")]
    [InlineData("Total claims:,16,23\n")]
    [InlineData(",Sum,23\n")]
    [InlineData("\nMEAN,4,5.75\nMax,7,9\n")]
    [InlineData("Average,4,5.75\n,16,23\n")]
    public void Summaries_at_the_end_are_skipped(string footer)
    {
        Table table = Read(Numbered + footer, "x,y");
        Assert.Equal([2, 4, 9, 8], table.Columns[1].Values);
        Noted(table, "of totals or notes at the end");
    }

    [Theory]
    [InlineData(Numbered + "Total,16,23\n5,1,3\nTotal,1,3\n")]
    [InlineData("id,x,y\na,1,2\nb,3,4\nc,5,9\nd,7,8\nSub-total,16,23\ne,1,3\n")]
    public void Summaries_among_the_rows_are_skipped(string text)
    {
        Table table = Read(text, "x,y");
        Assert.Equal([2, 4, 9, 8, 3], table.Columns[1].Values);
        Noted(table, "among the rows of f.csv, first line 6");
    }

    [Theory]
    [InlineData("id,x,y\nAnn,1,2\nMax,3,4\nBo,5,9\nMax,7,8\nTotal,16,23\n")]
    [InlineData("id,x,y\nMax,1,2\nMax,3,4\nMax,5,9\nMax,7,8\n")]
    public void A_label_that_may_be_a_name_is_read_with_a_warning(string text)
    {
        Table table = Read(text, "x,y");
        Assert.Equal([2, 4, 9, 8], table.Columns[1].Values);
        Noted(table, "labelled 'Max'");
    }

    [Theory]
    [InlineData("\n10,4,23\n", 7)]
    [InlineData(",4,23.001\n,4,5.75\n", 6)]
    public void An_unlabelled_sum_draws_a_warning(string footer, int line)
    {
        Noted(Read(Numbered + footer, "x,y"), $"line {line} was read as data, but its 'y' is the sum");
        Assert.Empty(Read(Numbered + "5,4,24\n", "x,y").Notes);
    }

    [Fact]
    public void So_do_unlabelled_subtotals_but_not_one_that_may_be_chance()
    {
        Noted(Read(Column("2|4|9|8|23|1|5|3|7|16|2|2|6|1"), "v,n"), "line 6 was read as data, but its 'v' is the sum");
        Assert.Empty(Read(Column("2|4|9|8|23|1|5|3|7|17|2|2|6|1"), "v,n").Notes);
    }

    [Theory]
    [InlineData(3, 6000)]
    [InlineData(-2, 1000)]
    public void The_sum_of_a_long_column_is_found(int other, int sum)
    {
        string cells = string.Concat(Enumerable.Repeat($"3|{other}|", 1000));
        Noted(Read(Column($"{cells}{sum}"), "v,n"), "line 2002 was read as data");
    }

    [Theory]
    [InlineData("x,2019,2020\n", "x,2019")]
    [InlineData("x,2019,2020\n", "1,2019")]
    [InlineData("Title\nx,2019,2020\n", "x,2019")]
    [InlineData("2018,2019,2020\n", "2018,2019")]
    public void A_header_may_have_numbers_for_names(string header, string columns) =>
        Assert.Equal([2, 5], Read(header + "1,2,3\n4,5,6\n", columns).Columns[1].Values);

    [Fact]
    public void A_header_of_numbers_is_not_taken_for_data_in_silence()
    {
        const string Text = "x,2019,2020\n1,2,3\n4,5,6\n";
        Refused(() => Read(Text, "x,2021"), "Its columns are 'x', '2019', '2020'");
        Noted(Read(Text, "2,3"), "If it is a header, add --skip 1");
        Assert.Equal([2, 4], Read("1,2\n3,4\n", "1,2").Columns[1].Values);
    }

    [Theory]
    [InlineData("//made here\npath,x,y\n", "x,y")]
    [InlineData("", "2,3")]
    public void A_whole_row_that_starts_with_slashes_is_data(string header, string columns)
    {
        Table table = Read(header + "//cdn/a,1,2\n/a,3,4\n//no,not,this\n// b,0,0\n//cdn/b,5,6\n", columns);
        Assert.Equal([2, 4, 6], table.Columns[1].Values);
        Noted(table, "2 lines of comments");
    }

    [Fact]
    public void A_style_of_dates_that_is_unused_or_in_the_wrong_unit_is_reported()
    {
        string text = Column("1700000004|1700259182");
        ReadOptions seconds = new() { Dates = DateStyle.UnixSeconds };
        ReadOptions ms = new() { Dates = DateStyle.UnixMilliseconds };
        Noted(Read(text, "v,n", seconds), "--dates had no effect");
        Noted(Read(text, "v,n", new() { Dates = DateStyle.DayFirst }), "--dates had no effect");
        Noted(Read(text, "v:hour,n", ms), "in 1970. If it counts seconds, use --dates unix.");
        Assert.Empty(Read(text, "v:hour,n", seconds).Notes);
        Assert.Equal(Cells("20200315"), Cells("20200315", "v", seconds));
        Refused(() => Cells("1700000004107028736", "v:hour", ms), "nanoseconds");
        Refused(() => Cells("1700000004107", "v:hour", seconds), "use --dates unix-ms");
    }

    [Fact]
    public void A_column_of_text_is_not_taken_for_missing_values()
    {
        Refused(() => Cells("a|b|NA|web-01"), "column 'v' holds no numbers", "'a' on line 2");
        Refused(() => Cells("Eqp|Eqp|1|Ice"), "line 2", "--missing Eqp");
        Refused(() => Cells("Eqp|1"), "line 2", "--missing Eqp");
    }
}
