namespace TailIndex.Cli;

/// <summary>What Theorem 2 needs besides ρ and the weights.</summary>
internal sealed record TailLaw(double Gamma, double B, int K);

/// <summary>One estimator at one true and one assumed ρ. Only a blend has an α.</summary>
internal sealed record TheoryRow(
    Estimator Estimator, double Rho, double Assumed, TailLaw? Law, double Alpha = double.NaN)
{
    public static readonly Estimator[] Four = [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt];

    public Asymptotics Theory => new(Rho, Assumed);

    public (double Mean, double StandardDeviation) Distribution =>
        Theory.Distribution(Estimator, Law!.Gamma, Law.B, Law.K);

    public double RootMeanSquaredError => double.Hypot(Distribution.Mean - Law!.Gamma, Distribution.StandardDeviation);

    public bool UsesAssumed => Estimator == Estimator.HZ || Estimator == Estimator.Opt || !double.IsNaN(Alpha);
}
