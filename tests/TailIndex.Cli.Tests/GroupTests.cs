namespace TailIndex.Cli.Tests;

/// <summary><c>--by</c>, and the other flags that pick and read rows.</summary>
public class GroupTests : CommandTest
{
    private static readonly string[] Sites = ["Avon/East", "Ouse"];

    public GroupTests()
    {
        var random = new Random(1);
        string Row(int i)
        {
            double x = random.NextDouble() * (1 + i % 2), y = Math.Pow(random.NextDouble(), -0.3 * (1 + i % 2));
            return FormattableString.Invariant($"{Sites[i % 2]},{x:F4},{y:F5}\n");
        }
        Create("s.csv", "site,x,y\n" + string.Concat(Enumerable.Range(0, 1200).Select(Row)));
    }

    [Theory]
    [InlineData("estimate --h 0.3 --k 20 --grid 3")]
    [InlineData("estimate")]
    [InlineData("check --h 0.5 --k 50 --at -")]
    [InlineData("path --h 0.3 --k 9 --point 0.5")]
    [InlineData("select --h 0.3 --h 0.5 --k 10,20")]
    [InlineData("risk --p 0.01 --grid 3")]
    public void Each_group_gets_the_result_of_its_rows_alone(string job)
    {
        const string Points = "x\n0.25\n0.5\n";
        string line = $"{job} ~/s.csv --y y --x x";
        string[][] alone =
            [.. Sites.Select(site => Succeed($"{line} --where site={site}", Points).Output.TrimEnd().Split('\n'))];
        string[] expected = [$"site,{alone[0][0]}",
            .. Sites.Zip(alone).SelectMany(g => g.Second.Skip(1).Select(row => $"{g.First},{row}"))];
        Assert.Equal(expected, Succeed($"{line} --by site", Points).Output.TrimEnd().Split('\n'));
    }

    [Fact]
    public void A_group_that_is_too_small_is_named_and_the_others_go_on()
    {
        File.AppendAllText(PathOf("s.csv"), "Cam,0.5,2\n");
        Outcome outcome = Succeed("estimate ~/s.csv --y y --x x --by site --point 0.5");
        Assert.Equal(Sites, outcome.Table.Cells("site"));
        Assert.Contains("Warning: there is no result for site=Cam (1 row).", outcome.Error);
        Assert.Contains("site=Ouse: Chose --h", outcome.Error);
        Refuse("estimate ~/s.csv --y y --x x --by site --where site=Cam", "site=Cam (1 row)");
    }

    [Fact]
    public void Each_group_gets_a_picture_beside_the_named_one()
    {
        Succeed("estimate ~/s.csv --y y --x x --by site --h 0.3 --k 20 --grid 5 --plot ~/p.svg");
        Assert.Equal(
            ["p-Avon_East.svg", "p-Ouse.svg", "s.csv"], Directory.GetFiles(Folder).Select(Path.GetFileName).Order());
        Assert.Contains("Upper tail of y, site=Ouse", File.ReadAllText(PathOf("p-Ouse.svg")));
    }

    [Fact]
    public void Codes_and_replacements_may_name_their_column()
    {
        const string Text = "x,y\n99,1\n-9,2\n2,99\n3,999\n4,T\n5,-1\n-1,3\n";
        Outcome outcome =
            Succeed("estimate - --y y --x x --h 200 --k 1 --point 0 --missing -9,y=99,999 --replace T=0,y=-1=5", Text);
        Assert.Equal((4, 3), (outcome.Table["m"][0], outcome.Table["threshold"][0]));
        Refuse("estimate ~/s.csv --y y --x x --replace T", "CELL=NUMBER");
    }

    [Fact]
    public void Censoring_may_be_written_in_words()
    {
        Outcome With(string yes, string no) => Succeed(
            "estimate - --y y --x x --censored c --h 1 --k 20 --point 0",
            "x,y,c\n" +
            string.Concat(Enumerable.Range(1, 60).Select(i => $"0,{6000 / i},{(i % 4 == 0 ? yes : no)}\n")));
        Assert.Equal(With("1", "0"), With("TRUE", "False"));
        Assert.Equal(With("1", "0"), With("yes", "n"));
    }

    [Fact]
    public void A_models_calendar_holds_for_the_period_and_for_typed_points()
    {
        Csv table = Succeed("estimate - --y y --x d:day --calendar 360_day --h 1 --k 1 --point 2001-12-30",
            "d,y\n2001-01-01,1\n2001-02-30,2\n2001-12-30,3\n").Table;
        Assert.Equal((360, 2), (table["d_day"][0], table["m"][0]));
    }

    [Theory]
    [InlineData("Longitude,Latitude", true)]
    [InlineData("pickup_lng,y", true)]
    [InlineData("x,decimalLatitude", true)]
    [InlineData("lat,long", false)]
    [InlineData("along,plate", false)]
    public void Names_show_when_longitude_comes_first(string names, bool refused) => Assert.Equal(
        refused ? 2 : 0,
        Run($"estimate - --y v --x {names} --metric haversine --h 9 --k 1 --point 1,2", $"{names},v\n1,2,3\n").Code);
}
