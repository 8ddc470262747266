namespace TailIndex.Cli.Tests;

public class InferenceTests : CommandTest
{
    private const string Chelmer =
        "estimate ../shared/data/chelmer_1971_2005.csv --y flow_mm_day --x date:day --grid 15:345:12";
    private const string Simulated = "estimate ~/data.csv --y y --x x --grid 0.2:0.8:3";

    public InferenceTests()
    {
        Csv drawn = Succeed("simulate --n 4000 --law burr --rho -2").Table;
        double[] x = drawn["x1"];
        IEnumerable<string> rows = drawn["y"].Select((y, i) =>
            FormattableString.Invariant($"{i},{x[i]},{y},{-y},{Math.Pow(y, 4)},{1000 + i}"));
        Create("data.csv", string.Join('\n', ["t,x,y,loss,wild,flat", .. rows]));
    }

    [Fact]
    public void Measures_are_named_as_typed_and_follow_their_formulas()
    {
        Csv table = Succeed($"{Simulated} --h 0.1 --k 80 --no-count --p 1e-3,0.0010 --return-period 10 " +
            "--per-year 100 --shortfall 0.001 --exceedance 50").Table;
        for (int i = 0; i < table.Rows; i++)
        {
            (double u, double share, double gamma) = (table["threshold"][i], 80 / table["m"][i], table["hill"][i]);
            double quantile = u * Math.Pow(share / 0.001, gamma);
            foreach (string column in new[] { "hill_q_1e-3", "hill_q_0.0010", "hill_rl_10" })
            {
                Near.Equal(quantile, table[column][i]);
                Assert.InRange(quantile, table[column + "_lo"][i], table[column + "_hi"][i]);
            }
            Near.Equal(quantile / (1 - gamma), table["hill_es_0.001"][i]);
            Near.Equal(share * Math.Pow(50 / u, -1 / gamma), table["hill_p_50"][i]);
        }
    }

    [Fact]
    public void The_lower_tail_keeps_the_users_sign()
    {
        Csv upper = Succeed($"{Simulated} --h 0.1 --k 80 --p 0.001 --exceedance 50").Table;
        Csv lower = Succeed("estimate ~/data.csv --y loss --x x --grid 0.2:0.8:3 --tail lower --h 0.1 --k 80 " +
            "--p 0.001 --exceedance -50").Table;
        Assert.Equal(upper["hill_q_0.001_hi"].Select(q => -q), lower["hill_q_0.001_lo"]);
        Assert.Equal(upper["hill_p_50"], lower["hill_p_-50"]);
    }

    [Theory]
    [InlineData("y --p 0.99", "hill_q_0.99 is empty: its tail probability, 0.99, must be below k/m; for that")]
    [InlineData("y --exceedance 0.1", "empty_measure (100% of windows): hill_p_0.1 is empty: the level must lie")]
    [InlineData("wild --shortfall 0.001", "infinite_shortfall (100% of windows): hill_es_0.001")]
    [InlineData("flat --estimator moment", "not_heavy (100% of windows): moment_hi is below 0")]
    [InlineData("t --time t", "fewer than 10 runs")]
    public void Cells_that_need_explaining_are_counted(string flags, string message) => Assert.Contains(
        message, Succeed($"estimate ~/data.csv --x x --grid 0.2:0.8:3 --h 1 --k 200 --y {flags}").Error);

    [Fact]
    public void Time_widens_the_intervals_of_river_flows_and_is_hinted_at()
    {
        Outcome plain = Succeed($"{Chelmer} --h 30 --k 100 --p 0.001");
        Outcome timed = Succeed($"{Chelmer} --h 30 --k 100 --p 0.001 --time date");
        Assert.Contains("add --time date\n", plain.Error.ReplaceLineEndings("\n"));
        Assert.DoesNotContain("--time", timed.Error + Succeed($"{Simulated} --h 0.1 --k 80").Error);
        Assert.Equal(plain.Table["hill"], timed.Table["hill"]);
        Assert.All(timed.Table["runs"], runs => Assert.InRange(runs, 10, 70));
        Assert.All(
            plain.Table["hill_q_0.001_hi"].Zip(timed.Table["hill_q_0.001_hi"]),
            pair => Assert.True(pair.First < pair.Second));
        Assert.True(timed.Table["hill_se"].Average() > 1.2 * plain.Table["hill_se"].Average());
    }

    [Fact]
    public void Neighbors_report_a_radius_that_h_scales()
    {
        Csv table = Succeed($"{Simulated} --neighbors 500 --k-fraction 0.1").Table;
        Assert.All(table["m"], m => Assert.Equal(500, m));
        Assert.All(table["radius"], radius => Assert.InRange(radius, 0.05, 0.075));
        Csv scaled = Succeed($"{Simulated} --neighbors 500 --k-fraction 0.1 --h 0.5").Table;
        Assert.Equal(table["hill"], scaled["hill"]);
        Assert.Equal(table["radius"].Select(radius => 2 * radius), scaled["radius"]);
    }

    [Fact]
    public void The_chosen_rho_can_be_pasted_back()
    {
        Outcome auto = Succeed($"{Simulated} --h 0.1 --k 80 --estimator opt --rho auto");
        string flag = auto.Error.Trim()["Chose ".Length..];
        Assert.Matches(@"^--rho -1\.\d\d?$", flag);
        Assert.Equal(auto.Output, Succeed($"{Simulated} --h 0.1 --k 80 --estimator opt {flag}").Output);
    }

    [Theory]
    [InlineData("--p 99.9", "--p must be a tail probability")]
    [InlineData("--shortfall 0", "--shortfall must be a tail probability")]
    [InlineData("--exceedance high", "--exceedance must be a number")]
    [InlineData("--return-period 100", "--per-year")]
    [InlineData("--per-year 365", "--return-period")]
    [InlineData("--return-period 0.5 --per-year 1", "more than one observation")]
    [InlineData("--neighbors 1", "--neighbors must be a whole number")]
    [InlineData("--neighbors 4001", "the sample has 4000 rows")]
    [InlineData("--time when", "no column")]
    [InlineData("--rho best", "or auto")]
    public void Mistakes_name_their_cause(string flags, string cause) =>
        Refuse($"{Simulated} --h 0.1 --k 80 {flags}", cause);

    [Fact]
    public void A_part_of_a_date_is_no_time() => Refuse($"{Chelmer} --h 30 --k 100 --time date:day", "the whole date");
}
