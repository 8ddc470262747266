using System.IO.Compression;

namespace TailIndex.Cli.Tests;

public class RiskCommandTests : CommandTest
{
    private const string Simulated = "risk samples/simulated.csv --y y --x x1,x2";
    private const string River = "risk ~/river.csv --y flow --per-year 365.25";

    public RiskCommandTests() => Succeed("simulate --scenario floods --n 7305 --out ~/river.csv");

    [Fact]
    public void Columns_are_the_covariates_the_status_and_the_measures_as_typed()
    {
        Outcome outcome = Succeed($"{River} --x date:day --p 1e-2 --return-period 10 --shortfall .01 --exceedance 90 " +
            "--return-period-of 90");
        string[] measures = ["q_1e-2", "rl_10", "es_.01", "p_90", "rp_90"];
        IEnumerable<string> columns = measures.SelectMany(m => new[] { m, $"{m}_lo", $"{m}_hi" });
        Assert.Equal(["date_day", "status", .. columns], outcome.Table.Header);
        Assert.All(outcome.Table.Header[2..], name => Assert.All(outcome.Table[name], value => Assert.True(value > 0)));
        Assert.Contains("Chose --grid=", outcome.Error);
        Assert.Matches(@"Held out, p = 0.01: \d+ exceedances, 73.1 expected; worst with 'date_day'", outcome.Error);
    }

    [Theory]
    [InlineData("date:day")]
    [InlineData("date:year,date:month")]
    [InlineData("date")]
    public void A_date_among_the_covariates_is_the_time(string x)
    {
        string line = $"{River} --x {x} --return-period 10 --grid 3", dated = Succeed(line).Output;
        Assert.Equal(Succeed($"{line} --time date").Output, dated);
        Assert.NotEqual(Succeed($"{line} --time flow").Output, dated);
    }

    [Fact]
    public void The_annual_level_is_one_row_between_the_seasonal_extremes()
    {
        double[] seasons = Succeed($"{River} --x date:day --return-period 10").Table["rl_10"];
        Csv year = Succeed($"{River} --x date:day --return-period 10 --over date:day").Table;
        Assert.Equal(["status", "rl_10", "rl_10_lo", "rl_10_hi"], year.Header);
        Assert.InRange(Assert.Single(year["rl_10"]), seasons.Min(), seasons.Max());
        Assert.Equal(year["rl_10"], Succeed($"{River} --x date:day --return-period 10 --over DATE_DAY").Table["rl_10"]);
    }

    [Fact]
    public void Points_leave_out_the_covariate_that_is_averaged_over()
    {
        Create("at.csv", "x2\n0.25\n7\n");
        string line = $"{Simulated} --p 0.01 --over x1";
        Outcome listed = Succeed($"{line} --at ~/at.csv");
        Assert.Equal(["x2", "status"], listed.Table.Header[..2]);
        Assert.Equal(["ok", "far_from_data"], listed.Table.Cells("status"));
        Assert.Contains("far_from_data: 1 of 2", listed.Error);
        Assert.Equal(listed.Output, Succeed($"{line} --point 0.25 --point 7").Output);
        Assert.Equal(listed.Output, Succeed($"{line} --grid 0.25:7:2").Output);
    }

    [Fact]
    public void A_large_grid_is_written_in_slices_with_the_same_values()
    {
        string[] lines = Succeed($"{Simulated} --p 0.01 --grid 0:1:257,0:1:257").Output.TrimEnd().Split('\n');
        Assert.Equal(257 * 257 + 1, lines.Length);
        Assert.EndsWith($"\n{lines[^1]}\n", Succeed($"{Simulated} --p 0.01 --point 1,1 --threads 1").Output);
    }

    [Theory]
    [InlineData("--x date:day --return-period 10")]
    [InlineData("--x date:day,date:year --return-period 10")]
    [InlineData("--x date:day --over date:day --return-period 10")]
    [InlineData("--x date:day,date:year --over date:day --return-period-of 100")]
    public void The_measure_is_drawn(string flags)
    {
        Succeed($"{River} {flags} --plot ~/risk.png");
        Assert.InRange(new FileInfo(PathOf("risk.png")).Length, 10_000, 2_000_000);
    }

