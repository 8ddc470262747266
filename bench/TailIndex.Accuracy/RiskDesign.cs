using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace TailIndex.Accuracy;

/// <summary>A sample with known conditional quantiles, and covariates uniform on the unit cube.</summary>
/// <param name="Name">For the table.</param>
/// <param name="Quantile">The response that is exceeded at a point with a given chance.</param>
internal sealed record RiskDesign(string Name, Func<double[], double, double> Quantile)
{
    private const int Days = 365;

    public int Axes { get; init; } = 1;

    /// <summary>If above 0, the rows are days, the first covariate is the season, and extremes come in runs.</summary>
    public double Persistence { get; init; }

    /// <summary>The share of the responses that meet a declared cap.</summary>
    public double Capped { get; init; }

    public static RiskDesign[] All { get; } =
    [
        new("Fréchet, γ a sine", (x, p) => Frechet(Sine(x), p)),
        new("Burr, γ a sine", (x, p) => Burr(Sine(x), p)),
        new("Student, γ a sine", (x, p) => Student(Sine(x), p)),
        new("Fréchet, scale × 100", (x, p) => Math.Pow(100, x[0]) * Frechet(0.4, p)),
        new("Burr, both vary", (x, p) => Wave(x) * Burr(Sine(x), p)),
        new("Student, both vary", (x, p) => Wave(x) * Student(Slope(x), p)),
        new("Burr, neither varies", (_, p) => Burr(0.4, p)),
        new("log-normal, a step", (x, p) => (x[0] > 0.5 ? 5 : 1) * Math.Exp(-2 * Slope(x) * Normal.InvCDF(0, 1, p))),
        new("Fréchet, runs", (x, p) => Wave(x) * Frechet(Sine(x), p)) { Persistence = 0.7 },
        new("Burr, runs", (x, p) => Math.Pow(100, x[0]) * Burr(Slope(x), p)) { Persistence = 0.7 },
        new("Student, runs", (x, p) => Wave(x) * Student(Sine(x), p)) { Persistence = 0.7 },
        new("Fréchet, 0.5% capped", (x, p) => Wave(x) * Frechet(0.5, p)) { Capped = 0.005 },
        new("Burr, 1 of 2 axes idle", (x, p) => Wave(x) * Burr(Sine(x), p)) { Axes = 2 },
        new("Fréchet, γ on 2 axes", (x, p) => Frechet(Simulation.Gamma(x), p)) { Axes = 2 },
        new("Fréchet, 3 of 5 axes", (x, p) => Math.Exp(2 * x[1] + Math.Cos(3 * x[2])) * Frechet(Sine(x), p))
        {
            Axes = 5,
        },
    ];

    /// <summary>Forty points, evenly spaced on the first axis and scattered on the others.</summary>
    public double[][] Points()
    {
        var random = new SeededRandom(0);
        return [.. Enumerable.Range(0, 40).Select(i =>
            Enumerable.Range(0, Axes).Select(axis => axis == 0 ? (i + 0.5) / 40 : random.NextUniform()).ToArray())];
    }

    public RiskDraw Draw(int n, ulong seed)
    {
        var random = new SeededRandom(seed);
        var chances = new RunningChances(random, Persistence);
        double[][] x = [.. Enumerable.Range(0, Axes).Select(_ => new double[n])];
        double[] y = new double[n], point = new double[Axes];
        for (int row = 0; row < n; row++)
        {
            for (int axis = 0; axis < Axes; axis++) point[axis] = random.NextUniform();
            if (Persistence > 0) point[0] = (row % Days + 0.5) / Days;
            for (int axis = 0; axis < Axes; axis++) x[axis][row] = point[axis];
            y[row] = Quantile(point, chances.Next());
        }
        double? cap = Capped > 0 ? y.Order().ElementAt((int)((1 - Capped) * n)) : null;
        double[] years = Persistence > 0 ? [.. y.Select((_, row) => (double)(row / Days))] : [];
        return new(x, [.. y.Select(value => Math.Min(value, cap ?? value))], years, cap);
    }

    private static double Sine(double[] x) => Simulation.Gamma(x.AsSpan(0, 1));

    private static double Slope(double[] x) => 0.2 + 0.4 * x[0];

    private static double Wave(double[] x) => Math.Exp(double.CosPi(2 * x[0]));

    private static double Frechet(double gamma, double p) => Simulation.Quantile(Law.Frechet, p, gamma, -1);

    private static double Burr(double gamma, double p) => Simulation.Quantile(Law.Burr, p, gamma, -1);

    /// <summary>
    /// With 1/γ degrees of freedom. The root is sought in log t, where the library's own search fails.
    /// </summary>
    private static double Student(double gamma, double p) => Math.Sign(0.5 - p) * Math.Exp(Brent.FindRoot(
        logT => Math.Log(StudentT.CDF(0, 1, 1 / gamma, -Math.Exp(logT)) / Math.Min(p, 1 - p)), -30, 30));
}

/// <summary>One sample of a design, by column. The time is a year, or empty.</summary>
internal sealed record RiskDraw(double[][] X, double[] Y, double[] Time, double? Cap);
