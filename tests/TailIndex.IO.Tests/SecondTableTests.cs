using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

/// <summary>Tables stacked in one file, and headers in unusual places.</summary>
public class SecondTableTests
{
    private const string First = "Daily move\nid,x,y\n1,1,2\n2,3,4\n3,5,6\n", Rest = "4,7,800\n5,9,900\n";

    [Theory]
    [InlineData("\n  Average Company Size\nid,x,y\n", 7)]
    [InlineData("Volume\nid,x,y\n", 6)]
    [InlineData("Rain,,\n,,\nid,x,y\n", 6)]
    [InlineData("2012,,\nid,x,y\n", 6)]
    [InlineData(",Total claims,\nid,x,y\n", 6)]
    [InlineData("Total,9,12\nMean size\nid,x,y\n", 7)]
    [InlineData("Average Company Size\n", 6)]
    [InlineData("\nRain\n", 7)]
    [InlineData("# Volume\n#\nid,x,y\n", 6)]
    [InlineData("\n#\n% Table 4: volume\n\n\nid,x,y\n", 8)]
    [InlineData("id,y,x\n", 6)]
    [InlineData("# site B\nid,x,z\n", 7)]
    [InlineData("id,x,z,y\n", 6)]
    [InlineData("a,b,c\n", 6)]
    [InlineData("id,2019,2020\n", 6)]
    [InlineData("id,x,y\n,(ft),(cfs)\n", 7)]
    public void Another_table_is_refused_at_its_line(string between, int line)
    {
        foreach (string columns in new[] { "x,y", "id,y" })
        {
            string message = Assert.Throws<InputException>(() => Read(First + between + Rest, columns)).Message;
            Assert.Contains($"line {line}: a second table", message);
            Assert.DoesNotContain("--missing", message);
        }
    }

    [Theory]
    [InlineData("Move\nx y\n1 2\n3 4\n\nAverage size\nx y\n5 6\n", 6)]
    [InlineData("Code,60\nid,x,y\na,1,2\nb,3,4\nCode,10\nid,x,y\na,5,6\n", 5)]
    [InlineData("x y\n1 2\n3 4\ny x\n5 6\n", 4)]
    [InlineData("# x,y\n1,2\n3,4\n# y,x\n5,6\n", 4)]
    [InlineData("name,x,y\na,1,2\nb,3,4\n\nLarge firms\nc,5,6\n", 5)]
    [InlineData("# Rain\n# x y\n1 2\n3 4\n# Flow\n# x y\n5 6\n", 5)]
    [InlineData("# PM10\nx,y\n1,2\n3,4\n# PM25\nx,y\n5,6\n", 5)]
    [InlineData("# A1 rain\nsite,x,y\nA1,1,2\nA1,3,4\n# A1 flow\nsite,x,y\nA1,5,6\n", 5)]
    [InlineData("Station,1001\nx,y\n1,2\n3,4\nStation,1002\n5,6\n", 5)]
    public void It_is_noticed_in_other_dialects(string text, int line) =>
        Refused(() => Read(text, "x,y"), $"line {line}: a second table");

    [Fact]
    public void The_advised_skip_reads_the_second_table()
    {
        const string Text = First + "\nSize\nid,y,x\n" + Rest;
        Refused(() => Read(Text, "x,y"), "--skip 6");
        Assert.Equal([7, 9], Read(Text, "x,y", new() { Skip = 6 }).Columns[1].Values);
        Refused(() => Read("x,y\nd,mm\n1,2\n3,4\nx,y\nd,m3/s\n5,6\n", "x,y"), "--skip 4");
    }

    [Theory]
    [InlineData("id,x,y\n", false)]
    [InlineData("4,,\nid,x,y\n", false)]
    [InlineData("\nDaily move\nid,x,y\n", false)]
    [InlineData("# gauge moved\n", false)]
    [InlineData("\n\n# Volume\n", true)]
    [InlineData("\nid,x,y\n", true)]
    public void The_same_table_may_go_on_under_its_header(string between, bool warns)
    {
        Table table = Read(First + between + Rest, "x,y");
        Assert.Equal([2, 4, 6, 800, 900], table.Columns[1].Values);
        Assert.Equal(warns, table.Notes.Any(note => note.Contains("were pooled")));
    }

    [Theory]
    [InlineData("# site A\nsite,x,y\nA,1,2\n# Name: Wye\n# site B\n#\nsite,x,y\nB,3,4\n", true)]
    [InlineData("site,x,y\n0123,1,2\n# USGS 0456 Wye\nsite,x,y\n0456,3,4\n", true)]
    [InlineData("# saved 2024-01-02T10:00Z\nx,y\n1,2\n# saved 2024-02-03T11:30Z\nx,y\n3,4\n", true)]
    [InlineData("# Exported Mon 3 Mar\nx,y\n1,2\n# Exported Tue 1 Apr\nx,y\n3,4\n", true)]
    [InlineData("# a\n# b\n# c\nx,y\n1,2\n# a\n# b\n# c\n# e: estimated\nx,y\n3,4\n", true)]
    [InlineData("# Rain\nx,y\n1,2\n# Flow\n3,4\n", true)]
    [InlineData("# Rain\nx,y\n1,2\n# Rain\nx,y\n3,4\n", false)]
    [InlineData("x,y\n1,2\n3,4\n# Flow: no rows\nx,y\n", false)]
    public void So_it_may_under_comments_that_need_not_be_a_title(string text, bool warns)
    {
        Table table = Read(text, "x,y");
        Assert.Equal([2, 4], table.Columns[1].Values);
        Assert.Equal(warns, table.Notes.Any(note => note.Contains("were pooled")));
    }

    [Theory]
    [InlineData("Office, daily values\n\nY = rain in 0.1 mm\n\n# SITE,  x,  y\n\n 9,1,2\n 9,3,4\n")]
    [InlineData("Notes\n# x,y\n1,2,\n3,4,\n")]
    [InlineData("Station 260 since 1901\nsee notes\n# x y\n1 2\n3 4\n")]
    [InlineData("Notes\n% a remark\n%x;y\n1;2\n3;4\n")]
    [InlineData("Price,Close,y\nTicker,Q,Q\nx,,\n1,9,2\n3,9,4\n")]
    [InlineData("Price,Close,y\nTicker,7203,7203\nx,,\n1,9,2\n3,9,4\n")]
    [InlineData(",,y\n,,mean\nsite,x,\na,1,2\nb,3,4\n")]
    [InlineData("x,y\n(1),(2)\n1,2\n3,4\n")]
    [InlineData("x,y\n10 m,2 m\n1,2\n3,4\n")]
    public void A_header_is_found_below_notes_and_across_rows(string text) =>
        Assert.Equal([[1, 3], [2, 4]], Read(text, "x,y").Columns.Select(column => column.Values));

    [Theory]
    [InlineData("Losses,,\nname,x,y\na,1,2\nPremiums,,\nb,3,4\n", true)]
    [InlineData("name,x,y\nLosses,,\na,1,2\nPremiums,,\nb,3,4\n", true)]
    [InlineData("name,x,y\na,1,2\nabsent,,\nb,3,4\n", false)]
    public void A_lone_label_draws_a_warning_where_the_first_rows_have_a_title(string text, bool warns) =>
        Assert.Equal(warns, Read(text, "x,y").Notes.Any(note => note.Contains("may be the title")));

    [Fact]
    public void A_mistyped_name_is_shown_the_header_in_a_comment() =>
        Refused(() => Read("Notes\n# x,y\n1,2\n3,4\n", "x,z"), "no column 'z'. Its columns are 'x', 'y'");
}
