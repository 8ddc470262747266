using System.Text.RegularExpressions;

namespace TailIndex.Cli.Tests;

public sealed class SelectTests : CommandTest
{
    private const string Simulated = "samples/simulated.csv --y y --x x1,x2";
    private const string Chelmer = "../shared/data/chelmer_1971_2005.csv --y flow_mm_day --x date:year,date:day";

    [Fact]
    public void Hill_zipf_scores_are_those_of_estimate_and_come_best_first()
    {
        Csv scores = Succeed($"select {Simulated} --rule hill-zipf --h 0.2 --h 0.3,0.4 --k 10:12,40 --grid 4").Table;
        Csv best = Succeed($"estimate {Simulated} --h {scores.Cells("h_x1")[0]},{scores.Cells("h_x2")[0]} " +
            $"--k {scores.Cells("k")[0]} --grid 4 --estimator hill,zipf").Table;

        Assert.Equal(["h_x1", "h_x2", "k", "score"], scores.Header);
        Assert.Equal(8, scores.Rows);
        Assert.Equal(scores["score"].Order(), scores["score"]);
        Near.Equal(best["hill"].Zip(best["zipf"], (hill, zipf) => Math.Abs(hill - zipf)).Max(), scores["score"][0]);
    }

    [Fact]
    public void The_papers_rule_picks_k_65_on_the_Chelmer()
    {
        Outcome outcome = Succeed(
            $"select {Chelmer} --rule hill-zipf --metric chebyshev --h 4,60 --k 10:302 --grid 1971:2005:35,15:345:12");

        Assert.Equal(65, outcome.Table["k"][0]);
        Assert.DoesNotContain("edge", outcome.Error);
    }

    [Fact]
    public void Empty_windows_bar_a_pair_and_a_winner_at_the_edge_gets_a_warning()
    {
        Outcome outcome = Succeed(
            $"select {Simulated} --rule hill-zipf --h 0.01 --h 0.3 --k-fraction 0.1,0.5 --grid 5 --plot ~/scores.svg");

        Assert.Equal([0.3, 0.3, 0.01, 0.01], outcome.Table["h_x1"]);
        Assert.Equal(["", ""], outcome.Table.Cells("score")[2..]);
        Assert.Contains("No score for 2 pairs", outcome.Error);
        Assert.Contains("h for 'x1' is at the edge of the candidates (the largest)", outcome.Error);
        Assert.Contains("k as a fraction of m", File.ReadAllText(PathOf("scores.svg")));
    }

    [Theory]
    [InlineData(Simulated, "h k-fraction widen grid")]
    [InlineData(Simulated + " --h 0.2 --grid 3", "k-fraction widen")]
    [InlineData(Simulated + " --k 50 --point 0.5,0.5 --estimator opt,hill", "h widen")]
    [InlineData(Simulated + " --neighbors 500 --grid 3", "k-fraction widen")]
    [InlineData(Simulated + " --grid 3 --estimator hz,hill --rho auto --p 0.001", "h k-fraction widen rho")]
    [InlineData(Simulated + " --h 0.2 --k 50", "grid")]
    [InlineData("../shared/data/chelmer.csv --y flow_mm_day --x date", "h k-fraction widen grid")]
    [InlineData("../shared/data/milwaukee_rain.csv --y precip_mm --x date:month", "h k-fraction widen grid")]
    [InlineData(
        "../shared/data/bmw_returns.csv --y log_return --x date:year --tail lower", "h k-fraction widen grid")]
    [InlineData("../shared/data/norwegian_fire.csv --y size --x year", "h k-fraction widen grid")]
    [InlineData(
        "../shared/data/earthquakes.csv --y moment --x latitude,longitude --metric haversine",
        "h k-fraction widen grid")]
    public void Estimate_chooses_only_what_is_missing_and_its_flags_paste_back(string given, string missing)
    {
        Outcome automatic = Succeed($"estimate {given}");
        string chosen = Chosen(automatic);
        Outcome pasted = Succeed($"estimate {given.Replace("--rho auto", "")} {chosen}");

        Assert.Equal(missing.Split(' '), Regex.Matches(chosen, "--([a-z-]+)").Select(flag => flag.Groups[1].Value));
        Assert.Equal(automatic.Output, pasted.Output);
        Assert.DoesNotContain("Chose", pasted.Error);
        Assert.All(automatic.Table["hill"], gamma => Assert.InRange(gamma, 0.1, 2));
    }

    [Fact]
    public void Path_chooses_h_but_no_k()
    {
        Assert.Matches("^--h [0-9.,]+$", Chosen(Succeed($"path {Simulated} --point 0.5,0.5")));
        Assert.Equal("", Chosen(Succeed($"path {Simulated} --point 0.5,0.5 --h 0.1")));
    }

    [Fact]
    public void Select_without_flags_makes_the_choice_of_estimate()
    {
        Csv scores = Succeed($"select {Simulated}").Table;

        Assert.StartsWith(
            $"--h {scores.Cells("h_x1")[0]},{scores.Cells("h_x2")[0]} --k-fraction {scores.Cells("k_fraction")[0]} ",
            Chosen(Succeed($"estimate {Simulated}")));
    }

    [Fact]
    public void Left_to_itself_estimate_finds_the_Chelmer_heaviest_in_autumn()
    {
        Csv map = Succeed($"estimate {Chelmer}").Table;
        double heaviest = map["date_day"].Zip(map["hill"]).GroupBy(point => point.First, point => point.Second)
            .MaxBy(day => day.Average())!.Key;

        Assert.InRange(heaviest, 245, 335);
    }

    [Theory]
    [InlineData("--rule best", "--rule must be one of mse, hill-zipf")]
    [InlineData("--k 30:10", "FROM at most TO")]
    [InlineData("--k 0:10", "--k must be a whole number from 1")]
    [InlineData("--k 1:9000000", "at most 10000000 can be scored")]
    [InlineData("--k 5 --k-fraction 0.1", "not both")]
    [InlineData("--k-fraction 0.1,1", "above 0 and below 1")]
    [InlineData("--h 1 --h 0", "--h must be a positive number")]
    [InlineData("--h 1e-9 --k 5", "No candidate")]
    [InlineData("--tail lower", "at least 20 negative responses, but the sample has 0")]
    public void A_mistake_gets_one_message(string flags, string message) =>
        Refuse($"select {Simulated} {flags}", message);

    private static string Chosen(Outcome outcome) =>
        string.Join(' ', Regex.Matches(outcome.Error, "Chose (.*)").Select(line => line.Groups[1].Value.Trim()));
}
