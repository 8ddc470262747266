using TailIndex.Kernels;

namespace TailIndex.Tests;

/// <summary>Points so close together that their tiles fold, against brute force and against lone points.</summary>
public class FoldingTests
{
    private static readonly Dictionary<string, Func<double, double, double>> Responses = new()
    {
        ["pareto"] = (_, y) => y,
        ["ties"] = (_, y) => Math.Round(y),
        ["capped"] = (x, y) => Math.Min(y, x < 0.5 ? 1.5 : 30),
        ["mostly negative"] = (x, y) => y - 8 * x,
        ["nearly constant"] = (_, y) => 1e9 + y,
        ["nearly one"] = (_, y) => 1 + 1e-10 * y,
        ["one logarithm"] = (_, y) => y > 9 ? 1e300 : Math.BitDecrement(1e300),
        ["steep trend"] = (x, y) => y * Math.Pow(10, 30 * x),
        ["whole range"] = (x, y) => Math.Pow(10, 300 - 620 / y),
    };

    public static TheoryData<string> ResponseNames => [.. Responses.Keys];

    [Theory]
    [MemberData(nameof(ResponseNames))]
    public void Folded_tiles_match_brute_force_and_lone_points(string responses)
    {
        var random = new Random(responses.Length);
        for (int trial = 0; trial < 8; trial++)
        {
            // On the lattice, rows lie on the very edges of windows, and many at each place.
            (double[][] x, double[] y) = new Simulation(Law.Pareto, (ulong)trial).Next(6000, 1 + trial % 4);
            if (trial % 3 == 0) x = [.. x.Select(column => column.Select(v => Math.Round(v * 40) / 40).ToArray())];
            y = [.. y.Select((value, row) => Responses[responses](x[0][row], value))];
            var space = new SampleOptions
            {
                Metric = (Metric)random.Next(3),
                Periods = [.. x.Select(_ => (double)random.Next(2))],
            };
            var options = new EstimateOptions
            {
                Bandwidth = [0.125 * (1 + x.Length)],
                K = trial < 5 ? random.Next(10, 400) : null,
                KFraction = trial < 5 ? null : 0.2,
                Estimators = trial % 2 == 0 ? [Estimator.Hill] : [Estimator.Hill, Estimator.Moment],
            };
            var grid = new Grid([.. x.Select((_, axis) =>
                axis < x.Length - 2 ? new GridAxis(0.5, 0.5, 1) : new GridAxis(0.4, 0.65, 51))]);
            AssertExact(x, y, space, options, trial % 3 == 1 ? AsList(grid) : grid, step: 37);
        }
    }

    // The sums of the second k are too long to be exact, so they are not folded.
    [Theory]
    [InlineData(100_000)]
    [InlineData(LogSums.MostTerms)]
    public void Huge_k_on_huge_logarithms_gives_the_bits_of_a_lone_point(int k)
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(k + k / 8, 1);
        var estimator = new TailEstimator(
            new Sample([.. x], [.. y.Select(value => 1e290 * value)]),
            new() { Bandwidth = [0.47], K = k, Estimators = [Estimator.Hill, Estimator.Moment], Threads = 1 });
        var grid = new Grid(new GridAxis(0.5, 0.501, 32));
        EstimateTable table = estimator.Estimate(grid);
        double[] values = new double[table.Columns.Count], point = [grid.Axes[0][21]];
        estimator.Estimate(point, values);
        Assert.Equal(values, table.Columns.Select(column => table[column][21]));

        double[] window = [.. y.Where((_, row) => Math.Abs(x[0][row] - point[0]) <= 0.47 * (1 + 1e-9))];
        Array.Sort(window);
        Near.Equal(window[^k..].Average(value => Math.Log(value / window[^(k + 1)])), table["hill"][21]);
    }

    [Fact]
    public void A_folded_list_follows_the_rim_and_not_k()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(50_000, 2);
        SampleIndex index = new Sample([.. x], y).Index;
        var batch = new Batch(2) { Count = 2 };
        for (int axis = 0; axis < 2; axis++) (batch.Coordinates[axis], batch.Scales[axis][0]) = ([0.5, 0.502], 1 / 0.3);
        Tile tile = new Tiling(index.Geometry).Start(batch);
        tile.LeastK = tile.LargestK = 5000;

        var top = new CandidateList<Lanes1, double, BallShape<EuclideanNorm, TwoAxes, NotPeriodic>>(
            index, new(index.Tree), null);
        foreach (var list in new[] { top, top.Child })
        {
            list.Reset(tile);
            list.FillAndFold(withSquares: false);
        }
        Assert.InRange(top.Child.Folded, 4800, 5000);
        Assert.InRange(top.Child.Count, 1, 250);
    }

    private static void AssertExact(
        double[][] x, double[] y, SampleOptions space, EstimateOptions options, Points points, int step)
    {
        var sample = new Sample([.. x], y, space);
        TailEstimator[] estimators =
            [.. CpuBackend.Available.Select(backend => new TailEstimator(sample, options with { Backend = backend }))];
        EstimateTable[] tables = [.. estimators.Select(estimator => estimator.Estimate(points))];
        double[][] coordinates = Coordinates(points);
        double[] values = new double[tables[0].Columns.Count];
        for (int i = 0; i < points.Count; i++)
        {
            foreach (EstimateTable table in tables[1..]) Tables.AssertSameRow(tables[0], i, table, i);
            if (i % step != 0) continue;
            double[] point = [.. coordinates.Select(column => column[i])];
            estimators[^1].Estimate(point, values);
            Assert.Equal(values, tables[0].Columns.Select(column => tables[0][column][i]));
            AssertRow(Reference.Window(x, y, space, point, [.. options.Bandwidth]), tables[0], i);
        }
    }

    private static void AssertRow(double[] window, EstimateTable table, int row)
    {
        int k = table.K[row];
        PointStatus status = Reference.Status(window, k);
        Assert.Equal(window.Length, table.M[row]);
        Assert.Equal(status, table.Status[row] == PointStatus.KTooSmall ? PointStatus.Ok : table.Status[row]);
        if (status != PointStatus.TooFewPoints) Assert.Equal(window[k], table["threshold"][row]);
        if (status != PointStatus.Ok) return;

        double[] falls = [.. window[..k].Select(value => Math.Log(window[0]) - Math.Log(value))];
        double fall = falls.Average(), mean = Math.Log(window[0]) - Math.Log(window[k]) - fall;
        Assert.InRange(table["hill"][row] - mean, -1e-16 - 1e-12 * mean, 1e-16 + 1e-12 * mean);
        if (!table.Columns.Contains("moment")) return;
        double variance = falls.Average(value => (value - fall) * (value - fall));
        double moment = variance > 0 ? mean + (1 - mean * mean / variance) / 2 : double.NaN;
        Near.EqualOrUndefined(moment, table["moment"][row], 1e-11);
    }

    private static PointList AsList(Points points) => new([.. Coordinates(points)]);

    private static double[][] Coordinates(Points points)
    {
        double[][] columns = [.. Enumerable.Range(0, points.Dimensions).Select(_ => new double[points.Count])];
        for (int axis = 0; axis < columns.Length; axis++) points.CopyCoordinates(axis, columns[axis]);
        return columns;
    }
}
