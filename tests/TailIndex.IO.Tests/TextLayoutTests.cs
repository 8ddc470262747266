using System.Text;
using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public class TextLayoutTests
{
    private const string Clean = "x,y\n1,2.5\n3,4.5\n5,6.5\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData("x;y\n1;2,5\n3;4,5\n5;6,5\n")]
    [InlineData("x\ty\n1\t2,5\n3\t4,5\n5\t6,5\n")]
    [InlineData("x|y\n1|2.5\n3|4.5\n5|6.5\n")]
    [InlineData("  x     y\n  1   2.5\n  3 \t 4.5\n  5   6.5  \n")]
    [InlineData("x y\n1 2,5\n3 4,5\n5 6,5\n")]
    [InlineData("x,y\r\n1,2.5\r\n3,4.5\r\n5,6.5")]
    [InlineData("x,y\r1,2.5\r3,4.5\r5,6.5\r")]
    [InlineData("x,y\r\n1,2.5\n3,4.5\r5,6.5\n\x1A")]
    [InlineData("\"x\",\"y\"\n\"1\",\"2,5\"\n\"3\",\"4,5\"\n\"5\", \"6,5\"\n")]
    [InlineData(" X , Y \n1, 2.5\n3, 4.5\n5, 6.5\n")]
    [InlineData("x,y,\n1,2.5,\n\n  \n,,\n3,4.5,\n5,6.5,\n,,\n")]
    [InlineData("x,y\n1,2.5,\n3,4.5,\n5,6.5,\n")]
    [InlineData("Report; 2020, first half,\n,\nstation,17\n" + Clean)]
    [InlineData("# made by hand, \"roughly\n% more\n// and more\n" + Clean)]
    [InlineData("sep=;\nx;y\n1;2.5\n3;4.5\n5;6.5\n")]
    [InlineData("```csv\n" + Clean + "```\n")]
    [InlineData("Group,\nx,y\n(m),(s)\n1,2.5\n3,4.5\n5,6.5\n")]
    [InlineData("x\ty\n5s\t14n\n1\t2.5\n3\t4.5\n5\t6.5\n")]
    [InlineData("# x y\n1 2.5\n3 4.5\n5 6.5\n")]
    [InlineData("#x,y\n1,2.5\n3,4.5\n5,6.5\n")]
    [InlineData("x,y\n1,2.5\n# checked\n#2,9\n3,4.5\n\uFEFFx,y\n5,6.5\n")]
    [InlineData(Clean + "Total,13.5\nSource: own context\n")]
    [InlineData("x,y,note\n1,2.5,6\" pipe\n3,4.5,\"a, \"\"b\"\"\nc\"\n5,6.5,8\" pipe\n")]
    [InlineData("x,y,note\n1,2.5,a;b;1\n3,4.5,c;d;2\n5,6.5,e|f\n")]
    public void Every_form_reads_like_the_clean_file_by_name_and_by_number(string text)
    {
        AssertClean(Read(text, "x,y"));

        // Without names nothing marks these two apart from data, and a flag has to.
        var options =
            new ReadOptions { Skip = text.StartsWith('R') ? 3 : 0, Separator = text.Contains("e|f") ? ',' : null };
        AssertClean(Read(text, "1,2", options));
    }

    [Theory]
    [InlineData("| x | y |\n|---|---|\n| 1 | 2.5 |\n| 3 | 4.5 |\n| 5 | 6.5 |\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 1 2.5\n\"2\" 3 4.5\n\"3\" 5 6.5\n")]
    [InlineData("id,x,y\n#7,1,2.5\nTotal,3,4.5\n#N/A,5,6.5\n")]
    [InlineData("id,x,y\na\0,1,2.5\nb,3,4.5\nc,5,6.5\nTotal,9,13.5\n")]
    [InlineData("time x y\n2020-01-01 10:00 1 2.5\n2020-01-01 11:00 3 4.5\n2020-01-01 12:00 5 6.5\n")]
    [InlineData("  x  gap    y\n  1   10  2.5\n  3       4.5\n  5  200  6.5\n")]
    public void Named_columns_are_found_among_others(string text) => AssertClean(Read(text, "x,y"));

    [Theory]
    [InlineData("1,2.5\n3,4.5,E\n5,6.5\n")]
    [InlineData("Gauge 7\nkind,of,flow\nfile,made,2020-01-01\n1,2.5\n3,4.5\n5,6.5\n")]
    [InlineData("1,2.5\n3,4.5,E\n5,6.5,E\n")]
    [InlineData("1 2.5 A\n3 4.5 A\n5 6.5 B\n")]
    public void Columns_of_a_file_without_a_header_go_by_number(string text)
    {
        Table table = Read(text, "1,2");
        AssertClean(table);
        Assert.Equal("column2", table.Columns[1].Name);
        Refused(() => Read(text, "x,y"), "no header", "by number");
    }

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Encodings_are_detected_with_and_without_gzip(string name, bool mark)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes = [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(Clean.Replace("y", "coût €"))];
        AssertClean(Read(bytes, "x,coût €"));
        AssertClean(Read(Gzip(bytes), "x,coût €"));
    }

    [Fact]
    public void Encodings_may_be_mixed()
    {
        byte[] bytes = [.. "\uFEFFcoût,y\n1,1"u8, 0xA0, .. "234\n"u8];
        Assert.Equal([1234], Read(bytes, "coût,y").Columns[1].Values);
    }

    [Fact]
    public void A_name_may_start_like_a_comment() =>
        Assert.Equal([7], Read("# of claims,x\n7,1\n", "# of claims,x").Columns[0].Values);

    [Fact]
    public void Quotes_and_line_numbers_survive_buffer_boundaries()
    {
        var text = new StringBuilder("x,note,y\r\n");
        for (int i = 0; i < 30_000; i++)
            text.Append(i).Append(i % 3 == 0 ? ",\"é\r\n,b\"," : ",5\" é,").Append("1\r\n");
        Table table = Read(Gzip(Encoding.UTF8.GetBytes(text.ToString())), "x,y");
        Assert.Equal(Enumerable.Range(0, 30_000).Select(i => (double)i), table.Columns[0].Values);
        Assert.Equal("f.csv, line 40001", table.Place(29_999));
    }

    [Theory]
    [InlineData("", "x,y", "empty")]
    [InlineData("x,y\n", "x,y", "no rows")]
    [InlineData("x,y\n1,\n2,NA\n", "x,y", "no rows without a missing value")]
    [InlineData("Title\nx,y\n(m),(s)\n1,2\n", "a,b", "no column 'a'. Its columns are 'x', 'y'")]
    [InlineData(Clean, "x,3", "no column '3'")]
    [InlineData(Clean, "x:week,y", "':week' is not a part of a date")]
    [InlineData("x,y,y\n1,2,3\n", "x,y", "more than one column named 'y'")]
    [InlineData("x,y\n1,2.5\n3,4,5\n", "x,y", "line 3: the row has 3 cells, but the header has 2")]
    [InlineData("x,y,note\n1,2,\n3,4,500,\n", "x,y", "line 3: the row has 4 cells")]
    [InlineData("1,2\n3,4\n5,6,500\n", "1,2", "line 3: the row has 3 cells")]
    [InlineData("x z y\n1 22 3\n44 5 66\n7 8\n", "x,y", "line 4: the row has 2 cells")]
    [InlineData("x,y,n\n1,2,\"open\n3,4,b\n5,6,\"c\"\n", "x,y", "line 2: a quote")]
    [InlineData("x,y,n\n1,2,\"open\n3,4,b\n", "x,y", "line 2: a quote")]
    [InlineData("1,oops\n3,4\n5,6\n", "1,2", "line 1, column 'column2': 'oops'")]
    [InlineData("x,y\n1,2\nsome words\n3,4\n", "x,y", "line 3: a second table seems to start")]
    [InlineData("x,y\n1,2\n#DIV/0!,4\n", "x,y", "--missing '#DIV/0!'")]
    [InlineData("PK\x03\x04", "x,y", "incomplete Excel file")]
    [InlineData("\x01\x02\0\0\x05", "x,y", "binary")]
    public void What_cannot_be_read_safely_is_refused_with_its_cause(string text, string columns, string message) =>
        Refused(() => Read(text, columns), message);

    [Fact]
    public void Names_match_in_any_case_but_exactly_if_they_can()
    {
        Table table = Read("t,T,\"Flow\nrate\",a+b,c:day\n1,2,3,4,5\n", "T,t,flow_rate,a+b,c:day");
        Assert.Equal([2, 1, 3, 4, 5], table.Columns.Select(column => column.Values[0]));
    }

    [Fact]
    public void Everything_skipped_is_reported()
    {
        Table table = Read("Title\nx,y\nm,s\n1,2\n# no\n3\n4,5\nTotal,7\n", "x,y");
        Assert.Equal([1, 4], table.Columns[0].Values);
        Assert.All(
            ["1 line above the header", "line 3", "comments", "fewer than 2 cells", "totals", "1 of 3 rows"],
            part => Noted(table, part));
        Assert.Equal("f.csv, line 7", table.Place(1));
    }

    [Fact]
    public void Skipped_lines_keep_their_numbers() =>
        Refused(() => Read("\"a\r\nb\rx,y\n1,z\n", "x,y", new() { Skip = 2 }), "line 4");

    [Fact]
    public void A_cut_gzip_file_is_refused()
    {
        byte[] whole =
            Gzip(Encoding.UTF8.GetBytes(Clean + string.Concat(Enumerable.Range(0, 999).Select(i => $"{i},1\n"))));
        Refused(() => Read(whole[..^200], "x,y"), "incomplete gzip");
    }

    [Theory]
    [InlineData(Limits.LineLength + 1)]
    [InlineData(5 * Limits.LineLength)]
    public void A_line_past_the_limit_is_refused(int length) =>
        Refused(() => Read($"x,y,z\n1,2,3\n1,2,{new string('a', length)}\n", "x,y"), "line 3", "4,000,000 characters");

    [Fact]
    public void Rows_past_the_limit_or_the_memory_are_refused()
    {
        Assert.Contains(
            "500,000,000 rows", Assert.Throws<InputException>(() => Limits.CheckRows("f", Limits.Rows + 1, 1)).Message);
        Assert.Contains("MB", Assert.Throws<InputException>(() => Limits.CheckRows("f", Limits.Rows, 100_000)).Message);
    }

    [Theory]
    [InlineData("date_day,x\n60,1\nNA,2\n")]
    [InlineData("x,date\n1,2021-03-01\n2,\n")]
    [InlineData("60 1\nNaN 2\n")]
    public void A_file_of_points_keeps_every_row(string text)
    {
        Table table = Read(text, "date:day,x", new() { PointNames = ["date_day", "x"] });
        Assert.Equal([60, double.NaN], table.Columns[0].Values);
        Assert.Equal([1, 2], table.Columns[1].Values);
    }

    [Theory]
    [InlineData("x\n1,5\n2\n")]
    [InlineData("1.5\n2\n")]
    public void A_file_of_points_may_have_one_column(string text) =>
        Assert.Equal([1.5, 2], Read(text, "x", new() { PointNames = ["x"] }).Columns[0].Values);

    private static void AssertClean(Table table)
    {
        Assert.Equal([1, 3, 5], table.Columns[0].Values);
        Assert.Equal([2.5, 4.5, 6.5], table.Columns[1].Values);
    }
}
