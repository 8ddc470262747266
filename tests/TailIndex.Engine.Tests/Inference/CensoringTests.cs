namespace TailIndex.Tests;

public class CensoringTests
{
    private static readonly Grid Middle = new(new GridAxis(0, 0, 1));

    [Fact]
    public void Estimates_and_quantiles_match_the_definition() => Scenario.ForAll(
        50,
        scenario =>
        {
            const double p = 0.001;
            var random = new Random(scenario.Y.Length);
            bool[] censored = [.. scenario.Y.Select(_ => random.Next(5) == 0)];
            double sign = scenario.SampleOptions.Tail == Tail.Lower ? -1 : 1;
            var sample = new Sample([.. scenario.X], scenario.Y, scenario.SampleOptions with { Censored = censored });
            EstimateOptions options = scenario.Options with
            {
                Estimators = [Estimator.Hill, Estimator.Zipf],
                Measures = [RiskMeasure.Quantile(p)],
            };
            EstimateTable table = new TailEstimator(sample, options).Estimate(scenario.Points);
            for (int i = 0; i < table.Count; i++)
            {
                if (table.Status[i] is not (PointStatus.Ok or PointStatus.KTooSmall)) continue;
                int[] rows = [.. Reference
                    .WindowRows(scenario.X, scenario.Y, sample.Options, scenario.Point(i), scenario.BandwidthAt(i))
                    .OrderByDescending(row => sign * scenario.Y[row]).ThenByDescending(row => censored[row])];
                double[] z = [.. rows.Select(row => sign * scenario.Y[row])];
                int k = table.K[i];
                double hill = ByDefinition("hill"), exact = rows[..k].Count(row => !censored[row]);
                Near.EqualOrUndefined(hill, table["hill"][i], 1e-9);
                Near.EqualOrUndefined(hill / Math.Sqrt(exact), table["hill_se"][i], 1e-9);
                Near.EqualOrUndefined(ByDefinition("zipf"), table["zipf"][i], 1e-9);

                // Kaplan and Meier: each exact response from the threshold down takes its share of those still at risk.
                double survival = 1;
                for (int above = k; above < rows.Length; above++)
                    survival *= censored[rows[above]] ? 1 : above / (above + 1.0);
                double quantile = p < survival ? sign * z[k] * Math.Pow(survival / p, hill) : double.NaN;
                if (hill < 20) Near.EqualOrUndefined(quantile, table["hill_q_0.001"][i], 1e-7);

                double ByDefinition(string name)
                {
                    double[] w = Reference.Weights(name, k, options.Rho);
                    double events = w.Where((_, j) => !censored[rows[j]]).Sum();
                    double exposure = w.Select((weight, j) => weight * (j + 1) * Math.Log(z[j] / z[j + 1])).Sum();
                    return events > 1e-9 ? exposure / events : double.NaN;
                }
            }
        },
        mostPoints: 30);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Intervals_cover_with_a_timeout_and_with_limits_that_differ(bool limitsDiffer)
    {
        const int replicates = 600, m = 4000;
        const double gamma = 0.5, p = 0.0001;
        var options = new EstimateOptions { Bandwidth = [1], K = 80, Measures = [RiskMeasure.Quantile(p)] };
        double[] x = new double[m];
        EstimateTable[] tables = [.. Enumerable.Range(0, replicates).Select(seed =>
        {
            double[] y = Series.Pareto(m, (ulong)seed, gamma);
            double Limit(int row) => Math.Pow(limitsDiffer && row % 3 == 0 ? 0.1 : 0.005, -gamma);
            SampleOptions censoring = limitsDiffer
                ? new() { Censored = y.Select((value, row) => value > Limit(row)).ToArray() }
                : new() { Cap = Limit(0) };
            double[] recorded = limitsDiffer ? [.. y.Select((value, row) => Math.Min(value, Limit(row)))] : y;
            return new TailEstimator(new Sample([x], recorded, censoring), options).Estimate(Middle);
        })];
        Assert.InRange(tables.Average(table => table.Cell("hill").Holds(gamma) ? 1 : 0), 0.93, 0.975);
        Assert.InRange(tables.Average(t => t.Cell("hill_q_0.0001").Holds(Math.Pow(p, -gamma)) ? 1 : 0), 0.92, 0.985);
    }

    [Fact]
    public void A_path_and_the_lower_tail_agree_with_the_estimate()
    {
        double[] y = [.. Series.Pareto(500, 1).Select(value => Math.Round(value, 1))], x = new double[500];
        var censoring = new SampleOptions { Cap = 9, Censored = y.Select((_, row) => row % 4 == 0).ToArray() };
        var options = new EstimateOptions { Bandwidth = [1], K = 90, Measures = [RiskMeasure.Quantile(0.001)] };
        var sample = new Sample([x], y, censoring);
        var mirrored = new Sample([x], [.. y.Select(value => -value)], censoring with { Cap = -9, Tail = Tail.Lower });

        EstimateTable path = new TailPath(sample, options).At([0]);
        Assert.Equal(90, path.Count);
        foreach (int k in new[] { 45, 90 })
        {
            EstimateTable table = new TailEstimator(sample, options with { K = k }).Estimate(Middle);
            Assert.All(table.Columns, column => Near.Equal(table[column][0], path[column][k - 1], 1e-9, column));
            EstimateTable lower = new TailEstimator(mirrored, options with { K = k }).Estimate(Middle);
            Assert.Equal(table.Cell("hill_q_0.001").Negated, lower.Cell("hill_q_0.001"));
        }
    }

    [Fact]
    public void What_cannot_allow_for_censoring_is_refused()
    {
        double[] y = Series.Pareto(200, 1), x = new double[200];
        var capped = new Sample([x], y, new() { Cap = 3 });
        var options = new EstimateOptions { Bandwidth = [1], K = 50 };
        (Func<object>, string)[] cases =
        [
            (() => new Sample([x], y, new() { Cap = double.NaN }), "cap must be finite"),
            (() => new Sample([x], y, new() { Censored = new bool[3] }), "3 flags"),
            (() => new TailEstimator(capped, options with { Estimators = [Estimator.Moment] }), "censored"),
            (() => new TailCheck(capped, options), "censored"),
        ];
        foreach ((Func<object> call, string cause) in cases)
            Assert.Contains(cause, Assert.Throws<ArgumentException>(call).Message);
    }
}
