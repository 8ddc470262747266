using MathNet.Numerics.Distributions;

namespace TailIndex.Tests.Risk;

/// <summary>A sample drawn from a known quantile function, with covariates uniform on the unit cube.</summary>
internal sealed record RiskCase(double[][] X, double[] Y, Func<double[], double, double> Truth)
{
    public SampleOptions Options { get; init; } = new();

    public double[] Time { get; init; } = [];

    /// <summary>
    /// Fréchet, with a tail index from 0.2 to 0.5 and a scale that grows tenfold along the first axis.
    /// </summary>
    public static double Usual(double[] x, double p) =>
        Math.Pow(10, x[0]) * Simulation.Quantile(Law.Frechet, p, 0.2 + 0.3 * x[0], -1);

    public static double Gaussian(double p) => -Normal.InvCDF(0, 1, p);

    /// <param name="n">The number of rows.</param>
    /// <param name="truth">The response that is exceeded with a given chance at a point.</param>
    /// <param name="axes">The number of covariates.</param>
    /// <param name="seed">Of the draw.</param>
    /// <param name="persistence">If above 0, extremes come in runs and the rows have times.</param>
    public static RiskCase Draw(
        int n, Func<double[], double, double>? truth = null, int axes = 1, ulong seed = 1, double persistence = 0)
    {
        truth ??= Usual;
        var random = new SeededRandom(seed);
        var chances = new RunningChances(random, persistence);
        double[][] x =
            [.. Enumerable.Range(0, axes).Select(_ => new double[n].Select(_ => random.NextUniform()).ToArray())];
        double[] y = [.. Enumerable.Range(0, n).Select(row => truth([.. x.Select(axis => axis[row])], chances.Next()))];
        return new(x, y, truth) { Time = persistence > 0 ? [.. y.Select((_, row) => (double)row)] : [] };
    }

    public static double[] At(RiskModel model, params double[] point)
    {
        double[] values = new double[model.Columns.Count];
        Assert.NotEqual(PointStatus.InvalidPoint, model.Predict(point, values));
        return values;
    }

    /// <summary>Every column at the default points.</summary>
    public static double[] All(RiskModel model)
    {
        EstimateTable table = model.Predict();
        return [.. model.Columns.SelectMany(column => table[column].ToArray())];
    }

    public Sample Sample() => new([.. X], Y, Options);

    public RiskModel Fit(params double[] chances) =>
        Fit(new RiskOptions { Measures = [.. chances.Select(p => RiskMeasure.Quantile(p))] });

    public RiskModel Fit(RiskOptions options) =>
        RiskModel.Fit(Sample(), options with { Time = Time, Threads = options.Threads ?? 1 });

    /// <summary>
    /// The root mean square of log(quantile/truth) at the places of some rows, for the first measure.
    /// </summary>
    public double LogError(RiskModel model, double p) => Error(model, p, (got, want) => Math.Log(got / want));

    public double Error(RiskModel model, double p, Func<double, double, double> difference) =>
        Math.Sqrt(Places().Average(x => Math.Pow(difference(At(model, x)[0], Truth(x, p)), 2)));

    public IEnumerable<double[]> Places() =>
        Enumerable.Range(0, Math.Min(Y.Length, 100)).Select(row => X.Select(axis => axis[row]).ToArray());
}