    [Theory]
    [InlineData("", "Say what to compute")]
    [InlineData("--p 0.99", "at most 0.5")]
    [InlineData("--return-period-of 5", "--return-period-of and --per-year")]
    [InlineData("--p 0.01 --over x3", "--over names 'x3'")]
    [InlineData("--p 0.01 --over x1 --point 0.5,0.5", "1 coordinate")]
    [InlineData("--p 0.01 --over x1 --point 0.5 --grid 3", "not both")]
    [InlineData("--p 0.01 --over x1 --grid 3,3", "1 column besides that of --over")]
    [InlineData("--p 0.01 --level 95", "--level")]
    [InlineData("--p 0.01 --x gamma --plot ~/a.png", "one or two covariates")]
    public void Mistakes_are_named(string flags, string message) => Refuse($"{Simulated} {flags}", message);

    [Fact]
    public void A_finding_has_a_share_of_the_rows() =>
        Assert.Contains("(100% of rows)", Succeed($"{River} --x date:day --return-period 1e5 --point 1").Error);

    [Fact]
    public void One_result_takes_no_points() =>
        Refuse($"{River} --x date:day --return-period 10 --over date:day --grid 5", "--over leaves no covariate");

    [Fact]
    public void The_Chelmer_has_a_plausible_100_year_flood()
    {
        const double record = 13.35;
        const string line =
            "risk ../shared/data/chelmer.csv --y flow_mm_day --x date:day --return-period 100 --per-year 365.25";
        Assert.InRange(Succeed(line).Table["rl_100"].Max(), record, 5 * record);
        Assert.InRange(Succeed($"{line} --over date:day").Table["rl_100"][0], record, 2.5 * record);
    }

    [Fact]
    public void The_10_year_flood_of_real_rivers_is_passed_in_about_one_unseen_year_in_ten()
    {
        using var file = new GZipStream(
            File.OpenRead(Prerequisite.SharedFile("risk/data/rivers.csv.gz")), CompressionMode.Decompress);
        Csv rivers = new(new StreamReader(file).ReadToEnd());
        Csv levels = Succeed("risk ../shared/risk/data/rivers.csv.gz --y y --x day --period day=365 --time block " +
            "--by series,half --over day --return-period 10 --per-year 365.25").Table;
        var fitted = levels["series"].Zip(levels["half"]).Zip(levels["rl_10"]).ToDictionary();
        double passed = rivers["series"].Zip(rivers["half"], rivers["block"]).Zip(rivers["y"])
            .GroupBy(row => row.First, row => row.Second)
            .Average(year => year.Max() > fitted[(year.Key.First, 1 - year.Key.Second)] ? 1 : 0);
        Assert.InRange(passed, 0.07, 0.13);
    }

    [Theory]
    [InlineData("wildcat_creek.csv --y flow_cfs --x date:day")]
    [InlineData("milwaukee_rain.csv --y precip_mm --x date:day")]
    [InlineData("bmw_returns.csv --y log_return --x date --tail lower")]
    [InlineData("norwegian_fire.csv --y size --x year --time year")]
    [InlineData("earthquakes.csv --y moment --x latitude,longitude --metric haversine")]
    public void Real_data_pass_their_quantiles_about_as_often_as_they_should(string data)
    {
        Outcome outcome = Succeed($"risk ../shared/data/{data} --p 0.1,0.01");
        Assert.All(outcome.Table["q_0.01_hi"], value => Assert.True(double.IsFinite(value)));
        Csv counts = new("seen,due\n" + string.Join('\n', outcome.Error.Split('\n')
            .Where(line => line.StartsWith("Held out", StringComparison.Ordinal))
            .Select(line => line.Split(' ')).Select(words => $"{words[5]},{words[7]}")));
        Assert.Equal(2, counts.Rows);
        Assert.All(counts["seen"].Zip(counts["due"]), count => Assert.InRange(count.First / count.Second, 0.8, 1.25));
        Assert.DoesNotContain("Warning", outcome.Error);
    }
}
