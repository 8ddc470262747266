using TailIndex.Kernels;

namespace TailIndex.Tests;

public class NeighborTests
{
    [Fact]
    public void Windows_are_the_smallest_balls_that_hold_M() => Scenario.ForAll(
        120,
        scenario =>
        {
            int n = scenario.Y.Length, neighbors = NeighborsFor(scenario);
            if (n < 2) return;
            Sample sample = scenario.BuildSample();
            bool sphere = scenario.SampleOptions.Metric == Metric.Haversine;
            EstimateOptions options =
                scenario.Options with { Neighbors = neighbors, CountWindow = true, Estimators = [Estimator.Hill] };
            EstimateTable[] tables = [.. new[] { Backend.Scalar, Backend.Auto }.Select(backend =>
                new TailEstimator(sample, options with { Backend = backend }).Estimate(scenario.Points))];
            Assert.Equal(tables[0]["radius"], tables[1]["radius"]);

            EstimateTable table = tables[1];
            for (int i = 0; i < table.Count; i++)
            {
                double[] point = scenario.Point(i), h = sphere ? [1] : scenario.BandwidthAt(i);
                if (Reference.IsInvalid(point, sample.Options.Metric))
                {
                    Assert.Equal((PointStatus.InvalidPoint, double.NaN), (table.Status[i], table["radius"][i]));
                    continue;
                }
                double[] distances = [.. Enumerable.Range(0, n).Select(row =>
                    Reference.Distance(scenario.X, row, sample.Options, point, h))];
                double radius = distances.Order().ElementAt(neighbors - 1);
                // A difference that overflows is beyond every ball.
                if (radius > 1e307) continue;
                // The reference's own rounding puts two names of one place a hair apart, and blurs the antipode.
                double blur = !sphere ? 0 : radius > 20_000 ? 1e-3 : 1e-9;
                Near.Equal(radius, table["radius"][i], Math.Max(blur, 1e-12), $"radius at point {i}");
                double sign = sample.Options.Tail == Tail.Lower ? -1 : 1;
                double[] window = [.. scenario.Y.Where((_, row) => distances[row] <= radius * (1 + 1e-9) + blur)
                    .Select(y => sign * y).OrderDescending()];

                int k = scenario.KAt(i, window.Length);
                Assert.Equal(
                    (i, window.Length, k, Reference.Status(window, k)), (i, table.M[i], table.K[i], table.Status[i]));
                if (table.Status[i] == PointStatus.Ok)
                    Near.Equal(Reference.Estimate(window, Reference.Weights("hill", k, -1)).Gamma, table["hill"][i]);
            }
        },
        mostPoints: 60);

    [Fact]
    public void Every_width_and_every_guess_gives_the_same_bits() => Scenario.ForAll(
        30,
        scenario =>
        {
            Sample sample = scenario.BuildSample();
            int axes = sample.Index.Geometry.Axes, count = 100;
            int neighbors = Math.Min(NeighborsFor(scenario), sample.Count);
            var batch = new Batch(axes) { Count = count };
            for (int axis = 0; axis < axes; axis++)
            {
                double[] column = sample.Index.Covariates[axis];
                batch.Coordinates[axis] =
                    [.. Enumerable.Range(0, count).Select(i => column[i * (axis + 1) % column.Length])];
                batch.Scales[axis][0] = 1 + axis;
            }
            double[] expected = new double[count], actual = new double[count];
            int[] m = new int[count];
            Backend.Scalar.CreateRadiusSearch(sample.Index, neighbors).Run(batch, expected, m, WorkMonitor.None);
            Array.ForEach(batch.Coordinates, Array.Reverse);
            Array.Reverse(expected);
            foreach (CpuBackend backend in CpuBackend.Available)
            {
                backend.CreateRadiusSearch(sample.Index, neighbors).Run(batch, actual, m, WorkMonitor.None);
                Assert.Equal(expected, actual);
            }
        },
        mostRows: 20_000);

