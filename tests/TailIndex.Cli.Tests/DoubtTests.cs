using System.Globalization;

namespace TailIndex.Cli.Tests;

/// <summary>Warnings about estimates whose status is ok: each comes when it should, and only then.</summary>
public class DoubtTests : CommandTest
{
    private const string Job = "estimate ~/data.csv --y y --x x --point 0.5";

    [Fact]
    public void A_bounded_tail_is_flagged_when_it_is_extrapolated()
    {
        Write(u => u);
        Assert.Contains("gets lighter", Succeed($"{Job} --h 1 --k 500 --p 0.0001").Error);
        Assert.Contains("gets lighter", Succeed($"{Job} --h 1").Error);
        Assert.DoesNotContain("gets lighter", Succeed($"{Job} --h 1 --k 500 --p 0.0001 --estimator moment").Error);
    }

    [Fact]
    public void A_Pareto_tail_draws_no_warning_even_if_finely_rounded()
    {
        Write(u => Math.Round(Math.Pow(u, -0.3), 3));
        Assert.Equal("", Succeed($"{Job} --h 1 --k 500 --p 0.0001").Error);
    }

    [Fact]
    public void Coarse_rounding_is_flagged()
    {
        Write(u => Math.Round(3 * Math.Pow(u, -0.3)));
        Assert.Contains("coarsely rounded", Succeed($"{Job} --h 1 --k 2000").Error);
    }

    [Fact]
    public void A_chosen_bandwidth_is_flagged_only_with_risk_measures()
    {
        Write(u => Math.Pow(u, -0.3));
        Assert.Contains("tail index alone", Succeed($"{Job} --k 200 --p 0.001").Error);
        Assert.DoesNotContain("tail index alone", Succeed($"{Job} --k 200").Error);
    }

    [Fact]
    public void The_wrong_tail_and_a_percentile_get_advice_that_works()
    {
        Write(u => Math.Pow(u, -0.3));
        Assert.Contains("upper tail of 1/Y", Succeed($"{Job} --h 1 --k 200 --tail lower").Error);
        Assert.Contains("for that percentile give 0.01", Succeed($"{Job} --h 1 --k 200 --p 0.99").Error);
    }

    [Fact]
    public void An_unbiased_estimate_below_zero_is_explained()
    {
        Write(u => u < 0.05 ? 10 - u : 1);
        Assert.Contains("opt is 0 or below at 1 point", Succeed($"{Job} --h 1 --k 600 --estimator opt").Error);
    }

    [Fact]
    public void A_rate_that_the_dates_contradict_is_flagged()
    {
        Write(u => Math.Pow(u, -0.3));
        string job = $"{Job} --h 1 --k 200 --time date --return-period 100 --per-year";
        Assert.Contains("about 365.2 dates a year", Succeed($"{job} 1").Error);
        Assert.DoesNotContain("dates a year", Succeed($"{job} 365").Error);
    }

    private void Write(Func<double, double> response)
    {
        var random = new Random(4);
        IEnumerable<string> rows = Enumerable.Range(0, 10_000).Select(day => string.Create(
            CultureInfo.InvariantCulture,
            $"{new DateOnly(1990, 1, 1).AddDays(day):O},{random.NextDouble()},{response(1 - random.NextDouble())}\n"));
        Create("data.csv", "date,x,y\n" + string.Concat(rows));
    }
}
