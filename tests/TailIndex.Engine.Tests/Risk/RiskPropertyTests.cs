using static TailIndex.Tests.Risk.RiskCase;

namespace TailIndex.Tests.Risk;

/// <summary>What holds for any sample.</summary>
public class RiskPropertyTests
{
    private static readonly double[] Chances = [0.5, 0.4, 0.3, 0.1, 0.03, 0.02, 0.01, 1e-3, 1e-4, 1e-6, 1e-9, 1e-13];

    private static readonly Dictionary<string, Func<double[], double, double>> Awkward = new()
    {
        ["usual"] = Usual,
        ["mostly zeros"] = (x, p) => p < 0.03 ? Usual(x, p / 0.03) : 0,
        ["a dry half"] = (x, p) => x[0] < 0.5 ? 0 : Usual(x, p),
        ["counts"] = (x, p) => Math.Floor(-(1 + x[0]) * Math.Log(p)),
        ["two values"] = (_, p) => p < 0.1 ? 1 : 0,
        ["nearly all the top value"] = (_, p) => p < 0.97 ? 5 : 4,
        ["all negative"] = (x, p) => Gaussian(p) + 3 * x[0] - 50,
        ["up to zero"] = (x, p) => -Math.Floor(20 * p * (1 + x[0])),
        ["far from zero"] = (x, p) => 1e9 + Usual(x, p),
        ["bounded"] = (x, p) => (1 + x[0]) * (1 - p),
        ["no noise"] = (x, _) => 1 + x[0],
        ["tail index 5"] = (_, p) => Math.Pow(p, -5),
        ["tiny"] = (x, p) => 1e-290 * Usual(x, p),
        ["huge"] = (x, p) => 1e200 * Usual(x, p),
        ["one wild value"] = (x, p) => p < 0.002 ? 1e30 : Usual(x, p),
    };

    public static TheoryData<string> Laws => [.. Awkward.Keys];

    [Theory]
    [MemberData(nameof(Laws))]
    public void Every_chance_has_an_answer_and_quantiles_never_cross(string law)
    {
        foreach ((int n, int axes) in new[] { (30, 1), (45, 3), (200, 2), (1500, 1) })
        {
            RiskCase data = Draw(n, Awkward[law], axes, seed: (ulong)n);
            if (data.Y.Distinct().Count() == 1) data.Y[0] += data.Y[0] > 0 ? -1 : 1;
            RiskModel model = data.Fit(Chances);
            foreach (double[] q in data.Places().Select(x => At(model, x)))
            {
                for (int i = 0; i < q.Length; i += 3)
                {
                    string where = $"n = {n}, p = {Chances[i / 3]}: {string.Join(' ', q)}";
                    Assert.True(double.IsFinite(q[i]) && q[i + 1] <= q[i] && q[i] <= q[i + 2], where);
                    Assert.True(i == 0 || (q[i] >= q[i - 3] && q[i + 1] >= q[i - 2] && q[i + 2] >= q[i - 1]), where);
                }
            }
        }
    }

    [Theory]
    [InlineData(false, 3000)]
    [InlineData(true, 3000)]
    [InlineData(true, 60_000)]
    public void Neither_row_order_nor_threads_change_a_bit(bool hasTime, int n)
    {
        // Ties in the response, the covariates and the time, and censoring among the ties.
        RiskCase data = Draw(n, (x, p) => Math.Round(Usual(x, p)), axes: n > 3000 ? 1 : 2);
        double[][] x = [.. data.X.Select(axis => axis.Select(value => Math.Round(value, 1)).ToArray())];
        int[] order = [.. Enumerable.Range(0, n)];
        RiskMeasure[] measures = [RiskMeasure.Quantile(0.001), RiskMeasure.Exceedance(30)];
        RiskModel Fit(int threads) => (data with
        {
            X = [.. x.Select(axis => order.Select(row => axis[row]).ToArray())],
            Y = [.. order.Select(row => data.Y[row])],
            Time = hasTime ? [.. order.Select(row => (double)(row % 20))] : [],
            Options = new() { Censored = order.Select(row => row % 50 == 0).ToArray() },
        }).Fit(new RiskOptions { Measures = measures, Threads = threads });

        RiskModel first = Fit(threads: 1);
        new Random(3).Shuffle(order);
        RiskModel second = Fit(threads: 4);
        Assert.Equal(All(first), All(second));
        Assert.Equal(first.Record, second.Record);
    }

