using TailIndex.Kernels;

namespace TailIndex.Tests;

/// <summary>Every vector width, metric and way in, against brute force and against each other.</summary>
public class ConformanceTests
{
    [Fact]
    public void Every_width_matches_brute_force() => Scenario.ForAll(300, scenario =>
    {
        Sample sample = scenario.BuildSample();
        scenario.AssertMatchesReference([.. CpuBackend.Available.Select(backend =>
            new TailEstimator(sample, scenario.Options with { Backend = backend }).Estimate(scenario.Points))]);
    });

    [Fact]
    public void Deep_trees_and_long_lists_match_brute_force() => Scenario.ForAll(
        16,
        scenario => scenario.AssertMatchesReference(
            new TailEstimator(scenario.BuildSample(), scenario.Options).Estimate(scenario.Points)),
        mostRows: 40_000,
        mostPoints: 100);

    [Fact]
    public void Selections_are_the_windows_largest_rows() => Scenario.ForAll(60, scenario =>
    {
        Sample sample = scenario.BuildSample();
        int[][] expected = [.. Enumerable.Range(0, (int)scenario.Points.Count).Select(i =>
        {
            if (Reference.IsInvalid(scenario.Point(i), sample.Options.Metric)) return [];
            int[] rows = Reference.WindowRows(
                scenario.X, scenario.Y, sample.Options, scenario.Point(i), scenario.BandwidthAt(i));
            return rows.Take(scenario.KAt(i, rows.Length) + 1).ToArray();
        })];
        foreach (CpuBackend backend in CpuBackend.Available)
        {
            int[][] actual = new int[expected.Length][];
            WindowScan.Run(sample, scenario.Options with { Backend = backend }, scenario.Points, () => window =>
                actual[window.Point] =
                    Array.ConvertAll(window.Ranks.ToArray(), rank => sample.Index.Ranking.Rows[rank]));
            for (int i = 0; i < expected.Length; i++) Assert.Equal(expected[i].AsSpan(), actual[i].AsSpan());
            Assert.DoesNotContain(actual, rows => rows is null);
        }
    });

    // The grids here are large enough for every level of tiles and for the row sweep; a point alone takes neither.
    [Fact]
    public void One_point_gives_the_bits_of_a_batch() => Scenario.ForAll(
        60,
        scenario =>
        {
            if (scenario.OwnK.Length + scenario.OwnBandwidth.Length > 0) return;
            Sample sample = scenario.BuildSample();
            foreach (CpuBackend backend in CpuBackend.Available)
            {
                var estimator = new TailEstimator(sample, scenario.Options with { Backend = backend });
                EstimateTable batch = estimator.Estimate(scenario.Points);
                double[] values = new double[estimator.Columns.Count];
                for (int i = 0; i < batch.Count; i += 1 + batch.Count / 700)
                {
                    PointEstimate one = estimator.Estimate(scenario.Point(i), values);
                    Assert.Equal((i, batch.Status[i], batch.M[i], batch.K[i]), (i, one.Status, one.M, one.K));
                    Assert.Equal([.. batch.Columns.Select(column => batch[column][i])], values.AsSpan());
                    Assert.Equal(
                        values[..5].AsSpan(), [one.Threshold, one.Gamma, one.StandardError, one.Lower, one.Upper]);
                }
            }
        },
        mostRows: 8000,
        mostPoints: 8000);

    [Fact]
    public void Threads_slices_and_the_order_of_rows_and_points_change_no_bit() => Scenario.ForAll(80, scenario =>
    {
        var random = new Random(1);
        int count = (int)scenario.Points.Count;
        int[] rows = [.. Enumerable.Range(0, scenario.Y.Length)], order = [.. Enumerable.Range(0, count)];
        random.Shuffle(rows);
        random.Shuffle(order);
        var plain = new TailEstimator(scenario.BuildSample(), scenario.Options with { Threads = 1 });
        EstimateTable expected = plain.Estimate(scenario.Points);

        var shuffled =
            new Sample([.. scenario.X.Select(x => Pick(x, rows))], Pick(scenario.Y, rows), scenario.SampleOptions);
        EstimateTable actual =
            new TailEstimator(shuffled, scenario.Options with { Threads = 4 }).Estimate(new PointList(
            [.. scenario.Coordinates.Select(column => Pick(column, order))],
            [.. scenario.OwnBandwidth.Select(column => Pick(column, order))],
            scenario.OwnK.Length > 0 ? Pick(scenario.OwnK, order) : default));
        for (int i = 0; i < count; i++) Tables.AssertSameRow(expected, order[i], actual, i);

        for (int first = 0, length; first < count; first += length)
        {
            length = 1 + random.Next(count - first);
            plain.Estimate(scenario.Points.Slice(first, count - first).Slice(0, length), actual);
            for (int i = 0; i < length; i++) Tables.AssertSameRow(expected, first + i, actual, i);
        }
    });

    private static T[] Pick<T>(T[] values, int[] positions) =>
        Array.ConvertAll(positions, position => values[position]);
}
