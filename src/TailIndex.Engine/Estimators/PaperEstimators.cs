namespace TailIndex;

/// <summary>
/// An estimator whose weights are w(i) = Constant(k) + Slope(k)·Basis(i). As the basis does not depend on k, two
/// running sums, ΣC(i) and ΣBasis(i)·C(i), give the estimate at every k.
/// </summary>
internal abstract class SeparableEstimator(string name) : Estimator(name)
{
    /// <summary>Whether the powers of the basis stay within the range of a double for every k.</summary>
    public virtual bool Separates(double rho) => true;

    public abstract (double Constant, double Slope) Terms(int k, double rho);

    public abstract double Basis(int i, double rho);

    internal override void Fill(Span<double> weights, double rho)
    {
        (double constant, double slope) = Terms(weights.Length, rho);
        for (int i = 1; i <= weights.Length; i++) weights[i - 1] = constant + slope * Basis(i, rho);
    }
}

internal sealed class HillEstimator() : SeparableEstimator("hill")
{
    public override (double Constant, double Slope) Terms(int k, double rho) => (1, 0);

    public override double Basis(int i, double rho) => 0;
}

internal sealed class ZipfEstimator() : SeparableEstimator("zipf")
{
    public override (double Constant, double Slope) Terms(int k, double rho) => (SpecialFunctions.Harmonic(k), -1);

    public override double Basis(int i, double rho) => SpecialFunctions.Harmonic(i);
}

internal sealed class HZEstimator() : SeparableEstimator("hz")
{
    internal override bool UsesRho => true;

    public override (double Constant, double Slope) Terms(int k, double rho) =>
        (1 / rho + (1 - 1 / rho) * Math.Log(k), -(1 - 1 / rho));

    public override double Basis(int i, double rho) => Math.Log(i);
}

internal sealed class OptEstimator() : SeparableEstimator("opt")
{
    internal override bool UsesRho => true;

    public override bool Separates(double rho) => rho >= -5;

    public override (double Constant, double Slope) Terms(int k, double rho)
    {
        double factor = (rho - 1) / rho / rho;
        return (factor * (rho - 1), factor * (1 - 2 * rho) * Math.Pow(k, rho));
    }

    public override double Basis(int i, double rho) => Math.Pow(i, -rho);

    // Taking the power of s = i/k itself cannot overflow, whatever ρ.
    internal override void Fill(Span<double> weights, double rho)
    {
        (double constant, double slope) = Terms(1, rho);
        for (int i = 1; i <= weights.Length; i++)
            weights[i - 1] = constant + slope * Math.Pow((double)i / weights.Length, -rho);
    }
}
