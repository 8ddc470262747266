using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public sealed class NetCdfFiles() : JudgedFiles("netCDF4", "netcdf_files.py");

/// <summary>NetCDF as netCDF4-python writes and decodes it.</summary>
public class NetCdfTests(NetCdfFiles files) : IClassFixture<NetCdfFiles>
{
    [Theory]
    [InlineData("cube-cdf1")]
    [InlineData("cube-cdf2")]
    [InlineData("cube-cdf5")]
    [InlineData("cube-nc4")]
    [InlineData("one-record-variable")]
    [InlineData("slabs-cdf2")]
    [InlineData("slabs-nc4")]
    [InlineData("packed-cdf1")]
    [InlineData("packed-nc4")]
    [InlineData("storage")]
    [InlineData("bytes-cdf1")]
    [InlineData("bytes-nc4")]
    [InlineData("curvilinear")]
    public void Every_cell_is_that_of_the_judge(string name)
    {
        string[] columns = Header(name);
        ReadOptions all = new() { PointNames = columns, Response = columns.Length - 1 };
        Table read = TableReader.Read(files[$"{name}.nc"], columns, all);
        Table judged = TableReader.Read(files[$"{name}.csv"], columns, all);

        // Chunks are read one by one, and a cell's place gives the file's own order back.
        long[] cells =
            [.. Enumerable.Range(0, read.Rows).Select(row => long.Parse(read.Place(row).Split(' ')[^1], null))];
        foreach ((Column expected, Column actual) in judged.Columns.Zip(read.Columns))
        {
            Array.Sort([.. cells], actual.Values);
            Assert.True(expected.Values.SequenceEqual(actual.Values), $"{expected.Name}: " + expected.Values
                .Zip(actual.Values).FirstOrDefault(pair => !pair.First.Equals(pair.Second)));
        }
    }

    [Theory]
    [InlineData("cdf1")]
    [InlineData("nc4")]
    [InlineData("strings")]
    [InlineData("counted")]
    [InlineData("indexed")]
    public void Stations_have_their_names_and_places(string kind)
    {
        IEnumerable<(string, double, double)> Rows(string ending)
        {
            Table table = TableReader.Read(
                files[$"stations-{kind}.{ending}"], ["lat", "v"],
                Where("station!=Ouse") with { By = ["station"], Response = 1 });
            return table.Groups[0].Values.Select(at => table.Groups[0].Labels[(int)at])
                .Zip(table.Columns[0].Values, table.Columns[1].Values);
        }
        Assert.Equal(Rows("csv"), Rows("nc"));
    }

