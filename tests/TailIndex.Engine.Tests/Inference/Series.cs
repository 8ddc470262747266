namespace TailIndex.Tests;

/// <summary>Samples that are one window, and what is estimated from them.</summary>
internal static class Series
{
    public static double[] Independent(int m, ulong seed, Func<double, double> quantile)
    {
        var random = new SeededRandom(seed);
        return [.. Enumerable.Range(0, m).Select(_ => quantile(random.NextUniform()))];
    }

    public static double[] Pareto(int m, ulong seed, double gamma = 0.5) =>
        Independent(m, seed, p => Math.Pow(p, -gamma));

    /// <summary>X(i) = max(φ·X(i−1), (1−φ)·E(i)) with E unit Fréchet, as X is. So γ = 1.</summary>
    public static double[] MaxAutoregressive(int m, ulong seed, double phi)
    {
        double[] x = Independent(m, seed, p => -1 / Math.Log(p));
        for (int i = 1; i < m; i++) x[i] = Math.Max(phi * x[i - 1], (1 - phi) * x[i]);
        return x;
    }

    public static double[] Clock(int m) => [.. Enumerable.Range(0, m).Select(i => (double)i)];

    public static EstimateTable Estimate(double[] y, EstimateOptions options, Tail tail = Tail.Upper) =>
        new TailEstimator(new([new double[y.Length]], y, new() { Tail = tail }), options with { Bandwidth = [1] })
            .Estimate(new Grid(new GridAxis(0, 0, 1)));

    public static Bounded Cell(this EstimateTable table, string column, int row = 0) =>
        new(table[column][row], table[column + "_lo"][row], table[column + "_hi"][row]);

    public static bool Holds(this Bounded interval, double truth) => interval.Lower <= truth && truth <= interval.Upper;
}