    [Fact]
    public void Another_seed_moves_the_answer_by_much_less_than_its_interval()
    {
        RiskCase data = Draw(5000);
        var options = new RiskOptions { Measures = [RiskMeasure.Quantile(0.001)] };
        (double[] one, double[] two) = (At(data.Fit(options), 0.5), At(data.Fit(options with { Seed = 2 }), 0.5));
        Assert.InRange(Math.Abs(Math.Log(one[0] / two[0])), 1e-9, Math.Log(one[2] / one[1]) / 5);
    }

    [Fact]
    public void Units_of_the_response_and_covariates_do_not_matter()
    {
        RiskCase data = Draw(3000);
        RiskModel model = data.Fit(0.3, 0.001), other = (data with
        {
            X = [[.. data.X[0].Select(x => 1.7e9 + 3600 * x)]],
            Y = [.. data.Y.Select(y => 35.3 * y)],
        }).Fit(0.3, 0.001);
        foreach (double x in new[] { 0.1, 0.5, 0.9 })
            Assert.All(At(model, x).Zip(At(other, 1.7e9 + 3600 * x)), q => Near.Equal(35.3, q.Second / q.First, 1e-6));
    }

    [Fact]
    public void The_lower_tail_is_the_upper_tail_of_the_negated_response()
    {
        RiskCase data = Draw(2000, (x, p) => (1 + x[0]) * Gaussian(p));
        RiskOptions Ask(double level) => new()
        {
            Measures = [RiskMeasure.Quantile(0.01), RiskMeasure.Shortfall(0.01), RiskMeasure.Exceedance(level)],
        };
        double[] up = At(data.Fit(Ask(3)), 0.4);
        RiskCase negated = data with { Y = [.. data.Y.Select(y => -y)], Options = new() { Tail = Tail.Lower } };
        Assert.Equal([-up[0], -up[2], -up[1], -up[3], -up[5], -up[4], .. up[6..]], At(negated.Fit(Ask(-3)), 0.4));
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.004)]
    [InlineData(0.001)]
    [InlineData(1e-6)]
    public void All_measures_agree_with_the_quantile(double p)
    {
        RiskModel model = Draw(2000).Fit(p);
        double[] q = At(model, 0.37);
        double[] other = At(model.WithMeasures(
            RiskMeasure.Exceedance(q[0]), RiskMeasure.Exceedance(q[1]), RiskMeasure.Exceedance(q[2]),
            RiskMeasure.ReturnPeriod(q[0], 12), RiskMeasure.ReturnLevel(1 / (12 * p), 12), RiskMeasure.Shortfall(p)),
            0.37);
        Assert.All([other[0], other[4], other[8], 1 / (12 * other[9])], chance => Near.Equal(1, chance / p, 1e-8));
        Assert.True(other[10] < other[9] && other[9] < other[11]);
        Near.Equal(q[0], other[12]);
        Assert.InRange(other[15] / q[0], 1.2, 2);
    }

    [Fact]
    public void A_higher_level_widens_the_interval_and_leaves_the_value()
    {
        RiskCase data = Draw(2000);
        var options = new RiskOptions { Measures = [RiskMeasure.Quantile(0.001)] };
        double[] usual = At(data.Fit(options), 0.5), wide = At(data.Fit(options with { Level = 0.99 }), 0.5);
        Assert.Equal(usual[0], wide[0]);
        Assert.InRange(Math.Log(wide[2] / wide[1]) / Math.Log(usual[2] / usual[1]), 1.3, 1.4);
    }
}
