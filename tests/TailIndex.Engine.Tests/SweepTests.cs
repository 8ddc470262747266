using TailIndex.Kernels;

namespace TailIndex.Tests;

/// <summary>
/// Fine grids, whose windows are counted by sweeping rows, against lists of the same points and brute force.
/// </summary>
public class SweepTests
{
    [Fact]
    public void Grids_on_the_sphere_count_exactly()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            // From a few metres to the whole globe, over poles, the date line and more than one turn.
            var random = new Random(seed);
            double step = Pick(random, 1e-5, 0.01, 0.25, 1, 2.5), west = Pick(random, -180, 0, 170, -725.5);
            double south = Pick(random, -90, -6 * step, 45, 90 - 20 * step, 90 - 6 * step);
            var grid = new Grid(Axis(south, step, 12), Axis(west, step, Pick(random, 40, 145, 200)));
            double[][] x = Rows(random, grid, step);
            x[0] = Array.ConvertAll(x[0], latitude => Math.Clamp(latitude, -90, 90));

            // The slack is taken off again, so that rows of the lattice lie within rounding of the edge.
            double h = Pick(random, 3, 5, 12.3) * step * Math.PI / 180 * 6371.0088;
            bool onEdge = seed % 2 == 0 || step < 0.01;
            AssertCounts(x, new() { Metric = Metric.Haversine }, onEdge ? h / (1 + 1e-9) : h * 1.0001, grid, !onEdge);
        }
    }

    [Fact]
    public void Flat_and_periodic_grids_count_exactly()
    {
        for (int seed = 0; seed < 90; seed++)
        {
            var random = new Random(seed);
            double step = Pick(random, 0.1, 0.25, 7), origin = Pick(random, 0, -33 * step, 1e4 * step);
            int axes = 1 + seed % 3;
            var grid = new Grid([.. Enumerable.Range(1, axes).Select(axis =>
                Axis(origin, step, axis == axes ? Pick(random, 30, 61, 100) : 6))]);
            var space = new SampleOptions
            {
                Metric = (Metric)random.Next(3),
                Periods = [.. grid.Axes.Select(_ => Pick(random, 0, 0, 60, 27.7) * step)],
            };
            double h = Pick(random, 2, 5, 12.3) * step;
            bool onEdge = seed % 2 == 0;
            AssertCounts(Rows(random, grid, step), space, onEdge ? h / (1 + 1e-9) : h, grid, !onEdge);
        }
    }

    /// <summary>Rows in and around a grid: anywhere, on its lattice, and many at one place.</summary>
    private static double[][] Rows(Random random, Grid grid, double step) => [.. grid.Axes.Select(axis =>
        Enumerable.Range(0, 1500).Select(row => axis.From + step * (
            row < 300 ? 3
            : row < 900 ? random.Next(-15, axis.Count + 15)
            : random.NextDouble() * (axis.Count + 30) - 15)).ToArray())];

    private static void AssertCounts(double[][] x, SampleOptions space, double h, Grid grid, bool byBruteForce)
    {
        double[] y = new Simulation(Law.Pareto, 1).Next(x[0].Length, 1).Response;
        var sample = new Sample([.. x], y, space);
        double[][] points = [.. x.Select(_ => new double[grid.Count])];
        for (int axis = 0; axis < x.Length; axis++) grid.CopyCoordinates(axis, points[axis]);

        var options = new EstimateOptions { Bandwidth = [h], K = 5, Threads = 1 };
        EstimateTable expected = new TailEstimator(sample, options).Estimate(new PointList([.. points]));
        foreach (CpuBackend backend in CpuBackend.Available)
            Tables.AssertSame(expected, new TailEstimator(sample, options with { Backend = backend }).Estimate(grid));
        for (int i = 0; i < grid.Count && byBruteForce; i += 41)
        {
            double[] point = [.. points.Select(column => column[i])];
            if (!Reference.IsInvalid(point, space.Metric))
                Assert.Equal(Reference.WindowRows(x, y, space, point, [h]).Length, expected.M[i]);
        }
    }

    private static GridAxis Axis(double from, double step, int count) => new(from, from + (count - 1) * step, count);

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
