namespace TailIndex;

/// <summary>
/// The paper's Theorem 2: for large k an estimate is normal, with mean γ + b·AB and variance γ²·AV/k. The law of the
/// data gives γ, ρ and b; the weight function W, scaled to integrate to 1, gives AB and AV.
/// </summary>
public sealed class Asymptotics
{
    private readonly double _rho, _assumed;

    /// <summary>Fixes the true and the assumed second-order parameter.</summary>
    /// <param name="rho">ρ, that of the data; negative.</param>
    /// <param name="assumedRho">
    /// ρ*, the <see cref="EstimateOptions.Rho"/> that the estimators use; by default ρ.
    /// </param>
    /// <exception cref="ArgumentException">One of them is not negative.</exception>
    public Asymptotics(double rho, double? assumedRho = null)
    {
        (_rho, _assumed) = (rho, assumedRho ?? rho);
        Guard.Rho(_rho);
        Guard.Rho(_assumed);
    }

    /// <summary>The part of the (ρ, ρ*) plane, A to E, which orders the four estimators by |AB|.</summary>
    /// <remarks>
    /// From the least bias: A is zipf, hill, hz, opt; B is zipf, hz, hill, opt; C is zipf, hz, opt, hill; D is hz,
    /// zipf, opt, hill; E is hz, opt, zipf, hill. The paper misprints the bounds of D and E.
    /// </remarks>
    public char BiasRegion => "ABCDED"[BiasFrontiers(_rho).Count(frontier => _assumed < frontier)];

    /// <summary>N where AV orders hill, zipf, opt, hz; S, below ρ* = −1 − √2, where opt comes before zipf.</summary>
    public char VarianceRegion => _assumed >= VarianceFrontier ? 'N' : 'S';

    internal static double VarianceFrontier => -1 - Math.Sqrt(2);

    /// <summary>
    /// AB = ∫W(s)·s^(−ρ) ds: in closed form for the paper's four estimators, otherwise by quadrature.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The estimator has no W, or its integral is not positive and finite.
    /// </exception>
    public double Bias(Estimator estimator) => estimator switch
    {
        HillEstimator => 1 / (1 - _rho),
        ZipfEstimator => 1 / (1 - _rho) / (1 - _rho),
        HZEstimator => (_rho - _assumed) / -_assumed / (1 - _rho) / (1 - _rho),
        OptEstimator => (1 - 1 / _assumed) * (_rho - _assumed) / (1 - _rho) / (1 - _assumed - _rho),
        _ => Integral(estimator, "W(s)·s^(−ρ)", (w, s) => w * Math.Pow(s, -_rho)),
    };

    /// <summary>AV = ∫W(s)² ds: in closed form for the paper's four estimators, otherwise by quadrature.</summary>
    /// <exception cref="ArgumentException">As for <see cref="Bias"/>, or the square of W has no integral.</exception>
    public double Variance(Estimator estimator) => estimator switch
    {
        HillEstimator => 1,
        ZipfEstimator => 2,
        HZEstimator => 1 + Math.Pow(1 - 1 / _assumed, 2),
        OptEstimator => Math.Pow(1 - 1 / _assumed, 2),
        _ => Integral(estimator, "W(s)²", (w, _) => w * w),
    };

    /// <summary>The mean and standard deviation of an estimate from k spacings.</summary>
    /// <param name="estimator">The weights.</param>
    /// <param name="gamma">The true tail index; positive.</param>
    /// <param name="b">The bias function of the law at m/k; 0 for an exact Pareto tail.</param>
    /// <param name="k">The number of spacings.</param>
    /// <exception cref="ArgumentException">As for <see cref="Variance"/>, or a number is out of range.</exception>
    public (double Mean, double StandardDeviation) Distribution(Estimator estimator, double gamma, double b, int k)
    {
        if (!(gamma > 0 && double.IsFinite(gamma))) throw Guard.Invalid($"gamma must be positive, but is {gamma}.");
        if (!double.IsFinite(b)) throw Guard.Invalid($"b must be finite, but is {b}.");
        if (k < 1) throw Guard.Invalid($"k must be at least 1, but is {k}.");
        return (gamma + b * Bias(estimator), gamma * Math.Sqrt(Variance(estimator) / k));
    }

