using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace TailIndex.Accuracy;

/// <summary>A stationary series with a known tail.</summary>
/// <param name="Name">For the table.</param>
/// <param name="Gamma">Its true tail index.</param>
/// <param name="Quantile">The response that is exceeded with a given chance.</param>
internal sealed record CoverageDesign(string Name, double Gamma, Func<double, double> Quantile)
{
    public static CoverageDesign Pareto { get; } = new("Pareto", 0.5, p => Math.Pow(p, -0.5));

    public static CoverageDesign Frechet { get; } =
        new("Fréchet", 0.5, p => Math.Pow(p < 1e-8 ? p : -Math.Log(1 - p), -0.5));

    /// <summary>Makes a source of each observation's chance of being exceeded; by default independent.</summary>
    public Func<SeededRandom, Func<double>> Chances { get; init; } = random => random.NextUniform;

    /// <summary>The share of the series that falls in the window, at random.</summary>
    public double ShareInWindow { get; init; } = 1;

    public static CoverageDesign Burr(double rho) =>
        new($"Burr, ρ = {rho}", 0.5, p => Simulation.Quantile(Law.Burr, p, 0.5, rho));

    public static CoverageDesign Light(string name, double gamma) =>
        new(name, gamma, p => gamma == 0 ? -Math.Log(p) : (Math.Pow(p, -gamma) - 1) / gamma);

    /// <summary>The square root of X(i) = max(φ·X(i−1), (1−φ)·E(i)), with E unit Fréchet.</summary>
    public static CoverageDesign MaxAutoregressive(double phi) => Frechet with
    {
        Name = $"max-AR, φ = {phi}",
        Chances = random =>
        {
            double x = -1 / Math.Log(random.NextUniform());
            return () => 1 - Math.Exp(-1 / (x = Math.Max(phi * x, (phi - 1) / Math.Log(random.NextUniform()))));
        },
    };

    /// <summary>A Gaussian autoregression given Pareto margins. Its runs thin out as the level rises.</summary>
    public static CoverageDesign GaussianAutoregressive(double phi) => Pareto with
    {
        Name = $"Gaussian AR, φ = {phi}",
        Chances = random =>
        {
            double x = Noise(random);
            return () => Normal.CDF(0, 1, x = phi * x + Math.Sqrt(1 - phi * phi) * Noise(random));
        },
    };

    /// <summary>The mean of the quantiles beyond p. The substitution removes the pole at 0.</summary>
    public double Shortfall(double p) =>
        Integrate.GaussLegendre(s => 4 * s * s * s * Quantile(p * s * s * s * s), 0, 1);

    /// <summary>A series in time order, of which about m rows have the covariate 0 and the rest 1.</summary>
    public Sample Draw(int m, ulong seed)
    {
        var random = new SeededRandom(seed);
        Func<double> chance = Chances(random);
        double[] x = new double[(int)(m / ShareInWindow)], y = new double[x.Length];
        for (int i = 0; i < x.Length; i++)
            (x[i], y[i]) = (random.NextUniform() < ShareInWindow ? 0 : 1, Quantile(chance()));
        return new Sample([x], y);
    }

    private static double Noise(SeededRandom random) => Normal.InvCDF(0, 1, random.NextUniform());
}
