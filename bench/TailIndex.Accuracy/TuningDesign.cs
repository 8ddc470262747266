using static System.Math;
using static TailIndex.Accuracy.Family;

namespace TailIndex.Accuracy;

/// <summary>A known γ(x) on the unit cube and a way to draw samples from it.</summary>
/// <param name="Shape">The name of γ(x) and the function.</param>
/// <param name="Family">The distribution of the response.</param>
/// <param name="Axes">The number of covariates.</param>
/// <param name="Rows">The size of a sample.</param>
internal sealed record TuningDesign(
    (string Name, Func<double[], double> Gamma) Shape, Family Family, int Axes, int Rows)
{
    private static readonly (string, Func<double[], double>)
        Flat = ("flat", _ => 0.5),
        Line = ("line", x => 0.25 + 0.5 * x[0]),
        Sine = ("sine", x => 0.5 + 0.25 * Sin(Tau * x[0])),
        Bump = ("bump", x => 0.3 + 0.5 * Exp(-Pow((x[0] - 0.5) / 0.07, 2))),
        Step = ("step", x => x[0] < 0.5 ? 0.3 : 0.7),
        Wave = ("wave", x => 0.45 + 0.25 * Sin(Tau * x[0]) * Cos(Tau * x[1])),
        Dome = ("dome", x => 0.3 + 0.5 * Exp(-(Pow(x[0] - 0.5, 2) + Pow(x[1] - 0.5, 2)) / 0.06)),
        Light = ("flat at 0.25", _ => 0.25),
        Heavy = ("heavy bowl", x => 0.8 + 3 * Pow(x[0] - 0.4, 2)),
        Ripple = ("ripple", x => 0.4 + 0.12 * Sin(4 * Tau * x[0])),
        Chirp = ("chirp", x => 0.55 + 0.2 * Sin(14 * x[0] * x[0])),
        Tent = ("tent", x => 0.7 - 0.7 * Abs(x[0] - 0.35)),
        Seasons = ("seasons", x => 0.45 + 0.15 * Cos(Tau * x[0]) + 0.08 * Sin(2 * Tau * x[0])),
        Ridge = ("ridge", x => 0.35 + 0.35 * Exp(-Pow((x[0] - x[1]) / 0.25, 2))),
        Saddle = ("saddle", x => 0.6 + (x[0] - 0.5) * (x[1] - 0.5));

    /// <summary>The kinds of design on which the rule's constants were chosen.</summary>
    public static TuningDesign[] Development { get; } =
    [
        .. from shape in new[] { Flat, Sine, Bump }
           from law in new[] { Pareto, Frechet, Burr(-1), Burr(-0.5), GeneralisedPareto, Student }
           select new TuningDesign(shape, law, 1, 20_000),
        new(Line, Frechet, 1, 5000),
        new(Step, Burr(-1), 1, 20_000),
        new(Sine, ShiftedPareto, 1, 20_000),
        new(Sine, Spliced, 1, 20_000),
        new(Flat, Frechet, 1, 20_000) { Decades = 2 },
        new(Sine, Burr(-1), 1, 20_000) { Decades = 3 },
        new(Wave, Pareto, 2, 20_000),
        new(Wave, Student, 2, 30_000),
        new(Dome, Burr(-1), 2, 20_000),
        new(Dome, GeneralisedPareto, 2, 20_000),
        new(Sine, Frechet, 2, 20_000),
        new(Wave, Frechet, 2, 20_000) { Decades = 2 },
        new(Sine, Frechet, 1, 14_600) { Persistence = 0.7 },
        new(Sine, Frechet, 2, 14_600) { Persistence = 0.7 },
        new(Tent, Frechet, 1, 25_000) { Persistence = 0.85 },
    ];

    /// <summary>
    /// Other shapes, laws, sizes and covariates. They are for confirming the rule, never for tuning it.
    /// </summary>
    public static TuningDesign[] HeldOut { get; } =
    [
        new(Light, InverseGamma, 1, 8000),
        new(Light, Burr(-1.5), 1, 3000),
        new(Heavy, GeneralisedPareto, 1, 10_000),
        new(Heavy, LogGamma, 1, 40_000),
        new(Ripple, Burr(-0.75), 1, 100_000),
        new(Ripple, NoisyPareto, 1, 30_000),
        new(Chirp, InverseGamma, 1, 15_000),
        new(Chirp, Frechet.Rounded(), 1, 50_000),
        new(Tent, Student, 1, 1000),
        new(Tent, Frechet, 1, 300),
        new(Tent, GeneralisedPareto.MostlyZero(), 1, 40_000),
        new(Tent, Burr(-2), 1, 10_000) { Covariates = ("skewed", u => u * u * u) },
        new(Chirp, Student, 1, 25_000) { Covariates = ("21 stations", u => Floor(21 * u) / 20) },
        new(Heavy, NoisyPareto, 1, 12_000) { Decades = 4 },
        new(Seasons, Frechet, 1, 18_250) { Persistence = 0.8 },
        new(Ridge, InverseGamma, 2, 40_000),
        new(Ridge, Burr(-1.5), 2, 4000) { Unit = 1000 },
        new(Saddle, Frechet, 2, 15_000) { Decades = 1 },
        new(Saddle, LogGamma, 2, 10_000),
        new(Ripple, Burr(-2), 2, 30_000) { Unit = 0.001 },
        new(Ridge, Frechet, 3, 25_000),
    ];

    /// <summary>The scale of the response grows by this many powers of ten along the first axis.</summary>
    public double Decades { get; init; }

    /// <summary>The last covariate is recorded multiplied by this.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>
    /// If positive, the rows are days, with the periodic season and then the time as covariates, and Fréchet
    /// extremes come in runs: Z(i) = max(φ·Z(i−1), (1−φ)·E(i)), with this φ.
    /// </summary>
    public double Persistence { get; init; }

    /// <summary>Turns uniform numbers into covariates.</summary>
    public (string Name, Func<double, double> From) Covariates { get; init; } = ("", u => u);

    /// <summary>The period of each axis, or 0.</summary>
    public double[] Periods => [Persistence > 0 ? 1 : 0, .. new double[Axes - 1]];

    public string Name => Shape.Name + (Decades > 0 ? $", scale ×{Pow(10, Decades)}" : "")
        + (Unit != 1 ? $", units 1:{Unit}" : "") + (Covariates.Name != "" ? $", {Covariates.Name}" : "")
        + (Persistence > 0 ? $", runs with φ = {Persistence}" : "");

    /// <summary>From the unit cube to the units of the sample.</summary>
    public double[] InUnits(double[] x) => [.. x[..^1], x[^1] * Unit];

    /// <summary>Columns in the units of the sample, from rows on the unit cube.</summary>
    public ReadOnlyMemory<double>[] Columns(double[][] rows) =>
        [.. Enumerable.Range(0, Axes)
            .Select(axis => (ReadOnlyMemory<double>)rows.Select(x => InUnits(x)[axis]).ToArray())];

    public (ReadOnlyMemory<double>[] X, double[] Y) Draw(int seed)
    {
        var random = new Random(seed);
        if (Persistence > 0) return DrawDays(random);
        double[][] x = [.. Enumerable.Range(0, Rows).Select(_ =>
            Enumerable.Range(0, Axes).Select(_ => Covariates.From(random.NextDouble())).ToArray())];
        double[] y = [.. x.Select(row => Family.Draw(random, Shape.Gamma(row)) * Pow(10, Decades * row[0]))];
        return (Columns(x), y);
    }

    private (ReadOnlyMemory<double>[] X, double[] Y) DrawDays(Random random)
    {
        double[][] x =
            [.. Enumerable.Range(0, Rows).Select(day => new[] { day % 365 / 365.0, (double)day / Rows }[..Axes])];
        double z = Frechet.Draw(random, 1);
        double Next() => z = Max(Persistence * z, (1 - Persistence) * Frechet.Draw(random, 1));
        return (Columns(x), [.. x.Select(row => Pow(Next(), Shape.Gamma(row)))]);
    }
}
