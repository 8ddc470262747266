using TailIndex.Risk;
using static TailIndex.Tests.Risk.RiskCase;

namespace TailIndex.Tests.Risk;

/// <summary>Each stage that bins, thins or vectorises, against its plain definition.</summary>
public class RiskStageTests
{
    private static readonly Workers OneThread = new(1, default);

    private static readonly RiskRows Rows =
        new((Draw(6000, axes: 3) with { Options = new() { Periods = [0, 1, 0] } }).Sample(), [], seed: 1, OneThread);

    private static readonly WeightedRows Weighted = WeightedRows.Of(Completion.Of(Rows, default), Frame.Plain);

    /// <summary>The depths give runs shorter than a block of vectors, whole blocks, and blocks that overlap.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(16)]
    [InlineData(37)]
    public void Smoothing_by_axis_is_the_sum_over_all_knots(int depth)
    {
        var lattice = new Lattice(Rows.Axes, [0, 1], [5, 6]);
        var random = new SeededRandom(1);
        double[] field = [.. Enumerable.Range(0, 30 * depth).Select(_ => random.NextUniform())];
        double[] smooth = [.. lattice.Smooth(field.ToArray(), new double[field.Length], [0.4, 0.2])];
        double[][] at = lattice.KnotPlaces(3);
        for (int i = 0; i < field.Length; i++)
        {
            double Weight(int knot) => Bell(at[0][knot] - at[0][i / depth], 0.4)
                * Bell(Math.IEEERemainder(at[1][knot] - at[1][i / depth], 1), 0.2);
            double sum = Enumerable.Range(0, 30).Sum(knot => Weight(knot) * field[knot * depth + i % depth]);
            Near.Equal(sum, smooth[i]);
        }
    }

