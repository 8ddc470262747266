using System.Runtime.CompilerServices;

namespace TailIndex.Cli;

/// <summary>
/// Has the runtime compile the engine on an idle core while a large file is read, by running a toy job of the same
/// kind. Compiling it takes longer than estimating a million points.
/// </summary>
internal static class JitWarmup
{
    private const long SmallestFile = 1 << 20;

    /// <summary>A library's methods are optimised after many calls, and counting starts only after a pause.</summary>
    private const int Rounds = 3, PauseMilliseconds = 15;

    /// <param name="path">The file.</param>
    /// <param name="covariates">Their number.</param>
    /// <param name="metric">The metric.</param>
    /// <param name="periodic">Whether an axis may be periodic.</param>
    /// <param name="flags">The words of the command line. A wrong guess from them costs nothing.</param>
    public static void Start(string path, int covariates, Metric metric, bool periodic, ParseResult flags)
    {
        if (!RuntimeFeature.IsDynamicCodeCompiled) return;
        if (Environment.ProcessorCount == 1 || !File.Exists(path) || new FileInfo(path).Length < SmallestFile) return;
        string[] words = [.. flags.Tokens.SelectMany(token => token.Value.Split(','))];
        new Thread(() => Run(covariates, metric, periodic, words)) { IsBackground = true }.Start();
    }

    /// <summary>
    /// The sample is deep enough for a tree and, over two covariates, dense enough to count by cells. The grid is fine
    /// enough to fold and to sweep.
    /// </summary>
    internal static EstimateTable Run(int covariates, Metric metric, bool periodic, string[] words)
    {
        bool sphere = metric == Metric.Haversine;
        int rows = covariates == 2 ? 25_000 : 2000;
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 1).Next(rows, covariates);
        double[] periods = periodic && !sphere ? [.. x.Select(_ => 10.0)] : [];
        var sample = new Sample([.. x], y, new SampleOptions { Metric = metric, Periods = periods });
        var grid = new Grid([.. x.Select((_, axis) => new GridAxis(0, 0.7, axis < covariates - 2 ? 1 : 64))]);

        EstimateOptions options = OptionsLike(words, sphere ? 30 : covariates / 6.0, y);
        var estimator = new TailEstimator(sample, options);
        EstimateTable table = estimator.Estimate(grid);
        for (int round = 1; round < Rounds && options.Measures.Count > 0; round++)
        {
            Thread.Sleep(PauseMilliseconds);
            estimator.Estimate(grid, table);
        }
        return table;
    }

    private static EstimateOptions OptionsLike(string[] words, double h, double[] y)
    {
        bool Has(params string[] any) => any.Intersect(words, StringComparer.OrdinalIgnoreCase).Any();
        Estimator[] named = [.. Estimator.Known.Where(estimator => Has(estimator.Name))];
        bool hasMeasure = Has("--p", "--return-period", "--shortfall", "--exceedance");
        return new()
        {
            Bandwidth = [h],
            Neighbors = Has("--neighbors") ? 400 : null,
            K = Has("--k") ? 40 : null,
            KFraction = Has("--k") ? null : 0.1,
            CountWindow = !Has("--no-count"),
            Estimators = named.Length > 0 ? named : [Estimator.Hill],
            Measures = hasMeasure ? [RiskMeasure.Quantile(0.001)] : [],
            Time = Has("--time") ? y.Select((_, row) => (double)row).ToArray() : default,
            Threads = 1,
        };
    }
}
