namespace TailIndex.Cli.Tests;

/// <summary>
/// Small files in the forms that people have, each beside its clean twin. A case's text gives the command, and the
/// result of the clean file, which was checked by brute force.
/// </summary>
public class CaseTests : CommandTest
{
    [Theory]
    [InlineData("accounting", "", "as negative")]
    [InlineData("comment-header", "", "5 lines above the header")]
    [InlineData("date-and-hour", "", "")]
    [InlineData("float32-lattice", "", "")]
    [InlineData("missing-per-column", "--missing gust=99", "'gust' is")]
    [InlineData("mixed-series", "--where metric_name=latency", "Kept 200 rows")]
    [InlineData("nested-delta", "", "")]
    [InlineData("parquet-folder", "", "")]
    [InlineData("partial-dates", "", "")]
    [InlineData("percent", "", "results are in percent")]
    [InlineData("ticker-header", "", "")]
    [InlineData("trace-rain", "--replace T=0", "Replaced 285 cells")]
    [InlineData("unit-suffix", "", "results are in ms")]
    [InlineData("year-month", "", "")]
    [InlineData("zoned-parquet", "", "Asia/Tokyo")]
    public void A_case_gives_the_clean_result(string name, string flags, string note) =>
        Assert.Contains(note, AssertClean(name, $"{Command(name)} {flags}").Error);

    [Theory]
    [InlineData("missing-per-column", "add --missing gust=99")]
    [InlineData("mixed-series", "--where metric_name=latency")]
    [InlineData("trace-rain", "add --replace T=0")]
    public void The_advice_is_the_flag_that_gives_it(string name, string advice) =>
        Assert.Contains(advice, Run(Command(name)).Error);

    [Theory]
    [InlineData("x,y", true)]
    [InlineData("slon,slat", true)]
    [InlineData("geoLaenge,geoBreite", true)]
    [InlineData("east,north", true)]
    [InlineData("y,x", false)]
    [InlineData("a,b", false)]
    public void Names_that_hint_at_a_swap_on_the_sphere_draw_a_warning(string x, bool warns) => Assert.Equal(
        warns,
        Succeed($"estimate - --y v --x {x} --metric haversine --h 9 --k 1 --point 1,1", $"{x},v\n1,1,2\n1,1,3\n")
            .Error.Contains("Are the columns swapped?", StringComparison.Ordinal));

    [Theory]
    [InlineData("stacked-tables", "line 156: a second table")]
    [InlineData("second-header", "line 155: a second table starts here, with a different header")]
    [InlineData("lon-lat", "Latitude comes first: --x lat,lon")]
    public void A_case_that_would_mislead_is_refused(string name, string message)
    {
        Refuse(Command(name), message);
        Assert.DoesNotContain("--missing", Run(Command(name)).Error);
    }

    [Fact]
    public void The_parts_of_a_folder_may_be_listed()
    {
        string folder = InputOf("parquet-folder"), parts = string.Join(' ', Directory.GetFiles(folder, "part-*"));
        AssertClean("parquet-folder", Command("parquet-folder").Replace(folder, parts));
    }

    [Fact]
    public void Months_that_are_read_as_a_spreadsheets_days_draw_a_warning() =>
        Assert.Contains("after the year 2200", Succeed($"{Command("year-month")} --dates excel").Error);

    private Outcome AssertClean(string name, string line)
    {
        Outcome outcome = Succeed(line);
        string[] text = File.ReadAllLines(TextOf(name));
        var clean =
            new Csv(string.Join('\n', text.SkipWhile(l => !l.StartsWith("clean result", StringComparison.Ordinal))
            .Skip(1).Take(2).Select(l => l.Trim())));
        foreach (string column in clean.Header.SkipWhile(column => column != "m").Except(["status"]))
            Near.Equal(clean[column][0], outcome.Table[column].Single(), 1e-10);
        return outcome;
    }

    private static string TextOf(string name) => Prerequisite.SharedFile($"cases/{name}/case.txt");

    private static string InputOf(string name) =>
        Directory.GetFileSystemEntries(Path.GetDirectoryName(TextOf(name))!, "input.*").Single();

    private static string Command(string name) => File.ReadLines(TextOf(name)).First()["command: tailindex ".Length..]
        .Replace(Path.GetFileName(InputOf(name)), InputOf(name));
}
