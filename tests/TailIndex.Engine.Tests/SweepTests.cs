using TailIndex.Kernels;

namespace TailIndex.Tests;

/// <summary>
/// Fine grids, whose windows are counted by rows or by cells, against lists of the same points and brute force.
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

    [Fact]
    public void Dense_flat_grids_count_exactly()
    {
        for (int seed = 0; seed < 36; seed++)
        {
            // Either axis may be far from 0, and the first may descend and have a step of its own.
            var random = new Random(seed);
            double step = Pick(random, 0.1, 0.25, 7), origin = Pick(random, 0, -33 * step, 1e7 * step);
            (int rows, double reach, int side) = (seed % 6) switch
            {
                0 => (150_000, 5, 16),
                1 => (30_000, 5, 20),
                2 => (3000, 25, 150),
                _ => (10_000, Pick(random, 5, 12.3, 25), Pick(random, 40, 70)),
            };
            var grid = new Grid(
                Axis(origin, Pick(random, 1, -1, 0.6) * step, Pick(random, 20, 33)), Axis(origin, step, side));
            double[][] x = DenseRows(random, grid, reach, rows);
            bool onEdge = seed % 4 == 0;
            double h = onEdge ? reach * step / (1 + 1e-9) : reach * step;
            AssertCounts(x, new() { Metric = (Metric)(seed / 6 % 3) }, h, grid, !onEdge && Math.Abs(origin) < 1e3);
        }
    }

    [Fact]
    public void Dense_grids_on_the_sphere_count_exactly()
    {
        for (int seed = 0; seed < 24; seed++)
        {
            // From some metres to the whole globe, across the equator and the date line, and close to a pole.
            var random = new Random(seed);
            double step = Pick(random, 1e-4, 0.01, 0.25, 1, 2.5), west = Pick(random, -180, 0, 170, -725.5);
            double south = Pick(random, -80, -6.1 * step, 45 - 8 * step, 90 - 26 * step);
            GridAxis rows = Axis(south, step, 16);
            var grid = new Grid(
                seed % 3 == 0 ? new(rows.To, rows.From, rows.Count) : rows, Axis(west, step, Pick(random, 60, 145)));
            double reach = Pick(random, 3, 5, 7.3);
            double[][] x = DenseRows(random, grid, reach + 2, 20_000);
            x[0] = Array.ConvertAll(x[0], latitude => Math.Clamp(latitude, -90, 90));
            double h = reach * step * Math.PI / 180 * 6371.0088;
            bool onEdge = seed % 2 == 0 || step < 0.01;
            AssertCounts(x, new() { Metric = Metric.Haversine }, onEdge ? h / (1 + 1e-9) : h * 1.0001, grid, !onEdge);
        }
    }

    [Fact]
    public void Cells_count_a_crowded_row_past_sixteen_bits()
    {
        var random = new Random(1);
        double[][] x = [.. Enumerable.Range(0, 2).Select(axis =>
            Enumerable.Range(0, 200_000).Select(_ => 8 + random.NextDouble() * (1 + 3 * axis)).ToArray())];
        AssertCounts(x, new(), 6, new Grid(Axis(0, 1, 17), Axis(0, 1, 20)), byBruteForce: true);
    }

    /// <summary>Rows in and around a grid: anywhere, on its lattice, and many at one place.</summary>
    private static double[][] Rows(Random random, Grid grid, double step) => [.. grid.Axes.Select(axis =>
        Enumerable.Range(0, 1500).Select(row => axis.From + step * (
            row < 300 ? 3
            : row < 900 ? random.Next(-15, axis.Count + 15)
            : random.NextDouble() * (axis.Count + 30) - 15)).ToArray())];

    /// <summary>The same, and a crowd in one cell, up to some steps beyond the grid.</summary>
    private static double[][] DenseRows(Random random, Grid grid, double beyond, int rows) =>
        [.. grid.Axes.Select(axis => Enumerable.Range(0, rows).Select(row =>
            axis.From + (axis.To - axis.From) / (axis.Count - 1) * (
                row < 300 ? 3
                : row < 600 ? 7.5 + 1e-3 * random.NextDouble()
                : row < 1500 ? random.Next(-15, axis.Count + 15)
                : random.NextDouble() * (axis.Count + 2 * beyond) - beyond)).ToArray())];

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
        for (int i = 0; i < grid.Count && byBruteForce; i += 41 + y.Length / 1000)
        {
            double[] point = [.. points.Select(column => column[i])];
            if (!Reference.IsInvalid(point, space.Metric))
                Assert.Equal(Reference.WindowRows(x, y, space, point, [h]).Length, expected.M[i]);
        }
    }

    private static GridAxis Axis(double from, double step, int count) => new(from, from + (count - 1) * step, count);

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];
}
