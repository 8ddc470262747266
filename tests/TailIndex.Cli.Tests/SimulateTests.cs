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