    // These grids are fine enough for tiles to share a rim, which a lone point never does.
    [Fact]
    public void Tiles_give_the_bits_of_lone_points() => Scenario.ForAll(
        50,
        scenario =>
        {
            if (scenario.Y.Length < 2) return;
            int axes = scenario.X.Length;
            var grid = new Grid([.. scenario.X.Select((column, axis) =>
            {
                double[] sorted = [.. column.Where(x => Math.Abs(x) < 1e30).DefaultIfEmpty().Order()];
                double from = sorted[sorted.Length / 3];
                return new GridAxis(from, from + (sorted[^1] - from) / 8, axis < axes - 2 ? 1 : 24);
            })]);
            EstimateOptions options = scenario.Options with { Neighbors = NeighborsFor(scenario), CountWindow = true };
            Sample sample = scenario.BuildSample();
            var estimator = new TailEstimator(sample, options);
            EstimateTable table = estimator.Estimate(grid);
            for (int i = 0; i < table.Count; i += 5)
                Tables.AssertSameRow(estimator.Estimate(grid.Slice(i, 1)), 0, table, i);
            foreach (CpuBackend backend in CpuBackend.Available)
            {
                EstimateTable other = new TailEstimator(sample, options with { Backend = backend }).Estimate(grid);
                Assert.Equal(table["radius"], other["radius"]);
                Assert.Equal(table.M, other.M);
            }
        });

