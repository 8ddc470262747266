namespace TailIndex.Tests;

public class SketchTests
{
    // Rows lie on both sides of the edge, at distances from it that span what 16 bits and single precision can tell.
    [Theory]
    [InlineData(2, 0, 1)]
    [InlineData(3, 0, 1)]
    [InlineData(2, 1.7e9, 1e4)]
    [InlineData(3, 0, 1e-299)]
    public void A_lone_point_counts_rows_beside_its_edge_exactly(int axes, double origin, double unit)
    {
        for (int seed = 0; seed < 36; seed++)
        {
            var random = new Random(seed);
            var space = new SampleOptions
            {
                Metric = (Metric)(seed % 3),
                Periods = [.. Enumerable.Range(0, axes).Select(_ => seed % 4 == 0 && origin == 0 ? 4 * unit : 0)],
            };
            double[] point = [.. Enumerable.Range(0, axes).Select(_ => origin + unit * random.NextDouble())];
            double nearness = Math.Pow(10, -3 - seed / 3 * 0.4);
            double[][] rows = [.. Enumerable.Range(0, 3000).Select(row =>
            {
                double[] step = [.. point.Select(_ => 2 * random.NextDouble() - 1)];
                double length = space.Metric switch
                {
                    Metric.Euclidean => Math.Sqrt(step.Sum(s => s * s)),
                    Metric.Chebyshev => step.Max(Math.Abs),
                    _ => step.Sum(Math.Abs),
                };
                double radius = row % 30 == 0 ? 1 + nearness * (row % 60 == 0 ? 1 : -1) : 3 * random.NextDouble();
                return point.Zip(step, (t, s) => t + unit * (radius * s / length)).ToArray();
            })];
            double[][] x = [.. point.Select((_, axis) => rows.Select(row => row[axis]).ToArray())];
            double[] y = new Simulation(Law.Pareto, 1).Next(rows.Length, 1).Response;
            var estimator = new TailEstimator(new Sample([.. x], y, space), new() { Bandwidth = [unit], K = 5 });
            Assert.Equal(Reference.WindowRows(x, y, space, point, [unit]).Length, estimator.Estimate(point).M);
        }
    }
}
