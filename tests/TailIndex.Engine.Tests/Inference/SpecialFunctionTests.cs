using MathNet.Numerics.Distributions;
using Known = MathNet.Numerics.SpecialFunctions;

namespace TailIndex.Tests;

public class SpecialFunctionTests
{
    private static readonly double[] Chances = [1e-9, 1e-4, 0.025, 0.3, 0.5, 0.8, 0.975, 1 - 1e-6];

    [Fact]
    public void Harmonic_numbers_match_their_sums()
    {
        double sum = 0;
        for (int n = 1; n <= 3000; n++) Near.Equal(sum += 1.0 / n, SpecialFunctions.Harmonic(n), 1e-14);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(3.5)]
    [InlineData(54)]
    [InlineData(4096)]
    public void The_gamma_law_matches_MathNet(double shape)
    {
        Near.Equal(Known.GammaLn(shape), SpecialFunctions.LogGamma(shape), 1e-13);
        foreach (double p in Chances)
        {
            double below = SpecialFunctions.GammaQuantile(shape, p);
            double above = SpecialFunctions.GammaQuantile(shape, p, upper: true);
            Near.Equal(1, SpecialFunctions.GammaProbability(shape, below) / p, 1e-9);
            Near.Equal(1, Known.GammaUpperRegularized(shape, above) / p, 1e-9);
            Near.Equal(
                Known.GammaUpperRegularized(shape, below),
                SpecialFunctions.GammaProbability(shape, below, upper: true),
                1e-8);
        }
    }

    [Fact]
    public void The_normal_law_matches_MathNet() => Assert.All(Chances, p =>
    {
        double z = Normal.InvCDF(0, 1, p);
        Near.Equal(z, SpecialFunctions.NormalQuantile(p), 1e-9);
        Near.Equal(1, SpecialFunctions.NormalProbability(z) / p, 1e-9);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    [InlineData(36)]
    [InlineData(1023)]
    public void Students_law_matches_MathNet(int freedom) => Assert.All(
        Chances, p => Near.Equal(p, StudentT.CDF(0, 1, freedom, SpecialFunctions.StudentQuantile(freedom, p)), 1e-11));

    [Fact]
    public void Critical_values_go_on_past_their_table() =>
        Near.Equal(StudentT.InvCDF(0, 1, 5000, 0.995), new CriticalValues(0.99).Student(5000), 1e-6);
}
