namespace TailIndex.Cli.Tests;

public class RealDataTests : CommandTest
{
    [Theory]
    [InlineData("chelmer")]
    [InlineData("wildcat_creek")]
    [InlineData("milwaukee_rain")]
    [InlineData("earthquakes")]
    [InlineData("bmw_returns")]
    public void The_command_reproduces_the_brute_force_answers(string name)
    {
        var expected = new Csv(File.ReadAllText(Prerequisite.SharedFile($"expected/{name}.csv")));
        foreach (string backend in new[] { "auto", "scalar" })
        {
            Csv actual = Succeed($"{CommandOf(name)} --backend {backend}").Table;
            Assert.Equal(expected.Header, actual.Header.Where(column => column.Split('_')[^1] is not ("lo" or "hi")));
            Assert.Equal(expected.Cells("status"), actual.Cells("status"));
            int firstEstimate = Array.IndexOf(expected.Header, "status") + 1;
            foreach (string column in expected.Header[..(firstEstimate - 1)])
                Assert.Equal(expected[column], actual[column]);
            foreach (string column in expected.Header[firstEstimate..])
            {
                foreach ((double want, double got) in expected[column].Zip(actual[column]))
                    Near.EqualOrUndefined(want, got, what: column);
            }
        }
    }

    [Fact]
    public void September_is_the_heaviest_month_on_the_Chelmer()
    {
        Csv result = Succeed(CommandOf("chelmer")).Table;
        double day = result["date_day"].Zip(result["zipf"])
            .GroupBy(point => point.First, point => point.Second).MaxBy(month => month.Average())!.Key;
        Assert.Equal(9, new DateOnly(2001, 1, 1).AddDays((int)day - 1).Month);
    }

    [Fact]
    public void A_USGS_download_gives_the_result_of_its_cleaned_copy()
    {
        const string Window = "--h 30 --k 200 --grid 12";
        const string Raw = "estimate ../shared/data/raw/wildcat_creek.rdb --x datetime:day " + Window;
        Csv clean = Succeed($"estimate ../shared/data/wildcat_creek.csv --y flow_cfs --x date:day {Window}").Table;
        Refuse($"{Raw} --y 4", "line ", "--missing Eqp");
        foreach (string response in new[] { "4", "51605_00060_00003" })
        {
            Outcome raw = Succeed($"{Raw} --y {response} --missing Eqp");
            Assert.Equal(clean["m"], raw.Table["m"]);
            Assert.Equal(clean["hill"], raw.Table["hill"]);
            Assert.Contains("Eqp in 2", raw.Error);
        }
    }

    [Theory]
    [InlineData("nrfa_39105.csv", "--y 2 --x 1:day", 16, 144)]
    [InlineData("camels_01491000.txt", "--y 5 --x 2+3+4:day --missing -999", 0, 92)]
    public void Downloads_without_a_header_give_the_result_of_a_cleaned_copy(
        string file, string flags, int top, int gaps)
    {
        const string Window = "--h 30 --k 100 --grid 12";
        string[] rows = [.. File.ReadLines(Prerequisite.SharedFile($"data/raw/{file}")).Skip(top)
            .Where(line => !line.EndsWith('M'))
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(cells => cells is [_, var y, var m, var d, var flow, _] ? $"{y}-{m}-{d},{flow}" : cells[0])];
        Csv clean = Succeed($"estimate - --y y --x d:day {Window}", $"d,y\n{string.Join('\n', rows)}").Table;

        Outcome raw = Succeed($"estimate ../shared/data/raw/{file} {flags} {Window}");
        Assert.Equal(clean["m"], raw.Table["m"]);
        Assert.Equal(clean["hill"], raw.Table["hill"]);
        Assert.Contains($"Skipped {gaps} of {rows.Length + gaps} rows", raw.Error);
    }

    [Fact]
    public void An_undeclared_fill_value_draws_a_warning() => Assert.Contains(
        "--missing -999",
        Succeed("estimate ../shared/data/raw/camels_01491000.txt --y 5 --x 2 --h 3 --k 50 --grid 3").Error);

    private static string CommandOf(string name) => File.ReadLines(Prerequisite.SharedFile("expected/commands.txt"))
        .Single(line => line.StartsWith($"{name}:", StringComparison.Ordinal)).Split("tailindex ")[1];
}
