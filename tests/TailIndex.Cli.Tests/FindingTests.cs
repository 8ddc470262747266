using System.Globalization;

namespace TailIndex.Cli.Tests;

/// <summary>Warnings about estimates whose status is ok: each comes when it should, and only then.</summary>
public class FindingTests : CommandTest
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
    public void A_choice_for_a_risk_measure_points_to_risk()
    {
        Write(u => Math.Pow(u, -0.3));
        Assert.Contains("tailindex risk", Succeed($"{Job} --k 200 --p 0.001").Error);
        Assert.DoesNotContain("tailindex risk", Succeed($"{Job} --k 200").Error);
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
        Assert.Contains(
            "nonpositive_index (100% of windows): opt", Succeed($"{Job} --h 1 --k 600 --estimator opt").Error);
    }

    [Theory, InlineData(9999, true), InlineData(1_000_000, false)]
    public void A_pile_at_the_top_may_be_a_cap_and_a_round_amount_is_no_code(double pile, bool isCode)
    {
        Write(u => u < 0.002 ? pile : Math.Pow(u, -0.3));
        string warning = Succeed($"{Job} --h 1 --k 500").Error.Split('\n').Single(line => line.Contains("fill_value"));
        Assert.Contains("give it as the cap if it is a limit", warning);
        Assert.Equal(isCode, warning.Contains("--missing"));
    }

    [Fact]
    public void A_pile_below_the_rest_is_not_said_to_pass_for_the_tail()
    {
        Write(u => u > 0.8 ? 1 : 1000 * Math.Pow(u, -0.3));
        Assert.Matches("The value 1 .* inflates m .* missing value.\n", Succeed($"{Job} --h 1 --k 500").Error);
    }

    [Fact]
    public void A_rate_that_the_dates_contradict_is_flagged()
    {
        Write(u => Math.Pow(u, -0.3));
        string job = $"{Job} --h 1 --k 200 --time date --return-period 100 --per-year";
        Assert.Contains("about 365.2 dates a year", Succeed($"{job} 1").Error);
        Assert.DoesNotContain("dates a year", Succeed($"{job} 365").Error);
    }

    [Theory]
    [InlineData("capped-tail", "--h 50 --k 80 --point 25", "capped .100% of windows.: .* 1501, .*too low")]
    [InlineData("capped-tail", "--h 50 --k 80 --point 25 --p 0.001", "capped ")]
    [InlineData("converted-fill", "--h 9 --k 30 --point 4 --p 0.001", "fill_value .* --missing (y=)?-28316.818")]
    [InlineData("py-fill", "--h 180 --k 40 --point 180", "fill_value .* in 9 rows.* --missing (y=)?99")]
    public void A_doubtful_file_draws_one_finding_and_its_clean_copy_none(string name, string flags, string finding)
    {
        string Errors(string file) => Succeed($"estimate ../shared/cases/{name}/{file} --y y --x x {flags}").Error;
        string[] lines = Errors("input.csv").Split('\n');
        Assert.Matches($"^Warning: {finding}", Assert.Single(lines, line => line.Contains("of windows")));
        Assert.Equal("", Errors("clean.csv"));
    }

    [Fact]
    public void The_flags_that_findings_name_mend_the_answer()
    {
        const string Filled = "estimate ../shared/cases/converted-fill/{0}.csv --y y --x x --h 9 --k 30 --point 4";
        Assert.Equal(
            Succeed(Filled.Replace("{0}", "clean")).Output,
            Succeed(Filled.Replace("{0}", "input") + " --missing -28316.818").Output);

        Outcome capped =
            Succeed("estimate ../shared/cases/capped-tail/input.csv --y y --x x --h 50 --k 80 --point 25 --cap 1500");
        Assert.InRange(0.7989, capped.Table["hill_lo"][0], capped.Table["hill_hi"][0]);
        Assert.Equal("", capped.Error);
    }

    [Fact]
    public void A_column_of_flags_censors_as_a_cap_does()
    {
        string Rows(Func<int, string> flag) => "x,y,cut\n" + string.Concat(
            Enumerable.Range(1, 200).Select(i => $"{i},{Math.Min(10_000 / i, 500)},{flag(i)}\n"));
        const string Window = "estimate - --y y --x x --h 999 --k 80 --point 0 --p 0.001";
        string rows = Rows(i => i <= 20 ? "1" : "0");
        Assert.Equal(Succeed($"{Window} --cap 500", rows).Output, Succeed($"{Window} --censored cut", rows).Output);
        Assert.Contains("line 3, column 'cut'", Run($"{Window} --censored cut", Rows(i => $"{i}")).Error);
    }

    [Theory]
    [InlineData("--x x --h 0.2 --p 0.001 --shortfall 0.01", "hill_q_0.001", "hill_es_0.01", "largest observations")]
    [InlineData("--x x --h 0.2 --exceedance 9", "hill_p_9", "probability", "Upper tail of y")]
    [InlineData("--x x,date --h 0.5,4000 --p 0.001", "hill_q_0.001", "largest observations", "date")]
    public void A_picture_shows_the_measure_that_was_asked_for(string flags, params string[] texts)
    {
        Write(u => Math.Pow(u, -0.5));
        Succeed($"estimate ~/data.csv --y y --k 100 --grid 9 {flags} --plot ~/measure.svg");
        string picture = File.ReadAllText(PathOf("measure.svg"));
        Assert.All(texts, text => Assert.Contains(text, picture));
        Assert.DoesNotContain("tail index", picture);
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
