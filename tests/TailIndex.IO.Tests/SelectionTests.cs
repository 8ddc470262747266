using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

/// <summary>Conditions, groups, and tables that are spread over files.</summary>
public sealed class SelectionTests : IDisposable
{
    private const string Long = """
        name,code,time,x,y
        Max load,00060,2020-03-14T23:00,1,10
        status,00010,2020-03-15T00:00,2,up
        Max load,60,2020-03-15T12:00,3,30
        "6"" pipe",7,2021-01-01T00:00,4,40

        """;

    private readonly string _folder = Directory.CreateTempSubdirectory("tailindex-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData("name=Max load", new[] { 10.0, 30 })]
    [InlineData("NAME == 6\" pipe", new[] { 40.0 })]
    [InlineData("code=60", new[] { 10.0, 30 })]
    [InlineData("2=7|60", new[] { 10.0, 30, 40 })]
    [InlineData("name!=status&x>1", new[] { 30.0, 40 })]
    [InlineData("name!=status&x>=1&y<40", new[] { 10.0, 30 })]
    [InlineData("name!=status&time=2020-03-15", new[] { 30.0 })]
    [InlineData("name!=status&time<=20200315", new[] { 10.0, 30 })]
    [InlineData("name!=status&time>2020-03-15T11:59", new[] { 30.0, 40 })]
    [InlineData("name!=status&time:year!=2020", new[] { 40.0 })]
    [InlineData("name!=status&time:hour>=12:00", new[] { 10.0, 30 })]
    public void Conditions_keep_rows_and_others_may_hold_anything(string conditions, double[] y)
    {
        Table table = Read(Long, "x,y", Where(conditions.Split('&')));
        Assert.Equal(y, table.Columns[1].Values);
        Noted(table, $"left out {4 - y.Length} row");
        Assert.Equal($"f.csv, line {y[0] / 10 + 1}", table.Place(0));
    }

    [Theory]
    [InlineData("name", "must be COL=VALUE")]
    [InlineData("name<abc", "one number, or one date")]
    [InlineData("nmae=a", "no column 'nmae'")]
    [InlineData("name=max", "'name' has 'Max load', 'status'")]
    [InlineData("time>2020", "such as time:year")]
    [InlineData("x<2020-01-01", "gives numbers")]
    [InlineData("x>9", "No row of f.csv meets")]
    public void A_condition_that_makes_no_sense_is_refused(string condition, string message) =>
        Refused(() => Read(Long, "x", Where(condition)), message);

    [Fact]
    public void Parquet_meets_conditions_as_text_does()
    {
        int[] rows = [.. Enumerable.Range(0, 9000)];
        double[] x = [.. rows.Select(i => i % 11 == 0 ? double.NaN : i % 100)];
        foreach (string name in new[] { "t.csv", "t.parquet" })
        {
            using var writer = new TableWriter(Path.Combine(_folder, name), []);
            writer.Write(new NumberColumn("x", x), new CountColumn("n", rows),
                new LabelColumn("s", rows.Select(i => i % 3).ToArray(), ["a", "b", "c"]));
            writer.Commit();
            Table table = TableReader.Read(
                Path.Combine(_folder, name), ["n"], Where("s!=b", "x<50", "n!=3|5") with { By = ["s"] });
            int[] expected = [.. rows.Where(i => i % 3 != 1 && x[i] < 50 && i is not (3 or 5))];
            Assert.Equal(expected.Select(i => (double)i), table.Columns[0].Values);
            Assert.Equal(expected.Select(i => i % 3 / 2.0), table.Groups[0].Values);
        }
    }

    [Fact]
    public void Groups_come_in_natural_order_with_their_own_rows()
    {
        const string Text = "g,d,y\n10,2021-01-01,1\nNA,2020-01-01,2\n9,2020-01-01,3\n" +
            ",2020-01-01,4\n10,2020-05-01,5\n10,2021-07-01,6\n";
        Table table = Read(Text, "y", new() { By = ["g", "d:year"] });
        Assert.Equal([["9", "10", "NA"], ["2020", "2021"]], table.Groups.Select(column => column.Labels));
        List<Group> groups = Group.Of(table);
        Assert.Equal([[0, 0], [1, 0], [1, 1], [2, 0]], groups.Select(group => group.Labels));
        Assert.Equal([[3], [5], [1, 6], [2]], groups.Select(group => group.From(table).Columns[0].Values));
        Assert.Equal("f.csv, line 7", groups[2].From(table).Place(1));
        Noted(table, "'g' is blank in 1");
    }

    [Fact]
    public void Labels_that_are_nearly_the_same_draw_a_warning()
    {
        const string Text = "g,n,y\nAvon,1,1\nAVON.,01,2\n";
        Noted(Read(Text, "y", new() { By = ["g"] }), "'g' has 'AVON.', 'Avon' as different groups");
        Noted(Read(Text, "y", new() { By = ["n"] }), "'n' has '01', '1' as different groups");
        Noted(Read(Text, "y", Where("g=Avon")), "takes 'AVON.' for another value");
    }

    [Theory]
    [InlineData("metric_name", 1, true)]
    [InlineData("what", 100, true)]
    [InlineData("what", 2, false)]
    public void A_long_table_draws_a_warning_until_its_quantities_are_parted(string column, int factor, bool warns)
    {
        // The second quantity starts far below the head of the file.
        string text = $"{column},t,v\n" + string.Concat(Enumerable.Range(0, 20_000).Select(
            i => $"{(i < 10_000 ? "a" : "b")},{i % 10_000},{(10 + i % 7) * (i < 10_000 ? 1 : factor)}\n"));
        bool Warns(ReadOptions options) =>
            Read(text, "t,v", options with { Response = 1 }).Notes.Any(note => note.Contains("seems to pool"));
        Assert.Equal(warns, Warns(new()));
        Assert.False(Warns(Where($"{column}=a")) || Warns(new() { By = [column] }));
    }

    [Fact]
    public void A_folder_is_one_table_with_its_partitions_as_columns()
    {
        Create("year=2020/site=a%20b/part-0.csv", "x,y\n1,10\n");
        Create("year=2021/site=__HIVE_DEFAULT_PARTITION__/part-0.csv", "y;z;x\n20;0;2\n");
        Create("year=2021/site=c/part-1.csv", "x,y\n");
        Array.ForEach(["_SUCCESS", ".part-0.crc", "_temporary/a.csv", "year=2021/empty.csv"], name => Create(name, ""));
        Create("README.md", "Notes");
        Table table = TableReader.Read(_folder, ["year", "x", "y"], new());
        Assert.Equal([[2020, 2021], [1, 2], [10, 20]], table.Columns.Select(column => column.Values));
        Assert.EndsWith("PARTITION__/part-0.csv, line 2", table.Place(1).Replace('\\', '/'));
        Noted(table, "1 file of other kinds");
        Assert.Equal([10], TableReader.Read(_folder, ["y"], Where("site=a b")).Columns[0].Values);
        Assert.Equal(2, TableReader.Read(_folder, ["y"], new() { By = ["filename"] }).Groups[0].Labels.Count);
        Refused(() => new TableWriter(Path.Combine(_folder, "out.csv"), [_folder]), "all of which this command reads");
    }

    [Fact]
    public void Several_files_settle_each_others_dates_and_units()
    {
        string[] files = [Create("a.csv", "d,y\n02/01/2020,1.5 s\n"), Create("b.csv", "d,y\n02/13/2020,20 ms\n")];
        Assert.Equal(
            [[2, 2], [1500, 20]], TableReader.Read(files, ["d:month", "y"], new()).Columns.Select(c => c.Values));
    }

    [Fact]
    public void Files_that_do_not_belong_together_are_refused()
    {
        string a = Create("a.csv", "x,y\n1,2\n"), b = Create("b.csv", "x,z\n1,2\n");
        Refused(() => TableReader.Read([a, b], ["x", "y"], new()), "b.csv has no column 'y'");
        Refused(() => TableReader.Read([a, b], ["1", "2"], new()), "b.csv has 'z' where the first file has 'y'");
        Refused(() => TableReader.Read([a, _folder], ["x"], new()), "given twice");
        Create("_delta_log/0.json", "{}");
        Refused(() => TableReader.Read(_folder, ["x"], new()), "deleted rows");
    }

    private string Create(string name, string content)
    {
        string path = Path.Combine(_folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, content);
        return path;
    }
}
