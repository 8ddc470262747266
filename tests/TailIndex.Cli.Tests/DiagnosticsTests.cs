using System.Diagnostics;

namespace TailIndex.Cli.Tests;

public class DiagnosticsTests : CommandTest
{
    private const string Simulated = "samples/simulated.csv --y y --x x1,x2 --h 0.2";
    private const string Chelmer = "../shared/data/chelmer_1971_2005.csv --y flow_mm_day --x date:year,date:day " +
        "--metric chebyshev --h 4,60 --k 54 --grid 1971:2005:35,15:345:12";

    private static readonly string Tool = Path.Combine(AppContext.BaseDirectory, "tailindex");

    [Fact]
    public void A_path_lists_every_k_and_ends_at_the_estimate()
    {
        const string Flags = $"{Simulated} --k 40 --estimator hill,zipf --point 0.5,0.5 --point 0.2,0.7";
        Csv path = Succeed($"path {Flags}").Table, estimate = Succeed($"estimate {Flags}").Table;
        Assert.Equal([.. estimate.Header, "spacing"], path.Header);
        Assert.Equal([.. Enumerable.Range(0, 80).Select(row => row % 40 + 1.0)], path["k"]);
        Assert.Equal(["k_too_small", "ok"], path.Cells("status")[..2]);
        foreach (string column in estimate.Header.Except(["status"]))
            Near.Equal(estimate[column][1], path[column][79], what: column);
        Near.Equal(estimate["hill"][0], path["spacing"][..40].Average());
    }

    [Fact]
    public void A_path_without_k_runs_through_the_window_and_is_drawn()
    {
        Csv path = Succeed($"path {Simulated} --point 0.5,0.5 --plot ~/path.svg").Table;
        Assert.Equal(path["m"][0] - 1, path.Rows);
        Assert.Contains("Path of y at x1 = 0.5, x2 = 0.5", File.ReadAllText(PathOf("path.svg")));
    }

    [Fact]
    public void An_empty_window_gives_one_row_and_a_word()
    {
        Outcome outcome = Succeed($"path {Simulated} --k 40 --point 9,9");
        Assert.Equal(["too_few_points"], outcome.Table.Cells("status"));
        Assert.Contains("at 1 of 1 point", outcome.Error);
    }

    [Fact]
    public void Chelmer_fails_the_check_as_recorded_and_passes_it_as_in_the_paper_once_ties_are_spread()
    {
        static double Rejected(Outcome outcome) => outcome.Table["p_value"].Count(p => p < 0.05) / 420.0;
        Outcome spread = Succeed($"check {Chelmer}"), kept = Succeed($"check {Chelmer} --ties keep");
        Assert.InRange(Rejected(spread), 0.03, 0.08);
        Assert.Contains("rounding to 2 decimals", spread.Error);
        Assert.Contains($"({Rejected(spread) * 420:F0} of 420) at level 5%", spread.Error);
        Assert.InRange(Rejected(kept), 0.28, 0.40);
        Assert.DoesNotContain("spread", kept.Error);

        Assert.Equal(spread.Output, Succeed($"check {Chelmer} --threads 1 --rounding-step 0.01").Output);
        Assert.NotEqual(spread.Output, Succeed($"check {Chelmer} --seed 2").Output);
    }

    [Fact]
    public void A_check_counts_only_the_windows_that_it_could_test()
    {
        Outcome outcome =
            Succeed($"check {Simulated} --k-fraction 0.08 --grid 0:1.2:7,0:1:5 --level 0.8 --plot ~/c.svg");
        Csv table = outcome.Table;
        Assert.Equal(
            ["x1", "x2", "m", "k", "threshold", "status", "chi2", "df", "p_value", "trend", "trend_p_value"],
            table.Header);
        int tested = table.Cells("status").Count(status => status == "ok");
        Assert.InRange(tested, 1, 34);
        Assert.Contains($"({table["p_value"].Count(p => p < 0.2)} of {tested}) at level 20%", outcome.Error);
        Assert.Contains($"{tested} windows", File.ReadAllText(PathOf("c.svg")));
        Assert.Contains("at least 15", Succeed($"check {Simulated} --k 14 --grid 2 --plot ~/c.svg").Error);
    }

    [Theory]
    [InlineData($"path {Simulated} --k 40", "--point")]
    [InlineData($"path {Simulated} --k 40 --grid 2 --plot ~/p.png", "one point, but there are 4")]
    [InlineData($"check {Simulated} --k 40 --grid 2 --ties drop", "spread, keep")]
    [InlineData($"check {Simulated} --k 40 --grid 2 --rounding-step 0", "positive")]
    [InlineData($"check {Simulated} --k 40 --grid 2 --rounding-step 1 --ties keep", "keeping")]
    public void Mistakes_are_named(string line, string part) => Refuse(line, part);

    [Theory]
    [InlineData("theory")]
    [InlineData("theory --gamma 0.3 --k 500 --b 0.01")]
    public async Task Drawing_svg_adds_nothing_to_standard_error(string line) =>
        Assert.Equal("", await Execute(Tool, Words($"{line} --out ~/t.csv --plot ~/t.svg")));

    [Fact]
    public async Task The_script_in_the_docs_draws_the_four_figures()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "the script needs a POSIX shell");
        string script = Path.Combine(Prerequisite.RepositoryRoot, "docs", "paper-figures");
        await Execute(script, [Prerequisite.SharedFile("data/chelmer_1971_2005.csv"), Folder]);
        Assert.Equal(4, Directory.GetFiles(Folder, "*.png").Count(file => new FileInfo(file).Length > 20_000));
        double[] zipf = new Csv(File.ReadAllText(PathOf("4-zipf.csv")))["zipf"];
        Assert.Equal((0.24, 0.78), (Math.Round(zipf.Min(), 2), Math.Round(zipf.Max(), 2)));
    }

    /// <summary>Runs a real process, which must succeed, and gives its standard error.</summary>
    private static async Task<string> Execute(string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            Environment = { ["TAILINDEX"] = Tool },
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process process = Process.Start(start)!;
        string error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, error);
        return error;
    }
}
