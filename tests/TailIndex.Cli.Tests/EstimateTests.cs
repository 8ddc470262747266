using System.Xml.Linq;
using TailIndex.IO;

namespace TailIndex.Cli.Tests;

public class EstimateTests : CommandTest
{
    private const string Job = "estimate samples/simulated.csv --y y --x x1,x2 --h 0.2 --k 30";

    [Theory]
    [InlineData("", 0)]
    [InlineData("--metric chebyshev --backend scalar --threads 1", 1)]
    [InlineData("--metric=manhattan --period X2=1", 2)]
    [InlineData("--estimator opt,hill --rho -0.5 --level 0.9 --no-count", 3)]
    public void Flags_reach_the_engine_and_its_numbers_come_back_exactly(string flags, int variant)
    {
        var data = new Csv(File.ReadAllText(Words("samples/simulated.csv")[0]));
        var sample = new Sample([data["x1"], data["x2"]], data["y"], variant switch
        {
            1 => new() { Metric = Metric.Chebyshev },
            2 => new() { Metric = Metric.Manhattan, Periods = [0, 1] },
            _ => null,
        });
        var options = new EstimateOptions { Bandwidth = [0.2], K = 30 };
        if (variant == 1) options = options with { Backend = Backend.Scalar };
        if (variant == 3) options = options with { Estimators = [Estimator.Opt, Estimator.Hill], Rho = -0.5 };
        if (variant == 3) options = options with { Level = 0.9, CountWindow = false };
        EstimateTable expected = new TailEstimator(sample, options)
            .Estimate(new Grid(new GridAxis(-0.5, 1, 4), new GridAxis(data["x2"].Min(), data["x2"].Max(), 5)));

        Outcome outcome = Succeed($"{Job} --grid -0.5:1:4,5 {flags}");
        Csv actual = outcome.Table;
        Assert.Equal(["x1", "x2", "m", "k", "threshold", "status", .. expected.Columns.Skip(1)], actual.Header);
        Assert.Equal(expected.M.ToArray().Select(m => m < 0 ? double.NaN : m), actual["m"]);
        Assert.All(expected.Columns, column => Assert.Equal(expected[column].ToArray(), actual[column]));
        Assert.Contains("too_few_points: 5 of 20 points", outcome.Error);
    }

    [Fact]
    public void A_grid_of_several_slices_has_every_point_once_and_in_order()
    {
        Succeed($"{Job} --grid 0:1:301,0:1:1001 --no-count --out ~/big.parquet");
        Table big = TableReader.Read(PathOf("big.parquet"), ["x1", "x2", "hill"], new());
        Assert.Equal(301 * 1001, big.Rows);
        Csv coarse = Succeed($"{Job} --grid 0:1:3,0:1:3").Table;
        int[] rows = [.. Enumerable.Range(0, 9).Select(i => i / 3 * 150 * 1001 + i % 3 * 500)];
        Assert.All(big.Columns, column => Assert.Equal(coarse[column.Name], rows.Select(row => column.Values[row])));
    }

    [Fact]
    public void A_result_can_serve_as_points_and_a_bad_point_keeps_its_row()
    {
        string grid = Succeed($"{Job} --grid 3").Output;
        Assert.Equal(grid, Succeed($"{Job} --at -", grid).Output);

        Outcome outcome = Succeed($"{Job} --at -", "X2;X1\n0,5;0,25\nNA;0,5\n");
        Assert.Equal([0.25, 0.5], outcome.Table["x1"]);
        Assert.Equal(["ok", "invalid_point"], outcome.Table.Cells("status"));
        Assert.EndsWith("0.5,,,,,invalid_point,,,,\n", outcome.Output);
    }

