using System.Globalization;
using ParquetSharp;
using ParquetSharp.IO;
using ParquetSharp.Schema;
using static TailIndex.IO.Tests.Files;
using ArrowColumn = ParquetSharp.Column;
using DurationType = Apache.Arrow.Types.DurationType;
using Encoding = ParquetSharp.Encoding;

namespace TailIndex.IO.Tests;

/// <summary>
/// Parquet as Arrow's C++ library writes it: every type in every encoding, page version and compression.
/// </summary>
public class ArrowFileTests
{
    private const int Rows = 1500;

    private static readonly ReadOptions KeepAllRows = new() { PointNames = ["v"] };

    private static readonly Compression[] Codecs =
    [
        Compression.Uncompressed, Compression.Snappy, Compression.Gzip, Compression.Brotli, Compression.Zstd,
        Compression.Lz4, Compression.Lz4Hadoop,
    ];

    private static readonly Encoding[] ForIntegers = [Encoding.DeltaBinaryPacked, Encoding.ByteStreamSplit];
    private static readonly Encoding[] ForBytes = [Encoding.DeltaByteArray, Encoding.ByteStreamSplit];

    private readonly Random _random = new(7);

    [Fact]
    public void Integers_of_every_size_and_sign()
    {
        Check(() => (sbyte)_random.Next(), v => v, ForIntegers);
        Check(() => (byte)_random.Next(), v => v, ForIntegers);
        Check(() => (short)_random.Next(), v => v, ForIntegers);
        Check(() => (int)_random.NextInt64(), v => v, ForIntegers);
        Check(() => (uint)_random.NextInt64(), v => v, ForIntegers);
        Check(() => _random.NextInt64(long.MinValue, long.MaxValue) >> _random.Next(4), v => v, ForIntegers);
        Check(() => (ulong)_random.NextInt64() << 1, v => v, ForIntegers);
        Check(() => _random.NextInt64(1L << 58), v => v, ForIntegers);
        Check(() => _random.Next(3) == 0, v => v ? 1 : 0, [Encoding.Rle]);
    }

    [Fact]
    public void Floats_are_read_as_they_print()
    {
        Check(_random.NextDouble, v => v, [Encoding.ByteStreamSplit]);
        Check(() => 100 * _random.NextSingle(), Printed, [Encoding.ByteStreamSplit]);
        Check(() => (Half)_random.NextSingle(), Printed, ForBytes);
    }

    [Fact]
    public void Decimals_of_any_length()
    {
        Check(() => _random.Next(-999_999, 999_999) / 100m, Printed, ForBytes, LogicalType.Decimal(9, 2));
        Check(() => _random.NextInt64(1L << 59) / -1000m, Printed, ForBytes, LogicalType.Decimal(18, 3));
        Check(() => _random.NextInt64() * (_random.Next(999) - 500m) / 1e4m, Printed, ForBytes,
            LogicalType.Decimal(29, 4));
    }

    [Fact]
    public void Dates_and_timestamps()
    {
        DateTime Time() => DateTime.UnixEpoch.AddSeconds(_random.Next(int.MinValue, int.MaxValue));
        static double Days(DateTime time) => (time - DateTime.UnixEpoch).TotalSeconds / 86400;
        Check(() => new Date(Time()), date => date.Days, ForIntegers);
        Check(Time, Days, ForIntegers, LogicalType.Timestamp(true, TimeUnit.Millis));
        Check(Time, Days, ForIntegers, LogicalType.Timestamp(false, TimeUnit.Micros));
        Check(() => new DateTimeNanos(Time()), time => Days(time.DateTime), ForIntegers);
    }

    [Fact]
    public void Text_is_read_like_the_cells_of_a_text_table()
    {
        string?[] cells = [.. Enumerable.Range(0, Rows).Select(i => i % 9 == 0 ? null : $"{i / 3}.5")];
        double[] expected = [.. cells.Select(cell => cell is null ? double.NaN : Printed(cell))];
        CheckAll(cells, expected, [Encoding.DeltaLengthByteArray, Encoding.DeltaByteArray], null);
    }

