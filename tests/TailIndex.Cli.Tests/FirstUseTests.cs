namespace TailIndex.Cli.Tests;

/// <summary>What a newcomer is likely to type.</summary>
public sealed class FirstUseTests : CommandTest
{
    private const string Dated = "estimate ~/d.csv --y y --x date --h 4000 --k 2 ";

    public FirstUseTests()
    {
        Create("d.csv", "date,y\n1971-01-01,1\n1980-01-01,2\n1990-01-01,5\n2005-01-01,3\n");
        Create("years.csv", "date\n1990\n2000\n");
    }

    [Theory]
    [InlineData("--point 1990", true)]
    [InlineData("--grid 1990:2020:3", true)]
    [InlineData("--at ~/years.csv", true)]
    [InlineData("--point 1975-06-14", false)]
    [InlineData("--point 2500", false)]
    [InlineData("--grid 0:1990:3", false)]
    public void A_year_on_an_axis_of_days_draws_a_warning(string points, bool warned) =>
        Assert.Equal(warned, Succeed(Dated + points).Error.Contains("means 1975-06-14"));

    [Theory]
    [InlineData("1970-01-02T06:00:1970-01-03T06:00:3")]
    [InlineData("1970-01-02T06:00:00Z:1970-01-03T07:00:00+01:00:3")]
    [InlineData("1.25:1970-01-03T06:00:3")]
    public void The_ends_of_a_grid_may_have_times(string grid) =>
        Assert.Equal([1.25, 1.75, 2.25], Succeed($"{Dated} --grid {grid}").Table["date"]);

    [Fact]
    public void Select_chooses_the_k_that_estimate_does_for_nearest_neighbours()
    {
        const string Job = "samples/simulated.csv --y y --x x1 --neighbors 300 --grid 0:1:5";
        string chosen = Succeed($"estimate {Job}").Error.Split('\n')
            .Single(line => line.StartsWith("Chose ", StringComparison.Ordinal));
        Assert.Contains($": --neighbors 300 {chosen["Chose ".Length..]}", Succeed($"select {Job}").Error);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(150)]
    public void A_constant_or_a_cap_is_not_called_rounding(int below)
    {
        string rows = string.Concat(Enumerable.Range(0, 200).Select(
            i => FormattableString.Invariant($"{i},{(i < below ? 1 + Math.Sqrt(i) / 7 : 5)}\n")));
        Outcome outcome = Succeed("check - --y y --x x --h 300 --k 100 --point 100", "x,y\n" + rows);
        Assert.DoesNotContain("rounding", outcome.Error);
    }
}
