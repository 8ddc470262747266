using MathNet.Numerics.Distributions;

namespace TailIndex.Tests;

public class WeightTests
{
    private static readonly Estimator[] Papers = [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt];

    [Theory]
    [InlineData(1)]
    [InlineData(54)]
    [InlineData(4096)]
    [InlineData(20_000)]
    public void Hills_pivot_is_a_gamma_variable(int k)
    {
        WeightSummary summary = new Weighting(Estimator.Hill, -1, level: 0.9).At(k);
        Near.Equal(0.05, Gamma.CDF(k, k, 1 / summary.UpperFactor), 1e-6);
        Near.Equal(0.95, Gamma.CDF(k, k, 1 / summary.LowerFactor), 1e-6);
        Near.Equal(1 / Math.Sqrt(k), summary.RelativeError);
    }

    [Theory]
    [InlineData("zipf", 6)]
    [InlineData("hz", 12)]
    [InlineData("opt", 12)]
    [InlineData("zipf", 54)]
    [InlineData("hz", 54)]
    [InlineData("opt", 200)]
    [InlineData("zipf", 1500)]
    public void Other_pivots_have_their_exact_tail_areas(string name, int k)
    {
        double[] weights = Reference.Weights(name, k, -1);
        double total = weights.Sum();
        double[] c = [.. weights.Select(w => w / total)];
        (double low, double high) = new Pivot(0.95).Quantiles(c, PowerSums.Of(c));
        Near.Equal(0.025, ChanceBelow(c, low), 0.001);
        Near.Equal(0.975, ChanceBelow(c, high), 0.001);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(-0.3)]
    [InlineData(-4.5)]
    public void Running_moments_give_what_the_weights_themselves_do(double rho)
    {
        foreach (Estimator estimator in Papers)
        {
            var fast = new Weighting(estimator, rho, 0.95);
            foreach (int k in new[] { 5000, 1025, 40_000 })
            {
                Estimator listed = Estimator.FromWeights("listed", Reference.Weights(estimator.Name, k, rho));
                WeightSummary expected = new Weighting(listed, rho, 0.95).At(k), actual = fast.At(k);
                Assert.True(actual.IsUsable);
                Near.Equal(expected.Total, actual.Total, 1e-9);
                Near.Equal(1, actual.RelativeError / expected.RelativeError, 1e-9);
                Near.Equal(expected.LowerFactor, actual.LowerFactor, 0.005 * expected.RelativeError);
                Near.Equal(expected.UpperFactor, actual.UpperFactor, 0.005 * expected.RelativeError);
            }
        }
    }

    [Fact]
    public void Listed_and_combined_weights_give_their_weighted_sums()
    {
        const int k = 30;
        double[] y = Series.Pareto(200, 1), window = [.. y.OrderDescending()];
        double[] listed = [.. Enumerable.Range(1, k).Select(i => i % 3 - 0.25)];
        double[] mixed = [.. Reference.Weights("zipf", k, -1).Zip(listed, (a, b) => 1.5 * a - 0.5 * b)];
        Estimator list = Estimator.FromWeights("list", listed);
        Estimator[] estimators = [list, Estimator.Combine("mix", 1.5, Estimator.Zipf, list)];
        EstimateTable table = Series.Estimate(y, new() { K = k, Estimators = estimators });
        foreach ((string name, double[] weights) in new[] { ("list", listed), ("mix", mixed) })
        {
            Near.Equal(Reference.Estimate(window, weights).Gamma, table[name][0]);
            Near.Equal(Reference.Estimate(window, weights).StandardError, table[name + "_se"][0]);
        }

        Assert.Contains("lists 30 weights, but k is 31", Refusal(list, 31));
        Assert.Contains(
            "Weight 10 of the estimator pole", Refusal(Estimator.FromFunction("pole", s => 1 / (1 - s)), 10));

        string Refusal(Estimator estimator, int otherK) =>
            Assert.Throws<ArgumentException>(() => Series.Estimate(y, new() { K = otherK, Estimators = [estimator] }))
                .Message;
    }

    // 700 distinct k near 7000 need 4.9 million coefficients, and the budget is 4.2 million.
    [Fact]
    public void More_distinct_k_than_the_budget_holds_take_several_passes()
    {
        double[] y = Series.Pareto(8000, 2), window = [.. y.OrderDescending()];
        int[] k = [.. Enumerable.Range(0, 800).Select(i => 6700 + i % 700)];
        var estimator = new TailEstimator(
            new Sample([new double[y.Length]], y),
            new() { Bandwidth = [1], Estimators = [Estimator.FromFunction("bump", Reference.Bump)], Threads = 1 });
        for (int call = 0; call < 2; call++)
        {
            EstimateTable table = estimator.Estimate(new PointList([new double[k.Length]], k: k));
            Assert.Equal(table["bump"][..100], table["bump"][700..]);
            for (int i = call; i < k.Length; i += 23)
                Near.Equal(Reference.Estimate(window, Reference.Weights("bump", k[i], -1)).Gamma, table["bump"][i]);
        }
    }

    [Fact]
    public void Intervals_cover_94_to_96_percent_of_Pareto_windows()
    {
        const int windows = 10_000, m = 250;
        var sample =
            new Sample([Series.Clock(windows * m).Select(i => i % windows).ToArray()], Series.Pareto(windows * m, 3));
        foreach (int k in new[] { 54, 200 })
        {
            RiskMeasure[] measures =
                [RiskMeasure.Quantile(0.01), RiskMeasure.Shortfall(0.01), RiskMeasure.Exceedance(10)];
            var options = new EstimateOptions { Bandwidth = [0.5], K = k, Estimators = Papers, Measures = measures };
            EstimateTable table =
                new TailEstimator(sample, options).Estimate(new Grid(new GridAxis(0, windows - 1, windows)));
            (string, double)[] truths =
                [.. Papers.Select(e => (e.Name, 0.5)), ("hill_q_0.01", 10), ("hill_es_0.01", 20), ("hill_p_10", 0.01)];
            foreach ((string column, double truth) in truths)
            {
                double share = Enumerable.Range(0, windows).Average(i => table.Cell(column, i).Holds(truth) ? 1.0 : 0);
                Assert.True(share is >= 0.94 and <= 0.96, $"{column} covers {share} at k = {k}");
            }
        }
    }

    /// <summary>P(Σ c·E ≤ x) for unit exponentials E, by inverting the characteristic function.</summary>
    private static double ChanceBelow(double[] c, double x)
    {
        double step = 0.05 / Math.Sqrt(c.Sum(w => w * w)), sum = 0;
        for (double t = step / 2, size = 1; size > 1e-7; t += step)
        {
            size = Math.Exp(-c.Sum(w => Math.Log(1 + w * w * t * t)) / 2);
            sum += size * Math.Sin(c.Sum(w => Math.Atan(w * t)) - t * x) / t;
        }
        return 0.5 - sum * step / Math.PI;
    }
}
