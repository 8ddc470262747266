namespace TailIndex.Tests.Risk;

/// <summary>
/// Small samples with every awkward feature at random. Each must give ordered numbers for every measure.
/// </summary>
public class RiskFuzzTests
{
    private static readonly Func<Random, double>[] Draws =
    [
        r => r.NextDouble(),
        r => r.Next(2),
        r => r.Next(12) - 3,
        r => Math.Pow(1 - r.NextDouble(), -0.5),
        r => -Math.Pow(1 - r.NextDouble(), -2),
        r => Math.Tan(Math.PI * (r.NextDouble() - 0.5)),
        r => r.Next(40) == 0 ? r.NextDouble() : 0,
        r => r.Next(40) == 0 ? -1 : 0,
        r => r.Next(100) == 0 ? 9.97e36 : r.NextDouble(),
        r => 1.7e9 + r.Next(1000),
        r => Math.Exp(400 * r.NextDouble() - 200),
        r => 1 + r.Next(3) * 2.3e-16,
    ];

    [Fact]
    public void No_sample_gives_an_exception_a_NaN_or_an_interval_without_its_value()
    {
        for (int seed = 0; seed < 40; seed++) Try(seed);
    }

    private static void Try(int seed)
    {
        var random = new Random(seed);
        int n = random.GetItems([50, 70, 150, 600], 1)[0], axes = random.GetItems([1, 1, 1, 2, 4], 1)[0];
        double[] Column()
        {
            Func<Random, double> draw = Draws[random.Next(Draws.Length)];
            return [.. Enumerable.Range(0, n).Select(_ => draw(random))];
        }
        double[][] x = [.. Enumerable.Range(0, axes).Select(_ => Column())];
        double[] y = Column();
        if (y.Distinct().Count() == 1) y[0] += 1;
        var sample = new Sample([.. x], y, new SampleOptions
        {
            Tail = (Tail)random.Next(2),
            Periods = [.. x.Select(_ => random.Next(4) == 0 ? 12.0 : 0)],
            Censored = random.Next(3) == 0 ? y.Select((_, row) => row % 5 == 0).ToArray() : default,
        });
        var model = RiskModel.Fit(sample, new RiskOptions
        {
            Measures =
            [
                RiskMeasure.Quantile(0.5), RiskMeasure.ReturnLevel(100, 365), RiskMeasure.Shortfall(0.1),
                RiskMeasure.Exceedance(y[1], "y"), RiskMeasure.Exceedance(0), RiskMeasure.ReturnPeriod(y.Max(), 12),
            ],
            Time = random.Next(2) == 0 ? Column() : default,
            Over = random.Next(3) == 0 ? 0 : null,
            Threads = 1,
        });

        double[] values = new double[model.Columns.Count];
        for (int row = 0; row < 20; row++)
        {
            model.Predict([.. x.TakeLast(model.Dimensions).Select(axis => row == 0 ? -1e308 : axis[row])], values);
            bool isOrdered = values.Chunk(3).All(value => value[1] <= value[0] && value[0] <= value[2]);
            Assert.True(isOrdered && double.IsFinite(values[0]), $"seed {seed}: {string.Join(' ', values)}");
        }
    }
}
