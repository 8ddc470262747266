using System.Globalization;
using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

/// <summary>
/// Units, a ledger's signs, codes that stand for numbers, and the advice about cells that cannot be read.
/// </summary>
public class SpellingTests
{
    [Theory]
    [InlineData("-0.54%|1.2 %|(3%)|(4)%|0", new[] { -0.54, 1.2, -3, -4, 0 }, "in percent")]
    [InlineData("1,5%|-0,25 %", new[] { 1.5, -0.25 }, "in percent")]
    [InlineData(
        "3.46 s|350 ms|1.234s|2 min", new[] { 3460.0, 350, 1234, 120_000 }, "in ms (1 s = 1000, 1 min = 60000)")]
    [InlineData("1.5ms|870\u00B5s|12us", new[] { 1500.0, 870, 12 }, "results are in \u00B5s")]
    [InlineData("2m|45s|1h2m3.5s|1m 30s", new[] { 120, 45, 3723.5, 90 }, "in s")]
    [InlineData("770K|1.5M|2.1B|950|0.00K", new[] { 77e4, 15e5, 21e8, 950, 0 }, "in plain numbers")]
    [InlineData("$1.2m|$3B|($500k)", new[] { 12e5, 3e9, -5e5 }, "1 m = 1000000")]
    [InlineData("1,2 M€|350 k€", new[] { 12e5, 35e4 }, "in plain numbers")]
    [InlineData("512 B|1.5 KiB|2 MB", new[] { 512, 1536, 2e6 }, "in B")]
    [InlineData("$1,086.76 |($1,659.61)|$(2.50)|$ (3)|4.25-|$ -", new[] { 1086.76, -1659.61, -2.5, -3, -4.25, 0 },
        "as negative")]
    [InlineData("1.659,61- €|(2,50 €)|(3) €", new[] { -1659.61, -2.5, -3 }, "as negative")]
    public void Suffixes_and_signs_are_read_and_reported(string cells, double[] expected, string note)
    {
        Table table = Read(Column(cells), "v,n");
        Assert.Equal(expected, table.Columns[0].Values);
        Noted(table, note);
    }

    [Theory]
    [InlineData("350 ms|12", "line 3", "has no unit")]
    [InlineData("0.5|5%", "line 2", "has no unit")]
    [InlineData("350 ms|12 kB", "line 3", "--where")]
    [InlineData("5m|7m", "line 2", "metres, minutes or millions")]
    [InlineData("1.2K|512B|3M", "line 3", "bytes or billions")]
    [InlineData("11.5|12.3B|14", "line 3", "may be a flag")]
    [InlineData("1.5|0.2T", "line 3", "may be a flag")]
    public void A_suffix_that_could_mislead_is_refused(string cells, string line, string message) =>
        Refused(() => Cells(cells), line, message);

    [Theory]
    [InlineData("T", "--replace T=0")]
    [InlineData("Trace", "--replace Trace=0")]
    [InlineData("<0.1", "--replace '<0.1=0'")]
    [InlineData("timeout", "--replace CELL=NUMBER")]
    [InlineData(">1500", "write that plainly")]
    [InlineData("12 mm", "write that plainly")]
    [InlineData("inf", "not a finite number")]
    public void A_value_is_never_to_be_called_missing(string cell, string advice)
    {
        string message = Assert.Throws<InputException>(() => Cells($"1|{cell}")).Message;
        Assert.Contains(advice, message);
        Assert.DoesNotContain("--missing", message);
    }

    [Theory]
    [InlineData("M")]
    [InlineData("Ice")]
    [InlineData("***")]
    [InlineData("missing")]
    public void A_code_may_be(string cell) => Refused(() => Cells($"1|{cell}"), "--missing");

    [Fact]
    public void A_dash_may_be_a_minus() => Assert.Equal([-1.5, 2], Cells("\u20131.5|2"));

    [Theory]
    [InlineData("x,y,unit\n1,950,ms\n2,1.2,s\n3,20,ms\n", "x,y")]
    [InlineData("1 950 kB\n2 1.25 MB\n3 20 kB\n", "1,2")]
    public void Units_in_a_column_of_their_own_draw_a_warning_that_advises_no_filter(string text, string columns)
    {
        string notes = string.Join('\n', Read(text, columns, new() { Response = 1 }).Notes);
        Assert.Contains("seems to mix units", notes);
        Assert.DoesNotContain("--where", notes);
    }

