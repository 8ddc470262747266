namespace TailIndex.Tests;

public class SecondOrderTests
{
    [Theory]
    [InlineData(Metric.Euclidean, 0.1)]
    [InlineData(Metric.Haversine, 10)]
    public void Rho_pools_the_moments_of_the_windows(Metric metric, double h)
    {
        // Three stations with their own γ, and some responses that are not positive.
        double[][] stations = [.. Enumerable.Range(1, 3).Select(i =>
            Series.Independent(2000 * i, (ulong)i, p => p > 0.99 ? -p : Simulation.Quantile(Law.Burr, p, i, -2)))];
        double[] place = [.. stations.SelectMany((y, i) => y.Select(_ => 80.0 * i - 80))];
        var sample = new Sample([place, place], [.. stations.SelectMany(y => y)], new() { Metric = metric });

        double weight = 0, second = 0, third = 0;
        foreach (double[] z in stations.Select(y => y.Where(v => v > 0).OrderDescending().ToArray()))
        {
            int k = (int)Math.Pow(z.Length, 0.999);
            double[] m = [.. Enumerable.Range(0, 4).Select(j => z[..k].Average(v => Math.Pow(Math.Log(v / z[k]), j)))];
            weight += k;
            second += (k + 1.0) * m[2] / (m[1] * m[1]);
            third += (k + 1.0) * (k + 2.0) / k * m[3] / Math.Pow(m[1], 3);
        }
        double halfSecond = Math.Log(second / weight / 2) / 2;
        double t = -halfSecond / (halfSecond - Math.Log(third / weight / 6) / 3);
        double expected = -Math.Abs(3 * (t - 1) / (t - 3));
        Assert.InRange(expected, -3, -1.1);
        Assert.Equal(Math.Round(expected, 2), SecondOrder.EstimateRho(sample, new() { Bandwidth = [h] }));
        Assert.Equal(Math.Round(expected, 2), SecondOrder.EstimateRho(sample, new() { Neighbors = 100 }));
    }

    [Fact]
    public void Rho_follows_the_law_and_not_the_order_of_rows()
    {
        double[] found = [.. new[] { -0.25, -1, -3 }.Select(rho =>
        {
            (double[][] x, double[] y) = new Simulation(Law.Burr, 1, rho).Next(20_000, 1);
            var options = new EstimateOptions { Bandwidth = [0.03] };
            double estimate = SecondOrder.EstimateRho(new Sample([x[0]], y), options);
            Array.Sort(x[0], y);
            Assert.Equal(estimate, SecondOrder.EstimateRho(new Sample([x[0]], y), options with { Threads = 1 }));
            return estimate;
        })];
        Assert.InRange(found[0], -0.8, -0.5);
        Assert.InRange(found[1], -1.2, -0.8);
        Assert.InRange(found[2], -4, -1.3);
    }

    [Fact]
    public void A_Pareto_tail_keeps_the_default_and_no_tail_is_an_error()
    {
        var options = new EstimateOptions { Bandwidth = [1] };
        Assert.Equal(-1, SecondOrder.EstimateRho(new Sample([new double[5000]], Series.Pareto(5000, 1)), options));
        var dry = new Sample([new double[50]], new double[50]);
        Assert.Contains(
            "positive", Assert.Throws<ArgumentException>(() => SecondOrder.EstimateRho(dry, options)).Message);
    }
}