    [Theory]
    [MemberData(nameof(TimeFiles))]
    public void Times_are_the_dates_of_the_judge(string name)
    {
        Table read = TableReader.Read(files[$"{name}.nc"], Header(name), new());
        Table judged = TableReader.Read(files[$"{name}.csv"], ["1", "2", "3", "4"], new());
        foreach ((Column expected, Column actual) in judged.Columns.Zip(read.Columns))
            Assert.All(expected.Values.Zip(actual.Values), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
    }

    [Fact]
    public void Times_in_single_precision_or_in_digits_fall_on_their_hours()
    {
        Table read = TableReader.Read(files["hours.nc"], ["single:hour", "digits:hour", "digits:day"], new());
        Assert.All(read.Columns.Take(2), hours =>
            Assert.Equal(Enumerable.Range(0, 72).Select(hour => hour % 24.0), hours.Values));
        Assert.Equal([4, 5, 6], read.Columns[2].Values.Distinct());
        Table others = TableReader.Read(files["hours.nc"], ["years", "packed:hour"], new());
        Assert.Equal([2004.5, 1 / 3600.0], others.Columns.Select(column => column.Values[0]));
        Refused(() => TableReader.Read(files["hours.nc"], ["months"], new()), "the units 'month as %Y%m.%f'");
    }

    public static TheoryData<string> TimeFiles => [.. Enumerable.Range(0, 9).Select(number => $"time-{number}")];

    [Fact]
    public void Conditions_and_gaps_leave_the_rows_of_the_same_table_as_text()
    {
        ReadOptions options = Where("lat<=50.3", "lon!=5.2", "time>=10") with { Response = 1 };
        Table read = TableReader.Read(files["cube-nc4.nc"], ["lat", "pr"], options);
        Table judged = TableReader.Read(files["cube-nc4.csv"], ["lat", "pr"], options);
        Assert.Equal(judged.Columns.Select(column => column.Values), read.Columns.Select(column => column.Values));
        Noted(read, "time (40) × lat (5) × lon (7)");
        Noted(read, "'pr' is a fill value in");
    }

    [Theory]
    [InlineData("slabs-cdf2.nc", "time>=690")]
    [InlineData("slabs-nc4.nc", "y>=18")]
    public void A_slab_that_a_condition_rules_out_is_not_read(string name, string condition)
    {
        using var file = new CountingStream(File.ReadAllBytes(files[name]));
        TableReader.Read(file, name, ["v"], Where(condition));

        // The first quarter of a megabyte is read to tell the format.
        Assert.InRange(file.BytesRead - (1 << 18), 0, file.Length / 3);
    }

    [Fact]
    public void A_missing_value_in_single_precision_marks_the_doubles_that_it_prints_as()
    {
        Table read = TableReader.Read(files["unreadable.nc"], ["n", "coded"], new());
        Assert.All(read.Columns[1].Values, value => Assert.True(value > 0));
        Noted(read, "'coded' is a fill value in");
    }

    [Theory, InlineData("f4"), InlineData("i2"), InlineData("u8"), InlineData("big"), InlineData("filled")]
    public void Cells_that_were_never_written_are_missing(string variable)
    {
        Table read = TableReader.Read(files["unwritten.nc"], ["n", variable], new());
        Assert.Equal([0, 1, 2, 3], read.Columns[1].Values);
        Noted(read, $"'{variable}' is a fill value in 4");
    }

    [Fact]
    public void Nor_do_they_pass_for_data_where_no_value_marks_them_or_none_was_written()
    {
        Table Read(string variable) => TableReader.Read(files["unwritten.nc"], ["n", variable], new());
        Refused(() => Read("u1"), "variable 'u1' has cells that were never written");
        Refused(() => Read("never"), "'never' is a fill value in 8");
        Assert.Equal(255, Read("whole").Columns[1].Values[^1]);
        Assert.Empty(Read("whole").Notes);
        Noted(Read("filled"), "Warning: 'filled' of");
    }

    [Theory]
    [InlineData("apart,v", "'apart' (other) does not lie along the dimensions of 'v' (n)")]
    [InlineData("months,v", "give it as months:number")]
    [InlineData("mars,v", "unknown calendar 'darian'")]
    [InlineData("n,szip", "variable 'szip' is compressed")]
    [InlineData("n,pair", "variable 'pair' holds neither")]
    [InlineData("n,rain", "no column 'rain'")]
    public void What_cannot_be_read_is_refused_by_name(string columns, string message) =>
        Refused(() => TableReader.Read(files["unreadable.nc"], columns.Split(','), new() { Response = 1 }), message);

    [Fact]
    public void Times_may_be_taken_as_numbers_and_calendars_must_agree()
    {
        Assert.Equal(63, TableReader.Read(files["unreadable.nc"], ["months:number"], new()).Columns[0].Values[^1]);
        Assert.Equal(360, TableReader.Read(files["time-6.nc"], ["time:day"], new()).Columns[0].Period);
        Refused(() => TableReader.Read([files["time-4.nc"], files["time-6.nc"]], ["time"], new()),
            "its calendar is 360_day");
    }

    [Theory(Timeout = 120_000)]
    [InlineData("cube-cdf1.nc")]
    [InlineData("cube-cdf5.nc")]
    [InlineData("cube-nc4.nc")]
    public Task A_damaged_file_is_read_or_refused(string name) => Task.Run(() =>
    {
        byte[] whole = File.ReadAllBytes(files[name]);
        Refused(() => Read(whole[..(whole.Length * 3 / 4)], "lat,pr"), "NetCDF file");
        MutationTests.Check(whole, "lat,pr", 200);
    });

    private string[] Header(string name) => File.ReadLines(files[$"{name}.csv"]).First().Split(',');

    private sealed class CountingStream(byte[] bytes) : MemoryStream(bytes)
    {
        public long BytesRead { get; private set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            count = base.Read(buffer, offset, count);
            BytesRead += count;
            return count;
        }
    }
}
