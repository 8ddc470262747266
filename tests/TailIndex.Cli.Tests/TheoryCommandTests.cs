namespace TailIndex.Cli.Tests;

public class TheoryCommandTests : CommandTest
{
    [Fact]
    public void By_default_it_gives_the_four_estimators_at_rho_minus_one()
    {
        Csv table = Succeed("theory").Table;
        Assert.Equal(["hill", "zipf", "hz", "opt"], table.Cells("estimator"));
        Assert.Equal(["0.5", "0.25", "0", "0"], table.Cells("ab"));
        Assert.Equal([1, 2, 5, 4], table["av"]);
    }

    [Fact]
    public void Each_assumed_rho_gets_its_regions_and_its_law()
    {
        Csv table =
            Succeed("theory --estimator hz --rho-star -0.2,-5 --gamma 0.3 --k 500 --m 5000 --plot ~/d.svg").Table;
        Assert.Equal(["A", "D"], table.Cells("region"));
        Assert.Equal(["N", "S"], table.Cells("half_plane"));
        Near.Equal(0.3 - 0.3 / 9, table["mean"][0]);
        Near.Equal(0.3 * Math.Sqrt(37.0 / 500), table["sd"][0]);
        Assert.Contains("hz, ρ* = −5", File.ReadAllText(PathOf("d.svg")));
    }

    [Fact]
    public void Typed_weights_and_their_unbiased_blend_meet_the_closed_forms()
    {
        Csv table =
            Succeed("theory --rho -2 --estimator opt --weights sq=s^2 --weights -log(s) --unbiased hill,sq").Table;
        Assert.Equal(["opt", "sq", "w", "hill_sq"], table.Cells("estimator"));
        Near.Equal(1.0 / 9, table["ab"][2]);
        Near.Equal(0, table["ab"][3]);
        Near.Equal(table["av"][0], table["av"][3]);
        Near.Equal(2.25, table["alpha"][3]);
    }

    [Theory]
    [InlineData("1 - s - s", -5)]
    [InlineData("-s^2", -9)]
    [InlineData("2^s**2", 512)]
    [InlineData("1/2/s*6 + s^-1*3", 2)]
    [InlineData("sqrt(abs(1e1 - 14)) * exp(log(s)) + cos(pi) + sin(0)", 5)]
    public void Formulas_read_as_in_mathematics(string text, double atThree) =>
        Near.Equal(atThree, Formula.Parse(text)(3));

    [Theory]
    [InlineData("--rho 0", "negative")]
    [InlineData("--gamma 0.3 --k 10", "--b and --m")]
    [InlineData("--gamma 0.3 --k 10 --m 10", "less than m")]
    [InlineData("--weights 2s", "in place of 's'")]
    [InlineData("--weights log(s", "needs ) at its end")]
    [InlineData("--weights x+1", "in place of 'x'")]
    [InlineData("--weights 1/s", "no finite integral")]
    [InlineData("--weights hill=s", "named 'hill'")]
    [InlineData("--unbiased hill", "two names")]
    [InlineData("--unbiased hz,opt", "same bias")]
    public void Mistakes_are_named(string flags, string part) => Refuse($"theory {flags}", part);
}
