using TailIndex.Kernels;

namespace TailIndex.Tests;

public class StreamingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(40_003)]
    public void Columns_are_written_whole_at_any_alignment_and_no_further(int length)
    {
        double[] values = [.. Enumerable.Range(1, length).Select(i => Math.Sqrt(i))];
        for (int offset = 0; offset < 9; offset++)
        {
            double[] copied = new double[length + 18], scaled = new double[length + 18];
            Streaming.Copy(values, copied.AsSpan(offset));
            Streaming.Scale(values, 0.3, scaled.AsSpan(offset));
            Assert.Equal([.. new double[offset], .. values, .. new double[18 - offset]], copied);
            Assert.Equal(copied.Select(value => value * 0.3), scaled);
        }
    }

    [Fact]
    public void A_map_with_gaps_and_negative_estimates_has_the_rows_of_its_points()
    {
        // So short a tail gives many negative estimates. Beyond 1, windows are empty.
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(3000, 1);
        var estimator = new TailEstimator(
            new Sample([.. x], y), new() { Bandwidth = [0.01], K = 6, Estimators = [Estimator.Opt], Threads = 1 });
        var grid = new Grid(new GridAxis(0, 1.1, 20_000));
        EstimateTable table = estimator.Estimate(grid);
        Assert.Contains(table["opt"].ToArray(), gamma => gamma < 0);
        Assert.Contains(PointStatus.TooFewPoints, table.Status.ToArray());
        double[] values = new double[table.Columns.Count];
        for (int i = 0; i < grid.Count; i += 7)
        {
            estimator.Estimate([grid.Axes[0][i]], values);
            Assert.Equal(values, table.Columns.Select(column => table[column][i]));
        }
    }
}
