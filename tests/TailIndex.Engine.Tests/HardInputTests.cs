using TailIndex.Kernels;

namespace TailIndex.Tests;

/// <summary>Inputs that break naive trees, sorts and ball tests.</summary>
public class HardInputTests
{
    private const int N = 100_000;

    private static readonly Dictionary<string, Func<int, (double X1, double X2, double Y)>> Designs = new()
    {
        ["identical covariates"] = i => (1, 1, Noise(i)),
        ["one stray"] = i => (i == N / 2 ? 1.5 : 1, 1, Noise(i)),
        ["strays on top"] = i => (i < 10 ? i : 1, 1, N - i),
        ["constant axis"] = i => (1, Noise(i) % 3, Noise(i + N)),
        ["sorted"] = i => (i * 1e-4, i * 1e-4, i),
        ["organ pipe"] = i => (Math.Min(i, N - i) * 1e-4, i % 2, -i + N),
        ["fill values"] = i => (i % 7 == 0 ? 9.97e36 : Noise(i) % 3, i % 11 == 0 ? -double.MaxValue : 1, Noise(i + N)),
        ["geometric"] = i => (Math.Pow(2, i % 2000 - 1000), 1, Noise(i)),
        ["equal responses"] = i => (Noise(i) % 3, Noise(i + N) % 3, 7),
    };

    public static TheoryData<string> DesignNames => [.. Designs.Keys];

    [Theory]
    [MemberData(nameof(DesignNames))]
    public void The_tree_stays_shallow_and_the_answers_right(string design)
    {
        var rows = Enumerable.Range(0, N).Select(Designs[design]).ToArray();
        double[][] x = [[.. rows.Select(row => row.X1)], [.. rows.Select(row => row.X2)]];
        double[] y = [.. rows.Select(row => row.Y)];
        var sample = new Sample([.. x], y);

        // The build's work is the sum of its nodes' sizes: n times the mean depth.
        long work = 0;
        foreach (TreeNode node in sample.Index.Tree.Nodes.Span) work += node.Size;
        Assert.InRange(work, N, N * 16);

        double[] window = Reference.Window(x, y, sample.Options, [1, 1], [0.6]);
        PointEstimate estimate = new TailEstimator(sample, new() { Bandwidth = [0.6], K = 50 }).Estimate([1, 1]);
        Assert.Equal((Reference.Status(window, 50), window.Length, window[50]),
            (estimate.Status, estimate.M, estimate.Threshold));
    }

    [Fact]
    public void Responses_are_ranked_stably_over_the_whole_range_of_doubles()
    {
        var random = new Random(3);
        double[] special = [0.0, -0.0, double.Epsilon, -double.Epsilon, double.MaxValue, double.MinValue, 1];
        double[] y = [.. Enumerable.Range(0, 50_000).Select(i => (i % 4) switch
        {
            0 => special[random.Next(special.Length)],
            1 => 1 + random.Next(3000) * 2.3e-16,
            2 => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1000, 1000)),
            _ => random.NextDouble(),
        })];
        Assert.Equal(
            Enumerable.Range(0, y.Length).OrderByDescending(row => y[row]), new Ranking(y, negate: false).Rows);
        Assert.Equal(Enumerable.Range(0, y.Length).OrderBy(row => y[row]), new Ranking(y, negate: true).Rows);
    }

    [Fact]
    public void Distinct_responses_with_one_logarithm_are_not_a_tie()
    {
        double[] y = [1e300, Math.BitDecrement(1e300), Math.BitDecrement(1e300)];
        Assert.Equal(Math.Log(y[0]), Math.Log(y[2]));
        var estimator = new TailEstimator(new Sample([new double[3]], y), new() { Bandwidth = [1], K = 2 });
        Assert.Equal(PointStatus.Ok, estimator.Estimate([0]).Status);
        Assert.All(estimator.Estimate(new Grid(new GridAxis(0, 0.1, 50))).Status.ToArray(), s =>
            Assert.Equal(PointStatus.Ok, s));
    }

    [Theory]
    [InlineData(0.4, 0.3, 0.1, 0, 1)]
    [InlineData(0.4000001, 0.3, 0.1, 0, 0)]
    [InlineData(1.7e9 + 0.5, 1.7e9, 0.5, 0, 1)]
    [InlineData(1.7e9 + 0.501, 1.7e9, 0.5, 0, 0)]
    [InlineData(364, 2, 3, 365, 1)]
    [InlineData(-731, 2, 3, 365, 1)]
    [InlineData(363, 2, 3, 365, 0)]
    [InlineData(100, 2, 1000, 365, 1)]
    public void The_ball_is_closed_and_wraps_once(double x, double point, double h, double period, int m)
    {
        var sample = new Sample([new[] { x }], [1], new() { Periods = [period] });
        Assert.Equal(m, new TailEstimator(sample, new() { Bandwidth = [h], K = 1 }).Estimate([point]).M);
    }

    [Fact]
    public void Points_spaced_geometrically_or_all_at_one_place_are_tiled()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(2000, 1);
        var estimator = new TailEstimator(new Sample([.. x], y), new() { Bandwidth = [0.3], K = 20 });
        double[] points = [.. Enumerable.Range(0, 6000).Select(i => i < 2000 ? Math.Pow(2, i - 1000) : 0.5)];
        EstimateTable table = estimator.Estimate(new PointList([points]));
        for (int i = 0; i < points.Length; i++)
        {
            PointEstimate alone = estimator.Estimate([points[i]]);
            Assert.Equal((alone.M, alone.Gamma), (table.M[i], table["hill"][i]));
        }
    }

    [Fact]
    public void Each_stage_of_indexing_can_be_cancelled()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(2000, 1);
        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => ResponseSort.Descending(y, 1, cancelled));
        Assert.Throws<OperationCanceledException>(() => new Ranking(y, negate: false, cancelled));
        Assert.Throws<OperationCanceledException>(() => new PriorityTreeBuilder(x, cancelled).Build());
        Assert.Throws<OperationCanceledException>(() =>
            new SampleIndex(new(Norm.Euclidean, [1]), [x[0]], new Ranking(y, negate: false), cancelled));
    }

    private static double Noise(int i) => 1 / SeededRandom.ToUniform(SeededRandom.Mix((ulong)i + 1));
}
