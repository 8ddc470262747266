using Parquet;
using Parquet.Schema;
using Parquet.Serialization;
using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public class ParquetTests
{
    public sealed class Row
    {
        public DateTime? Time { get; set; }
        public double? Flow { get; set; }
        public float Level { get; set; }
        public long Count { get; set; }
        public decimal Cost { get; set; }
        public string? Day { get; set; }
        public int[] Tags { get; set; } = [1, 2];
    }

    internal static async Task<byte[]> Example()
    {
        Row[] rows =
        [
            new()
            {
                Time = new(2020, 3, 15, 6, 0, 0),
                Flow = 1.5,
                Level = 0.5f,
                Count = 1L << 40,
                Cost = 2.25m,
                Day = "2020-03-15",
            },
            new() { Time = new(2020, 3, 16), Flow = null, Day = "2020-03-16" },
            new() { Time = null, Flow = double.NaN },
            new() { Time = new(1960, 1, 2), Flow = 2.5, Level = -999.9f, Count = -3, Cost = 1, Day = "1960-01-02" },
        ];
        var file = new MemoryStream();
        await ParquetSerializer.SerializeAsync(rows, file, new() { RowGroupSize = 3 });
        return file.ToArray();
    }

    [Fact]
    public async Task Numbers_timestamps_text_and_nulls_are_read_across_row_groups()
    {
        byte[] file = await Example();
        foreach (byte[] bytes in new[] { file, Gzip(file) })
        {
            Table table = Read(bytes, "flow,time,time:hour,count,cost,day:year");
            double[][] expected = [[1.5, 2.5], [18336.25, -3652], [6, 0], [1L << 40, -3], [2.25, 1], [2020, 1960]];
            Assert.Equal(expected, table.Columns.Select(column => column.Values));
            Noted(table, "'Flow' is null in 1, NaN in 1");
            Assert.Equal("f.csv, row 4", table.Place(1));
        }
    }

    [Theory]
    [InlineData(DateTimeFormat.Date, null, 0)]
    [InlineData(DateTimeFormat.DateAndTime, null, 0.25)]
    [InlineData(DateTimeFormat.Timestamp, DateTimeTimeUnit.Micros, 0.25)]
    [InlineData(DateTimeFormat.Timestamp, DateTimeTimeUnit.Nanos, 0.25)]
    public async Task Dates_and_decimals_stored_as_integers_are_scaled(
        DateTimeFormat format, DateTimeTimeUnit? unit, double time)
    {
        var date = new DateTimeDataField("t", format, unit: unit, isNullable: true);
        var cost = new DecimalDataField("c", precision: 9, scale: 2);
        var file = new MemoryStream();
        await using (ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(date, cost), file))
        {
            DateTime At(double day) => DateTime.UnixEpoch.AddDays(day + time);
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            await group.WriteAsync<DateTime>(date, new DateTime?[] { At(18336), null, At(-3652) });
            await group.WriteAsync<decimal>(cost, new[] { 0.07m, 1, -12.34m });
        }
        Table table = Read(file.ToArray(), "t,c");
        Assert.Equal([18336 + time, -3652 + time], table.Columns[0].Values);
        Assert.Equal([0.07, -12.34], table.Columns[1].Values);
    }

    [Fact]
    public async Task A_code_matches_its_single_precision_value()
    {
        Table table = Read(await Example(), "level", Missing("-999.9"));
        Assert.Equal([0.5, 0, 0], table.Columns[0].Values);
    }

    [Fact]
    public async Task Unusable_columns_and_cut_files_are_refused()
    {
        byte[] file = await Example();
        Refused(() => Read(file, "depth"), "Its columns are 'Time', 'Flow'");
        Refused(() => Read(file, "7"), "holds lists");
        Refused(() => Read(file[..^20], "flow"), "incomplete");
    }
}