    [Fact]
    public void A_field_of_a_struct_may_be_null_at_either_level()
    {
        using var leaf = new PrimitiveNode("at", Repetition.Optional, LogicalType.Decimal(9, 1), PhysicalType.Int32);
        using var parent = new GroupNode("request", Repetition.Optional, [leaf]);
        using var schema = new GroupNode("schema", Repetition.Required, [parent]);
        var stream = new MemoryStream();
        using (var output = new ManagedOutputStream(stream, leaveOpen: true))
        {
            using var builder = new WriterPropertiesBuilder().DisableDictionary().Encoding(Encoding.DeltaBinaryPacked);
            using var file = new ParquetFileWriter(output, schema, builder.Build());
            using (var column = (ColumnWriter<int>)file.AppendRowGroup().NextColumn())
                column.WriteBatch(4, [2, 0, 1, 2], [0, 0, 0, 0], [15, -25]);
            file.Close();
        }
        Assert.Equal([1.5, -2.5], Read(stream.ToArray(), "request.at").Columns[0].Values);
    }

    [Theory]
    [InlineData("America/New_York", new[] { 1.5, 3.5, 1.5, 1.5 })]
    [InlineData("+05:30", new[] { 12.0, 13, 11, 12 })]
    [InlineData("UTC", new[] { 6.5, 7.5, 5.5, 6.5 })]
    public void Parts_follow_the_stored_zone_and_elapsed_days_stay_in_UTC(string zone, double[] hours)
    {
        string[] utc = ["2021-03-14T06:30Z", "2021-03-14T07:30Z", "2021-11-07T05:30Z", "2021-11-07T06:30Z"];
        Table table = Read(Zoned(zone, utc), "t:hour,t");
        Assert.Equal(hours, table.Columns[0].Values);
        Assert.Equal(Cells(string.Join('|', utc)), table.Columns[1].Values);
        Noted(table, $"stored time zone, {zone}");
    }

    [Fact]
    public void A_duration_has_its_stored_unit_in_which_files_must_agree()
    {
        (DurationType Type, string Unit)[] units =
            [(DurationType.Second, "s"), (DurationType.Millisecond, "ms"), (DurationType.Nanosecond, "ns")];
        DirectoryInfo folder = Directory.CreateTempSubdirectory("tailindex-");
        foreach ((DurationType type, string unit) in units)
        {
            byte[] file = WithSchema(new Apache.Arrow.DurationArray.Builder(type).Append(350).Build());
            Noted(Read(file, "t"), $"results are in {unit} too");
            File.WriteAllBytes(Path.Combine(folder.FullName, $"{unit}.parquet"), file);
        }
        Refused(() => TableReader.Read(folder.FullName, ["t"], new()), "its unit is 'ns'");
        folder.Delete(recursive: true);
    }

    [Fact]
    public void An_unknown_zone_draws_a_warning() =>
        Noted(Read(Zoned("Mars/Olympus", "2021-03-14T06:30Z"), "t:hour"), "Warning: 't' is stored with the time zone");

    [Theory]
    [InlineData("bool-default-v1-Snappy", "bool-rle-v2-Snappy")]
    [InlineData("dec29-plain-v1-Snappy", "dec29-bss-v1-Snappy")]
    [InlineData("f64-plain-v1-Snappy", "f64-dict-v2-Lz4Hadoop")]
    [InlineData("f64-plain-v1-Snappy", "f64-plain-v1-Lz4Hadoop")]
    [InlineData("i8-plain-v1-Snappy", "i8-delta-v1-Snappy")]
    public void The_shared_encodings_agree_with_Arrows_reader(string plain, string other)
    {
        foreach (string name in new[] { plain, other })
        {
            string path = Prerequisite.SharedFile($"cases/parquet-encodings/{name}.parquet");
            using var file = new ParquetFileReader(path);
            double[] expected =
                [.. Enumerable.Range(0, file.FileMetaData.NumRowGroups).Select(file.RowGroup).SelectMany(
                group => group.Column(file.FileMetaData.Schema.ColumnIndex("v")).LogicalReader()
                    .Apply(new AsDoubles((int)group.MetaData.NumRows)))];
            Assert.Equal(expected, TableReader.Read(path, ["v"], KeepAllRows).Columns[0].Values);
        }
    }