    /// <summary>The blend αW₁ + (1−α)W₂ whose AB is 0 if ρ* is right, and its α = AB₂/(AB₂ − AB₁).</summary>
    /// <exception cref="ArgumentException">As for <see cref="Bias"/>, or the two have the same bias.</exception>
    public (Estimator Estimator, double Alpha) Unbiased(string name, Estimator first, Estimator second)
    {
        var assumed = new Asymptotics(_assumed);
        double bias1 = assumed.Bias(first), bias2 = assumed.Bias(second), alpha = bias2 / (bias2 - bias1);
        if (Math.Abs(bias2 - bias1) < 1e-9)
            throw Guard.Invalid($"{first} and {second} have the same bias, so no blend of them can cancel it.");
        Func<double, double> w1 = Normalised(first), w2 = Normalised(second);
        return (Estimator.FromFunction(name, s => alpha * w1(s) + (1 - alpha) * w2(s)), alpha);
    }

    /// <summary>The ρ* at which A meets B, B meets C, C meets D, D meets E (ρ₂), and E meets D again (ρ₁).</summary>
    internal static double[] BiasFrontiers(double rho)
    {
        double q = 1 - rho, linear = (2 + rho) * q;
        return
        [
            rho / (2 - rho),
            (1 - Math.Sqrt(1 - 2 * rho)) / 2,
            rho / 2,
            (Math.Sqrt(linear * linear - 4 * rho * q * (2 - rho)) - linear) / (2 * (rho - 2)),
            (-q - Math.Sqrt(q * q + 4 * q)) / 2,
        ];
    }

    /// <summary>b(m/k) for the Burr law with P(Y &gt; y) = (1 + y^(−ρ/γ))^(1/ρ).</summary>
    internal static double BurrBias(double gamma, double rho, int m, int k) => k >= 1 && k < m
        ? gamma / (Math.Pow((double)m / k, -rho) - 1)
        : throw Guard.Invalid($"k must be at least 1 and less than m, but k is {k} and m is {m}.");

    private double Integral(Estimator estimator, string integrand, Func<double, double, double> term)
    {
        Func<double, double> weight = Normalised(estimator);
        double integral = Quadrature.Integrate(s => term(weight(s), s));
        return double.IsFinite(integral)
            ? integral
            : throw Guard.Invalid($"For the estimator {estimator}, {integrand} has no finite integral over (0, 1).");
    }

    private Func<double, double> Normalised(Estimator estimator)
    {
        ArgumentNullException.ThrowIfNull(estimator);
        Func<double, double> weight = WeightFunction(estimator);
        double total = Quadrature.Integrate(weight);
        if (!double.IsFinite(total))
            throw Guard.Invalid($"W(s) of {estimator} is undefined or has no finite integral over (0, 1).");
        if (total <= 1e-9 * Quadrature.Integrate(s => Math.Abs(weight(s))))
            throw Guard.Invalid($"The integral of W(s) of {estimator} must be positive, but is {total:0.#########}.");
        return s => weight(s) / total;
    }

    private Func<double, double> WeightFunction(Estimator estimator)
    {
        double rho = _assumed;
        switch (estimator)
        {
            case HillEstimator: return _ => 1;
            case ZipfEstimator: return s => -Math.Log(s);
            case HZEstimator: return s => 1 / rho - (1 - 1 / rho) * Math.Log(s);
            case OptEstimator: return s => (rho - 1) / (rho * rho) * (rho - 1 + (1 - 2 * rho) * Math.Pow(s, -rho));
            case FunctionEstimator function: return function.Weight;
            case CombinedEstimator { Parts: var (alpha, first, second) }:
                Func<double, double> w1 = WeightFunction(first), w2 = WeightFunction(second);
                return s => alpha * w1(s) + (1 - alpha) * w2(s);
            default:
                throw Guard.Invalid($"The estimator {estimator} has no weight function W(s) to integrate.");
        }
    }
}
