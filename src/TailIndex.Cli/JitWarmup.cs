namespace TailIndex.Cli;

/// <summary>
/// Has the runtime compile the kernels on an idle core while a large file is read, by running a toy job of the same
/// shape. Compiling them takes about as long as estimating a million points.
/// </summary>
internal static class JitWarmup
{
    private const long SmallestFile = 1 << 20;

    public static void Start(string path, int covariates, Metric metric, bool periodic)
    {
        if (Environment.ProcessorCount == 1 || !File.Exists(path) || new FileInfo(path).Length < SmallestFile) return;
        new Thread(() => Run(covariates, metric, periodic)) { IsBackground = true }.Start();
    }

    /// <summary>The sample is deep enough for a tree, and the grid fine enough for tiles and a row sweep.</summary>
    internal static EstimateTable Run(int covariates, Metric metric, bool periodic)
    {
        bool sphere = metric == Metric.Haversine;
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 1).Next(rows: 1000, covariates);
        double[] periods = periodic && !sphere ? [.. x.Select(_ => 10.0)] : [];
        var sample = new Sample([.. x], y, new SampleOptions { Metric = metric, Periods = periods });
        var options = new EstimateOptions { Bandwidth = [sphere ? 50 : covariates / 4.0], K = 20, Threads = 1 };
        var grid = new Grid([.. x.Select((_, axis) => new GridAxis(0.3, 0.7, axis < covariates - 2 ? 1 : 40))]);
        return new TailEstimator(sample, options).Estimate(grid);
    }
}