    private static byte[] Zoned(string zone, params string[] times)
    {
        var type = new Apache.Arrow.Types.TimestampType(Apache.Arrow.Types.TimeUnit.Nanosecond, zone);
        return WithSchema(new Apache.Arrow.TimestampArray.Builder(type)
            .AppendRange(times.Select(time => DateTimeOffset.Parse(time, CultureInfo.InvariantCulture))).Build());
    }

    private static byte[] WithSchema(Apache.Arrow.IArrowArray column)
    {
        var schema = new Apache.Arrow.Schema([new("t", column.Data.DataType, nullable: true)], null);
        var stream = new MemoryStream();
        using var stored = new ParquetSharp.Arrow.ArrowWriterPropertiesBuilder().StoreSchema().Build();
        using (var file = new ParquetSharp.Arrow.FileWriter(stream, schema, null, stored, leaveOpen: true))
        {
            file.WriteRecordBatch(new Apache.Arrow.RecordBatch(schema, [column], column.Length));
            file.Close();
        }
        return stream.ToArray();
    }

    private static double Printed<T>(T value) =>
        double.Parse(FormattableString.Invariant($"{value}"), CultureInfo.InvariantCulture);

    /// <summary>Once without nulls, and once with runs of nulls and of equal values among the others.</summary>
    private static void Check<T>(Func<T> next, Func<T, double> meaning, Encoding[] encodings, LogicalType? type = null)
        where T : struct
    {
        T[] values = [.. Enumerable.Range(0, Rows).Select(_ => next())];
        CheckAll(values, [.. values.Select(meaning)], encodings, type);
        T?[] gappy =
            [.. values.Select((v, i) => i % 7 == 0 || i is > 300 and < 900 ? (T?)null : i > 1200 ? values[0] : v)];
        CheckAll(gappy, [.. gappy.Select(v => v is { } value ? meaning(value) : double.NaN)], encodings, type);
    }

    private static void CheckAll<T>(T[] values, double[] expected, Encoding[] encodings, LogicalType? type)
    {
        foreach ((Encoding encoding, ParquetDataPageVersion version, Compression codec) in
            from encoding in encodings.Concat([Encoding.Plain, Encoding.RleDictionary])
            from version in new[] { ParquetDataPageVersion.V1, ParquetDataPageVersion.V2 }
            from codec in Codecs
            select (encoding, version, codec))
        {
            // The small dictionary overflows, so that a chunk changes its encoding on the way.
            using var builder = new WriterPropertiesBuilder()
                .Compression(codec).DataPageVersion(version).DataPagesize(900).WriteBatchSize(200)
                .DictionaryPagesizeLimit(2000);
            if (encoding != Encoding.RleDictionary) builder.DisableDictionary().Encoding(encoding);
            var stream = new MemoryStream();
            using (var file = new ParquetFileWriter(
                stream, [new ArrowColumn(typeof(T), "v", type)], null, builder.Build(), leaveOpen: true))
            {
                foreach (Range rows in new[] { ..1, 1.. })
                {
                    using RowGroupWriter group = file.AppendRowGroup();
                    using LogicalColumnWriter<T> column = group.NextColumn().LogicalWriter<T>();
                    column.WriteBatch(values[rows]);
                }
                file.Close();
            }
            double[] read = Read(stream.ToArray(), "v", KeepAllRows).Columns[0].Values;
            Assert.True(expected.SequenceEqual(read), $"{typeof(T)} {type} {encoding} {version} {codec}");
        }
    }

    private sealed class AsDoubles(int rows) : ILogicalColumnReaderVisitor<double[]>
    {
        public double[] OnLogicalColumnReader<TValue>(LogicalColumnReader<TValue> columnReader) =>
            [.. columnReader.ReadAll(rows).Select(v => v is null ? double.NaN : v is bool flag
                ? (flag ? 1 : 0) : Printed(v))];
    }
}