    [Fact]
    public void Interpolation_is_exact_for_a_product_of_lines()
    {
        var lattice = new Lattice(Rows.Axes, [2, 0], [4, 7]);
        static double[] Product(double[][] at) => [.. at[0].Zip(at[2], (a, b) => (1 + 2 * a) * (3 - b))];
        double[] values = new double[Rows.Count];
        lattice.AddAt(Rows.Places, Product(lattice.KnotPlaces(3)), values);
        Assert.All(Product(Rows.Places).Zip(values), pair => Near.Equal(pair.First, pair.Second));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 9)]
    [InlineData(1, 1)]
    [InlineData(1, 9)]
    public void Interpolation_along_one_axis_is_the_weighted_sum_of_the_corners(int axis, int depth)
    {
        var lattice = new Lattice(Rows.Axes, [axis], [7]);
        var random = new SeededRandom(1);
        double[] field = [.. Enumerable.Range(0, 7 * depth).Select(_ => random.NextUniform())];
        double[] sums = [.. Enumerable.Repeat(1.0, Rows.Count * depth)];
        lattice.AddAt(Rows.Places, field, sums);
        (int[] knots, double[] shares) = (new int[2], new double[2]);
        for (int i = 0; i < sums.Length; i++)
        {
            lattice.Surround(Rows.Places, i / depth, knots, shares);
            Near.Equal(1 + knots.Zip(shares, (knot, share) => share * field[knot * depth + i % depth]).Sum(), sums[i]);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void A_binned_window_gives_the_fits_of_its_rows(int share)
    {
        var window = new WindowShape(Rows.Axes, [0], [0.25]);
        int[] nearest = window.Lattice.Nearest(Rows.Places, Rows.Count);
        const int knot = 5, leftOut = 2;
        var frame = new FramedRows(Frame.Plain, Weighted, room: 1, default);
        var fitter = new WindowFitter(frame, window, [0.4, 0.001], candidates: 2 * share + 2);
        // Another replicate goes first, and must leave no trace.
        fitter.Quantiles(leftOut + 1);
        Span<double> binned = fitter.Quantiles(leftOut).AsSpan((knot * WindowTails.Candidates + 2 * share) * 2);

        // The rows are in descending order already.
        (double Z, double W)[] rows = [.. Enumerable.Range(0, Rows.Count).Where(row => Rows.All.Folds[row] != leftOut)
            .Select(row => (Rows.All.Heights[row], Bell((nearest[row] - knot) / 8.0, 0.25)))];
        double m = rows.Sum(row => row.W), running = 0;
        double[] above = [.. rows.Select(row => (running += row.W) - row.W)];
        int Rank(double chance) => Array.FindIndex(above, weight => weight >= chance * m);
        int top = Rank(WindowTails.Shares[share]);
        double k = above[top], t = rows[top].Z, depth = Math.Log(k / (m * 0.001));
        double hill = rows[..top].Sum(row => row.W * (row.Z - t)) / k;
        double a0 = rows[..top].Sum(row => row.W * (Math.Exp(row.Z - t) - 1)) / k;
        double a1 = rows[..top].Select((row, i) => row.W * (Math.Exp(row.Z - t) - 1) * above[i]).Sum()
            / (k * k - rows[..top].Sum(row => row.W * row.W));
        double shape = 2 - a0 / (a0 - 2 * a1);
        double pareto = t + Math.Log(1 + a0 * (1 - shape) * (Math.Exp(shape * depth) - 1) / shape);

        // The threshold moves to the edge of a bin, which changes k by up to 8%.
        Assert.InRange(binned[0] - rows[Rank(0.4)].Z, -0.01, 0.01);
        Assert.InRange(binned[1] - (t + hill * depth), -0.06, 0.06);
        Assert.InRange(binned[3] - pareto, -0.03, 0.03);
    }

    [Fact]
    public void Vectorised_losses_are_the_pinball_losses_of_held_out_rows()
    {
        var frame = new FramedRows(Frame.Plain, Weighted, room: 1, default);
        var contest = new Contest(Rows, Weighted, [frame], OneThread);
        Entry[] entries = [.. contest.Run().DistinctBy(entry => entry.Window.Widths.Length)];
        Assert.Equal([0, 1, 2, 3], entries.Select(entry => entry.Window.Widths.Length));
        foreach ((_, WindowShape window, double[] losses) in entries)
        {
            double[] plain = new double[losses.Length];
            for (int fold = 0; fold < Rows.All.FoldCount; fold++)
            {
                RowSet held =
                    Rows.All.Pick([.. Enumerable.Range(0, Rows.Count).Where(row => Rows.All.Folds[row] == fold)]);
                double[] quantiles = new double[held.Count * plain.Length];
                var fitter = new WindowFitter(frame, window, contest.Chances, WindowTails.Candidates);
                window.Lattice.AddAt(held.Places, fitter.Quantiles(fold), quantiles);
                for (int i = 0; i < quantiles.Length; i++)
                {
                    double error = held.Heights[i / plain.Length] - quantiles[i], p = contest.Chances[i % 8];
                    plain[i % plain.Length] += error > 0 ? (1 - p) * error : -p * error;
                }
            }
            Assert.All(plain.Zip(losses), pair => Near.Equal(pair.First, pair.Second, 1e-9));
        }
    }

    [Fact]
    public void Thinned_rows_keep_the_count_above_every_height()
    {
        var all = new RiskRows(Draw(100_000).Sample(), [], seed: 1, OneThread);
        var thin = WeightedRows.Of(Completion.Of(all, default), Frame.Plain);
        Assert.InRange(thin.Rows.Count, 20_000, 50_000);
        foreach (int rank in new[] { 100, 10_000, 30_000, 99_000 })
        {
            double count = thin.Weights.Where((_, row) => thin.Rows.Heights[row] > all.All.Heights[rank]).Sum();
            Near.Equal(rank, count, rank <= 10_000 ? 0 : 0.001);
        }
    }

    [Theory]
    [InlineData(0.5, 0.3)]
    [InlineData(0.003, 0.8)]
    [InlineData(1e-12, 0.5)]
    public void The_shortfall_of_a_Pareto_curve_is_its_quantile_over_one_minus_gamma(double p, double gamma)
    {
        double[] curve = [.. DepthScale.Chances.Select(chance => Math.Asinh(100 * Math.Pow(chance, -gamma)))];
        Near.Equal(100 * Math.Pow(p, -gamma) / (1 - gamma), Math.Sinh(new TailMean(p, new(0, 1)).Of(curve)), 0.002);
    }

    [Fact]
    public void A_mixture_has_the_mean_of_its_parts_chances()
    {
        (double Level, double Gamma)[] parts = [(5, 0.2), (2, 0.6), (4, 0.1)];
        double[] shares = [0.5, 0.1, 0.4];
        double[] mixed = Averaging.Mix(
            [.. parts.Select(part => DepthScale.Nodes.Select(depth => part.Level + part.Gamma * depth).ToArray())],
            shares);
        foreach ((double height, double p) in mixed.Zip(DepthScale.Chances).Where(node => node.Second <= 0.5))
        {
            double chance =
                parts.Zip(shares, (part, share) => share / (1 + Math.Exp((height - part.Level) / part.Gamma))).Sum();
            Near.Equal(1, chance / p, 0.02);
        }
    }

    [Theory]
    [InlineData(5, 5)]
    [InlineData(21, 8)]
    [InlineData(3000, 8)]
    public void Folds_are_blocks_of_time_of_about_one_size(int times, int folds)
    {
        double[] time = [.. Enumerable.Range(0, 6300).Select(row => (double)(row * times / 6300))];
        var cut = new Folds(time.Length, time, seed: 1);
        Assert.Equal(folds, cut.Count);
        Assert.Equal(times, time.Zip(cut.OfRow).Distinct().Count());
        Assert.InRange(cut.OfRow.Zip(cut.OfRow[1..]).Count(pair => pair.First != pair.Second), folds - 1, 31);
        Assert.All(cut.OfRow.CountBy(fold => fold), fold => Assert.InRange(fold.Value * folds / 6300.0, 0.7, 1.3));
    }

    private static double Bell(double distance, double width) => Math.Exp(-0.5 * Math.Pow(distance / width, 2));
}
