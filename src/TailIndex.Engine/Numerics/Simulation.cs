namespace TailIndex;

internal enum Law
{
    /// <summary>P(Y &gt; y) = y^(−1/γ): the estimators have no tail bias.</summary>
    Pareto,

    /// <summary>P(Y ≤ y) = exp(−y^(−1/γ)), for which ρ = −1.</summary>
    Frechet,

    /// <summary>P(Y &gt; y) = (1 + y^(−ρ/γ))^(1/ρ), for any ρ &lt; 0.</summary>
    Burr,
}

/// <summary>A seeded stream of observations with a known tail index, and covariates uniform on the unit cube.</summary>
internal sealed class Simulation
{
    private readonly Law _law;
    private readonly double _rho;
    private readonly SeededRandom _random;

    public Simulation(Law law, ulong seed, double rho = -1)
    {
        Guard.Rho(rho);
        (_law, _rho, _random) = (law, rho, new SeededRandom(seed));
    }

    /// <summary>γ(x) = 0.45 + 0.25·sin(2πx₁)·cos(2πx₂), without the cosine for one covariate.</summary>
    public static double Gamma(ReadOnlySpan<double> x) =>
        0.45 + 0.25 * double.SinPi(2 * x[0]) * (x.Length > 1 ? double.CosPi(2 * x[1]) : 1);

    /// <summary>The response that is exceeded with the given chance.</summary>
    public static double Quantile(Law law, double chance, double gamma, double rho) => law switch
    {
        Law.Pareto => Math.Pow(chance, -gamma),
        Law.Frechet => Math.Pow(-Math.Log(1 - chance), -gamma),
        _ => Math.Pow(chance, -gamma) * Math.Pow(1 - Math.Pow(chance, -rho), -gamma / rho),
    };

    /// <summary>Draws one observation: writes its covariates and returns its response.</summary>
    public double Next(Span<double> covariates)
    {
        foreach (ref double x in covariates) x = _random.NextUniform();
        return Quantile(_law, _random.NextUniform(), Gamma(covariates), _rho);
    }

    /// <summary>Draws many, as columns.</summary>
    public (double[][] Covariates, double[] Response) Next(int rows, int dimensions)
    {
        double[][] covariates = [.. Enumerable.Range(0, dimensions).Select(_ => new double[rows])];
        double[] response = new double[rows], x = new double[dimensions];
        for (int row = 0; row < rows; row++)
        {
            response[row] = Next(x);
            for (int axis = 0; axis < dimensions; axis++) covariates[axis][row] = x[axis];
        }
        return (covariates, response);
    }
}
