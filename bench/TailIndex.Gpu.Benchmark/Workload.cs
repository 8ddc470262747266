namespace TailIndex.Gpu.Benchmark;

/// <summary>A job on a million rows. Unless it says otherwise, k is 200 and m about 10,000 and not counted.</summary>
internal sealed record Workload(Sample Sample, EstimateOptions Options, Points Points)
{
    private const int Rows = 1_000_000, Side = 1000;

    private static readonly EstimateOptions Usual = new() { Bandwidth = [0.0564], K = 200, CountWindow = false };
    private static readonly EstimateOptions Counted = Usual with { CountWindow = true };

    public static Dictionary<string, Func<Workload>> All { get; } = new()
    {
        ["grid"] = () => new(Plane(), Usual, Square(Side)),
        ["grid-m"] = () => new(Plane(), Counted, Square(Side)),
        ["wide"] = () => new(Plane(), Usual with { Bandwidth = [0.178] }, Square(Side)),
        ["narrow"] = () => new(Plane(), Usual with { Bandwidth = [0.0126], K = 50 }, Square(Side)),
        ["scattered"] = () => new(Plane(), Usual, new PointList([Uniform(0), Uniform(1)])),
        ["zipf"] = () => new(Plane(), Usual with { Estimators = [Estimator.Hill, Estimator.Zipf] }, Square(Side)),
        ["coarse-m"] = () => new(Plane(), Counted, Square(100)),
        ["sphere-m"] = () => new(
            Sampled(u => double.RadiansToDegrees(Math.Asin(2 * u - 1)), u => 360 * u - 180, Metric.Haversine),
            Counted with { Bandwidth = [1276] },
            new Grid(new GridAxis(-90, 90, 361), new GridAxis(-180, 180, 721))),
    };

    private static Sample Plane() => Sampled(u => u, u => u, Metric.Euclidean);

    private static Sample Sampled(Converter<double, double> first, Converter<double, double> second, Metric metric)
    {
        double[] a = Uniform(2), b = Uniform(3), y = Uniform(4);
        for (int row = 0; row < Rows; row++)
            y[row] = Math.Pow(1 - y[row], -0.45 - 0.25 * double.SinPi(2 * a[row]) * double.CosPi(2 * b[row]));
        return new([Array.ConvertAll(a, first), Array.ConvertAll(b, second)], y, new() { Metric = metric });
    }

    private static Grid Square(int side) => new(new GridAxis(0, 1, side), new GridAxis(0, 1, side));

    /// <summary>Consecutive parts of one stream, since those of neighbouring seeds are correlated.</summary>
    private static double[] Uniform(int part)
    {
        var random = new Random(1);
        double[] all = [.. Enumerable.Range(0, (part + 1) * Rows).Select(_ => random.NextDouble())];
        return all[^Rows..];
    }
}
