// Has Arrow write a table with a time zone into the current folder, in each compression.
#:package ParquetSharp
#:property PublishAot=false
#:property RunAnalyzers=false
using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

// Hours across the night on which the clocks went forward.
int[] hours = [.. Enumerable.Range(0, 500)];
var start = new DateTimeOffset(2021, 3, 7, 0, 0, 0, TimeSpan.Zero);
var zoned = new TimestampType(Apache.Arrow.Types.TimeUnit.Millisecond, "America/New_York");
RecordBatch Rows() => new RecordBatch.Builder()
    .Append("t", false, new TimestampArray.Builder(zoned).AppendRange(hours.Select(at => start.AddHours(at))).Build())
    .Append("y", false, new DoubleArray.Builder().AppendRange(hours.Select(at => 1e3 / (1 + at * 37 % 500))).Build())
    .Build();

foreach (string codec in "Snappy Gzip Brotli Zstd Lz4 Lz4Hadoop".Split(' '))
{
    // Writing a batch uses it up.
    RecordBatch rows = Rows();
    using WriterProperties packed = new WriterPropertiesBuilder().Compression(Enum.Parse<Compression>(codec)).Build();
    using ArrowWriterProperties stored = new ArrowWriterPropertiesBuilder().StoreSchema().Build();
    using var file = new FileWriter($"{codec}.parquet", rows.Schema, packed, stored);
    file.WriteRecordBatch(rows);
    file.Close();
}