    [Fact]
    public void Dates_serve_as_covariates_grid_ends_and_points()
    {
        Create("d.csv", "date,y\n" + string.Concat(Enumerable.Range(0, 730).Select(
            i => $"{new DateOnly(2021, 1, 1).AddDays(i):O},{-1 - i * 37 % 101}\n")));
        const string Dated = "estimate ~/d.csv --y y --tail lower --h 10 --k 5";
        Csv days = Succeed($"{Dated} --x date --grid 2021-01-01:2021-01-21:2").Table;
        Assert.Equal([18628, 18648], days["date"]);
        Assert.Equal([11, 21], days["m"]);
        Assert.Equal(["ok", "ok"], days.Cells("status"));

        Outcome season = Succeed($"{Dated} --x date:day --grid 1:1:1");
        Assert.Equal([42], season.Table["m"]);
        Assert.Equal([1, -3], Succeed($"{Dated} --x date:day --point 1999-01-01 --point -3").Table["date_day"]);
        Assert.Equal(season.Output, Succeed($"{Dated} --x date:day --at -", "date\n1999-01-01\n").Output);
        Assert.Equal(season.Output, Succeed($"{Dated} --x date:day --at -", "date_day\n1\n").Output);
    }

    [Fact]
    public void Timings_are_one_line_on_standard_error() => Assert.Matches(
        @"^read=[\d.]+ index=[\d.]+ estimate=[\d.]+ write=[\d.]+\r?\n$", Succeed($"{Job} --grid 2 --timings").Error);

    [Fact]
    public void File_flags_settle_what_a_file_leaves_open()
    {
        Create("odd.csv", "1;2\nd;y\n01/02/50;1.000\n02/02/50;2.000\n03/02/50;-999\n04/02/50;4.000\n");
        const string Odd = "estimate ~/odd.csv --y y --x d:year,d:month --h 0.5 --k 2 --grid 1 --first-year 1950";
        Refuse(Odd, "--dates");
        Refuse($"{Odd} --dates dmy", "--decimal");
        Csv result = Succeed($"{Odd} --dates dmy --decimal comma --missing -999 --separator ; --skip 1").Table;
        Assert.Equal(
            [1950, 2, 3, 1000], [result["d_year"][0], result["d_month"][0], result["m"][0], result["threshold"][0]]);
    }

    [Theory]
    [InlineData("x1 --grid 50 --estimator hill,zipf")]
    [InlineData("x1,x2 --grid 1500,4")]
    [InlineData("x1,x2 --grid 5 --metric haversine")]
    public void A_picture_comes_beside_the_table(string flags)
    {
        Assert.True(
            Succeed($"estimate samples/simulated.csv --y y --h 30 --k 30 --x {flags} --plot ~/p.png").Table.Rows > 0);
        Assert.Equal("PNG"u8, File.ReadAllBytes(PathOf("p.png")).AsSpan(1, 3));
    }

    [Fact]
    public void Names_stay_text_in_CSV_and_SVG()
    {
        Create("f.csv", "=A1&<b>,@y\n1,1\n2,2\n3,4\n");
        Outcome outcome = Succeed("estimate ~/f.csv --y @y --x =A1&<b> --h 9 --k 2 --grid 3 --plot ~/f.svg");
        Assert.StartsWith("'=A1&<b>,m,", outcome.Output);
        Assert.Contains("=A1&<b>", XDocument.Load(PathOf("f.svg")).Root!.Value);
    }

    [Fact]
    public void A_bad_row_or_target_destroys_nothing()
    {
        string data = Create("data.csv", "x,y\n1,2\n2,oops\n"), earlier = Create("out.csv", "earlier");
        const string Bad = "estimate ~/data.csv --y y --x x --h 1 --k 1";
        Refuse($"{Bad} --grid 2 --out ~/out.csv --plot ~/p.svg", "line 3, column 'y'", "'oops' is not a number");
        Refuse($"{Bad} --grid 2 --out ~/data.csv", "is an input");
        Refuse($"{Bad} --at ~/out.csv --out ~/out.csv", "is an input");
        Assert.Equal([data, earlier], Directory.GetFiles(Folder).Order());
        Assert.Equal("earlier", File.ReadAllText(earlier));
    }
}
