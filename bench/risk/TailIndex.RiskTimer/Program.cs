using System.Diagnostics;
using TailIndex;

// Times a risk model's fit against the index of the same rows, and its prediction against a single-point estimate.
// Everything runs on one thread, and a time is the best of a few passes.
const int Calls = 20_000;
(int Rows, int Axes)[] cases =
    [(20_000, 1), (1_000_000, 1), (250_000, 2), (1_000_000, 2), (4_000_000, 2), (1_000_000, 5)];

// By the number of covariates: the radius that holds a hundredth of the rows.
Dictionary<int, double> bandwidths = new() { [1] = 0.005, [2] = 0.0564, [5] = 0.32 };

Console.WriteLine("| rows | covariates | index, s | fit, s | fit / index | estimate, µs | predict, µs | bytes |");
Console.WriteLine("|--:|--:|--:|--:|--:|--:|--:|--:|");
foreach ((int rows, int axes) in cases)
{
    var random = new Random(1);
    double[][] x = [.. Enumerable.Range(0, axes).Select(_ => Uniform(random, rows))];
    double[] y = [.. Uniform(random, rows).Select((u, row) => Math.Pow(1 - u, -Gamma(x, row)))];
    (double index, Sample sample) = Best(4, () => new Sample([.. x], y));

    RiskMeasure[] measures = [RiskMeasure.Quantile(0.0001)];
    (double fit, RiskModel model) =
        Best(2, () => RiskModel.Fit(sample, new RiskOptions { Measures = measures, Threads = 1 }));

    // The cheapest single estimate: Hill's alone, with no measure and the window not counted.
    var hill = new EstimateOptions { Bandwidth = [bandwidths[axes]], K = Math.Min(200, rows / 400) };
    var estimator = new TailEstimator(sample, hill with { CountWindow = false });
    double[][] points = [.. Uniform(random, Calls * axes).Chunk(axes)];
    double[] values = new double[model.Columns.Count];
    (double estimate, _) = Best(7, () => AtAll(points, point => estimator.Estimate(point)));
    (double predict, long bytes) = Best(7, () => AtAll(points, point => model.Predict(point, values)));
    Console.WriteLine($"| {rows:N0} | {axes} | {index:G3} | {fit:G3} | {fit / index:F1} | " +
        $"{1e6 * estimate / Calls:F2} | {1e6 * predict / Calls:F2} | {(double)bytes / Calls} |");
}

static double[] Uniform(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];

static double Gamma(double[][] x, int row) =>
    0.45 + 0.25 * double.SinPi(2 * x[0][row]) * (x.Length > 1 ? double.CosPi(2 * x[1][row]) : 1);

// Returns the bytes that the calls allocate.
static long AtAll(double[][] points, Action<double[]> call)
{
    long before = GC.GetAllocatedBytesForCurrentThread();
    foreach (double[] point in points) call(point);
    return GC.GetAllocatedBytesForCurrentThread() - before;
}

static (double Seconds, T Result) Best<T>(int passes, Func<T> work)
{
    for (double best = double.PositiveInfinity; ;)
    {
        GC.Collect();
        long start = Stopwatch.GetTimestamp();
        T result = work();
        best = Math.Min(best, Stopwatch.GetElapsedTime(start).TotalSeconds);
        if (--passes == 0) return (best, result);
    }
}