    // Seen from afar a tight cluster is one step in the count, which is the worst case for guessing a radius.
    [Theory]
    [InlineData(Metric.Euclidean, 3000)]
    [InlineData(Metric.Manhattan, 9000)]
    public void Large_windows_among_tight_clusters_have_the_exact_radius(Metric metric, int neighbors)
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 3).Next(30_000, 2);
        foreach (double[] column in x)
            column.Select((value, row) => column[row % 5] + value * Math.Pow(0.1, row % 5)).ToArray().CopyTo(column, 0);
        var options = new SampleOptions { Metric = metric };
        var grid = new Grid(new(-1, 2, 5), new(-1, 2, 200));
        EstimateTable table =
            new TailEstimator(new([.. x], y, options), new() { Neighbors = neighbors, K = 10 }).Estimate(grid);
        for (int i = 0; i < table.Count; i += 19)
        {
            double[] point = [grid.Axes[0][i / 200], grid.Axes[1][i % 200]];
            double[] distances = [.. y.Select((_, row) => Reference.Distance(x, row, options, point, [1]))];
            Near.Equal(distances.Order().ElementAt(neighbors - 1), table["radius"][i], 1e-14);
        }
    }

    // A power of two changes no digit, so the windows must be the same and the radii exactly in proportion.
    [Theory]
    [InlineData(532)]
    [InlineData(-565)]
    [InlineData(850)]
    [InlineData(-900)]
    public void The_size_of_the_covariates_changes_no_window(int exponent) => Scenario.ForAll(
        25,
        scenario =>
        {
            bool hasFillValues = scenario.X.Any(column => column.Any(x => Math.Abs(x) > 1e30));
            if (scenario.Y.Length < 2 || scenario.SampleOptions.Metric == Metric.Haversine || hasFillValues) return;
            EstimateOptions options = scenario.Options with { Neighbors = NeighborsFor(scenario), CountWindow = true };
            EstimateTable expected = In(0), actual = In(exponent);
            Assert.Equal(Scale(expected["radius"].ToArray(), exponent), actual["radius"]);
            Assert.Equal(expected.M, actual.M);
            Assert.Equal(expected["threshold"], actual["threshold"]);

            EstimateTable In(int power)
            {
                SampleOptions space =
                    scenario.SampleOptions with { Periods = Scale(scenario.SampleOptions.Periods, power) };
                var sample = new Sample([.. scenario.X.Select(column => Scale(column, power))], scenario.Y, space);
                return new TailEstimator(sample, options)
                    .Estimate(new PointList([.. scenario.Coordinates.Select(column => Scale(column, power))]));
            }
        },
        mostPoints: 60);

    [Theory]
    [InlineData(Metric.Euclidean, 5, 6, 1)]
    [InlineData(Metric.Manhattan, 5, 6, 1)]
    [InlineData(Metric.Euclidean, 1e160, 3e160, 2e160)]
    [InlineData(Metric.Euclidean, 1e-170, 0, 1e-170)]
    [InlineData(Metric.Haversine, 0, 1e-170, 1e-170 * Math.PI / 180 * 6371.0088)]
    public void A_sample_at_one_place_is_one_window(Metric metric, double place, double point, double radius)
    {
        double[] y = new Simulation(Law.Pareto, 1).Next(200, 1).Response;
        var sample = new Sample([Array.ConvertAll(y, _ => place), new double[200]], y, new() { Metric = metric });
        var estimator = new TailEstimator(sample, new() { Neighbors = 10, K = 5 });
        double[] values = new double[estimator.Columns.Count];
        Assert.Equal(200, estimator.Estimate([point, 0], values).M);
        Near.Equal(1, values[^1] / radius, 1e-14);
    }

    [Fact]
    public void A_station_comes_whole_even_at_radius_zero()
    {
        double[] x = [.. Enumerable.Range(0, 3000).Select(row => (double)(row % 3 * (row % 3)))];
        var sample = new Sample([x], new Simulation(Law.Pareto, 1).Next(3000, 1).Response);
        EstimateTable table = new TailEstimator(sample, new() { Neighbors = 300, K = 50 })
            .Estimate(new PointList([new double[] { 0, 0.5, 0.75, 4, 100 }]));
        Assert.Equal([0, 0.5, 0.25, 0, 96], table["radius"].ToArray());
        Assert.Equal([1000, 2000, 1000, 1000, 1000], table.M.ToArray());
        Assert.Equal(table["hill"][3], table["hill"][4]);
    }

    [Fact]
    public void The_radius_as_a_bandwidth_gives_the_same_window_on_a_slice_of_a_huge_grid()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 2).Next(5000, 2);
        var sample = new Sample([.. x], y);
        Points slice = new Grid(new(0, 1, 1_000_000), new(0, 1, 1_000_000)).Slice(500_000_999_900, 200);
        var estimator = new TailEstimator(sample, new() { Neighbors = 400, Bandwidth = [1, 3], K = 40 });
        EstimateTable table = estimator.Estimate(slice);
        double[] first = new double[200], second = new double[200], values = new double[estimator.Columns.Count];
        slice.CopyCoordinates(0, first);
        slice.CopyCoordinates(1, second);
        for (int i = 0; i < 200; i += 33)
        {
            double radius = table["radius"][i];
            PointEstimate plain = new TailEstimator(sample, new() { Bandwidth = [radius, 3 * radius], K = 40 })
                .Estimate([first[i], second[i]]);
            Assert.Equal((400, table["hill"][i]), (plain.M, plain.Gamma));
            Assert.Equal(plain, estimator.Estimate([first[i], second[i]], values));
            Assert.Equal(radius, values[^1]);
        }
    }

    [Theory]
    [InlineData(1, "at least 2")]
    [InlineData(4, "the sample has 3 rows")]
    public void An_impossible_number_is_refused(int neighbors, string cause)
    {
        var sample = new Sample([new double[] { 1, 2, 3 }], [1, 2, 3]);
        var error =
            Assert.Throws<ArgumentException>(() => new TailEstimator(sample, new() { Neighbors = neighbors, K = 1 }));
        Assert.Contains(cause, error.Message);
    }

    private static double[] Scale(IEnumerable<double> values, int exponent) =>
        [.. values.Select(value => Math.ScaleB(value, exponent))];

    private static int NeighborsFor(Scenario scenario)
    {
        int n = scenario.Y.Length;
        int[] choices = [2, 30, n / 10, n / 10, n / 2, n];
        long draw = n + scenario.Points.Count + (scenario.Options.K ?? 0);
        return Math.Clamp(choices[draw % choices.Length], 2, Math.Max(n, 2));
    }
}
