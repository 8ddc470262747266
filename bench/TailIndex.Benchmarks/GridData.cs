namespace TailIndex.Benchmarks;

/// <summary>The data of the <c>grid</c> workload.</summary>
internal static class GridData
{
    public const double H = 0.0564;
    public const int K = 200;

    public static (double[][] Covariates, double[] Response) Columns { get; } =
        new Simulation(Law.Pareto, seed: 2008).Next(rows: 1_000_000, dimensions: 2);

    public static Sample Sample { get; } = new([.. Columns.Covariates], Columns.Response);
}
