namespace TailIndex.Cli.Tests;

public class SimulateTests : CommandTest
{
    [Fact]
    public void The_seed_decides_the_sample()
    {
        string first = Succeed("simulate --n 50 --seed 7").Output;
        Assert.Equal(first, Succeed("simulate --n 50 --seed 7").Output);
        Assert.NotEqual(first, Succeed("simulate --n 50 --seed 8").Output);
    }

    [Theory]
    [InlineData("pareto")]
    [InlineData("frechet")]
    [InlineData("burr --rho -2")]
    public void Estimates_recover_the_simulated_index(string law)
    {
        string sample = Succeed($"simulate --n 70000 --law {law}").Output;
        Csv result = Succeed("estimate - --y y --x x1 --h 0.04 --k 500 --grid 0.25:0.75:3", sample).Table;
        foreach ((double truth, double hill) in new[] { 0.7, 0.45, 0.2 }.Zip(result["hill"]))
            Assert.InRange(hill / truth, 0.85, 1.15);
    }

    [Fact]
    public void Floods_are_dated_and_come_in_runs()
    {
        Csv river = Succeed("simulate --scenario floods").Table;
        Assert.Equal(["date", "flow", "true_rl_100"], river.Header);
        Assert.Equal(("1975-01-01", "2014-12-31"), (river.Cells("date")[0], river.Cells("date")[^1]));
        double[] flows = river["flow"];
        double high = flows.Order().ElementAt(flows.Length * 99 / 100);
        double again = flows.Zip(flows[1..]).Where(day => day.First > high).Average(day => day.Second > high ? 1 : 0);
        Assert.InRange(again, 0.35, 0.65);
    }

    [Fact]
    public void Latencies_meet_their_timeout_and_their_true_quantile_as_often_as_stated()
    {
        Csv requests = Succeed("simulate --scenario latency --n 86400").Table;
        Assert.Equal("2025-03-05T23:59:57", requests.Cells("time")[^1]);
        double[] ms = requests["ms"];
        Assert.Equal(1000, ms.Max());
        Assert.InRange(ms.Average(time => time == 1000 ? 1 : 0), 0.003, 0.007);
        Assert.InRange(ms.Zip(requests["true_q_0.001"]).Where(row => row.Second < 1000)
            .Average(row => row.First > row.Second ? 1 : 0), 0.0005, 0.0016);
    }

    [Fact]
    public void The_floods_in_the_repository_are_what_their_command_gives()
    {
        Csv kept = new(File.ReadAllText(Words("samples/floods.csv")[0]));
        Csv made = Succeed("simulate --scenario floods").Table;
        Assert.Equal(made.Cells("date"), kept.Cells("date"));
        Assert.Equal(made["flow"], kept["flow"]);
    }

    [Fact]
    public void A_scenario_has_its_own_law() => Refuse("simulate --scenario floods --law burr", "--scenario", "--law");

    [Fact]
    public void The_sample_in_the_repository_is_what_its_command_gives()
    {
        Csv kept = new(File.ReadAllText(Words("samples/simulated.csv")[0]));
        Csv made = Succeed("simulate --n 3000 --axes 2").Table;
        Assert.Equal(["x1", "x2", "y", "gamma"], made.Header);
        Assert.Equal(made.Rows, kept.Rows);
        foreach (string column in made.Header)
        {
            foreach ((double want, double got) in made[column].Zip(kept[column])) Near.Equal(want, got, 1e-14);
        }
    }
}
