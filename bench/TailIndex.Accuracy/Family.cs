using MathNet.Numerics.Distributions;

namespace TailIndex.Accuracy;

/// <summary>A family of distributions of the response, indexed by the tail index γ.</summary>
/// <param name="Name">What the tables call it.</param>
/// <param name="Draw">Draws one response with the given γ.</param>
internal sealed record Family(string Name, Func<Random, double, double> Draw)
{
    public static Family Pareto { get; } = Inverse("Pareto", (u, gamma) => Math.Pow(u, -gamma));

    public static Family Frechet { get; } = Inverse("Fréchet", (u, gamma) => Math.Pow(-Math.Log(u), -gamma));

    public static Family GeneralisedPareto { get; } =
        Inverse("gen. Pareto", (u, gamma) => (Math.Pow(u, -gamma) - 1) / gamma);

    public static Family Student { get; } = new("Student", (random, gamma) => StudentT.Sample(random, 0, 1, 1 / gamma));

    /// <summary>The product of two Pareto variables. Its bias fades only logarithmically: ρ = 0.</summary>
    public static Family LogGamma { get; } =
        new("log-gamma", (random, gamma) => Pareto.Draw(random, gamma) * Pareto.Draw(random, gamma));

    public static Family InverseGamma { get; } =
        new("inverse gamma", (random, gamma) => 1 / Gamma.Sample(random, 1 / gamma, 1));

    /// <summary>Hill's bias is downwards here, unlike for most laws.</summary>
    public static Family ShiftedPareto { get; } = Inverse("Pareto + 1", (u, gamma) => Math.Pow(u, -gamma) + 1);

    /// <summary>A log-normal body whose top tenth is replaced by a Pareto tail.</summary>
    public static Family Spliced { get; } = Inverse("spliced", (u, gamma) => u < 0.1
        ? Math.Pow(10 * u, -gamma)
        : Math.Exp(0.8 * (Normal.InvCDF(0, 1, 0.1) - Normal.InvCDF(0, 1, u))));

    public static Family NoisyPareto { get; } =
        new("Pareto + noise", (random, gamma) => Pareto.Draw(random, gamma) + Normal.Sample(random, 0, 0.5));

    public static Family Burr(double rho) => Inverse(
        $"Burr, ρ = −{-rho}", (u, gamma) => Math.Pow(Math.Pow(u, rho) - 1, -gamma / rho));

    /// <summary>The same law, but zero two times in three, like daily rain.</summary>
    public Family MostlyZero() =>
        new($"{Name}, ⅔ zeros", (random, gamma) => random.Next(3) == 0 ? Draw(random, gamma) : 0);

    public Family Rounded() => new($"{Name}, rounded", (random, gamma) => Math.Round(Draw(random, gamma), 1));

    /// <summary>A law from its quantile at the probability u of being exceeded.</summary>
    private static Family Inverse(string name, Func<double, double, double> quantile) =>
        new(name, (random, gamma) => quantile(ContinuousUniform.Sample(random, 1e-16, 1), gamma));
}