    [Theory]
    [InlineData("<!DOCTYPE html>\n<title>404</title>\n", "HTML or XML")]
    [InlineData("{\"x\": 1, \"y\": 2}\n{\"x\": 3, \"y\": 4}\n", "JSON")]
    [InlineData("version https://git-lfs.github.com/spec/v1\noid sha256:4d\nsize 12\n", "git lfs pull")]
    [InlineData("ARROW1\0\0", "Feather")]
    public void A_file_of_another_kind_is_named(string text, string kind) => Refused(() => Read(text, "x,y"), kind);

    [Fact]
    public void Codes_apply_to_their_own_column_or_to_all()
    {
        ReadOptions options = new()
        {
            Codes = [new("gust", "99"), new(null, "T", 0.05), new("3", "-1", 0), new(null, "-9"), new("dir", "-9", 7)],
        };
        Table table = Read("dir,gust,rain\n99,5,t\n98,99.0,1\n-1,6,-1.0\n-9,7,2\n1,-9,3\n", "dir,gust,rain", options);
        Assert.Equal([[99, -1, 7], [5, 6, 7], [0.05, 0, 2]], table.Columns.Select(column => column.Values));
        Noted(table, "Replaced 2 cells of column 'rain'");
        Refused(() => Read("x,y\n1,2\n", "x,y", options), "no column 'gust'");
    }

    [Fact]
    public void A_replacement_is_in_the_unit_of_the_results() =>
        Assert.Equal([1500, 2000, 5], Cells("timeout|2 s|5 ms", "v", new() { Codes = [new(null, "timeout", 1500)] }));

    [Fact]
    public void Traces_that_are_called_missing_draw_a_warning() =>
        Noted(Read(Column("1|T"), "v,n", Missing("T")), "raises every risk measure. Use --replace T=0");

    [Fact]
    public void A_float_is_widened_to_the_decimal_that_it_prints_as()
    {
        var random = new Random(4);
        IEnumerable<float> floats = Enumerable.Range(0, 300_000).Select(i => (i % 3) switch
        {
            0 => BitConverter.Int32BitsToSingle((int)random.NextInt64()),
            1 => MathF.ScaleB(random.NextSingle() - 0.5f, random.Next(-42, 24)),
            _ => (float)(random.Next(1_000_000) / Math.Pow(10, random.Next(16))),
        });
        foreach (float value in floats.Concat(Enumerable.Range(-45, 70).Select(e => MathF.ScaleB(1, e))))
        {
            double printed = double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            Assert.Equal(printed, Singles.Widen(value));
        }
    }

    [Fact]
    public void Coordinates_that_were_floats_on_the_way_are_restored_and_exact_ones_kept()
    {
        Assert.Equal([50.1, 50.5, 51], Cells("50.099998474121094|50.5|51"));
        Assert.Equal([0.703125, 359.296875], Cells("0.703125|359.296875"));
        Assert.Equal([50.099998474121094, 0.1], Cells("50.099998474121094|0.1"));
    }

    [Theory]
    [InlineData("50|50.0999984741211|50.2000007629395|50.2999992370605|50.5", "50|50.1|50.2|50.3|50.5")]
    [InlineData("50.099998|50.200001|50.299999|50.400002|50.099998", "50.1|50.2|50.3|50.4|50.1")]
    [InlineData("-179.95|-179.85001|-179.75|-179.65001", "-179.95|-179.85|-179.75|-179.65")]
    [InlineData("35.024994|35.074997|35.125|35.175003", "35.025|35.075|35.125|35.175")]
    public void So_is_a_lattice_that_was_printed_short_or_summed_in_floats(string cells, string meant) =>
        Assert.Equal(Cells(meant, separator: ','), Cells(cells, separator: ','));

    [Theory]
    [InlineData("0|0.25|0.5|0.75|1.0000001")]
    [InlineData("0.00001|1.00001|2.00001|3.00001")]
    [InlineData("0|0.99999|1|2.00001|3")]
    [InlineData("0|1.99999|5.00001|7")]
    [InlineData("0|0.01003|0.01997|0.03")]
    [InlineData("1e-6|2e-6|3e-6|4e-6")]
    public void Other_values_near_short_decimals_are_kept(string cells) => Assert.Equal(
        cells.Split('|').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        Cells(cells, separator: ','));

    [Theory]
    [InlineData("v>=50.1", 3), InlineData("v<50.1", 1), InlineData("v=50.1", 2), InlineData("v!=50.2", 3)]
    public void A_condition_takes_a_float_for_its_decimal(string condition, int rows) => Assert.Equal(
        rows, Cells("50.0999|50.099998474121094|50.0999984741211|50.20000076293945", "n", Where(condition)).Length);
}
