using ParquetSharp;

namespace TailIndex.IO.Tests;

/// <summary>Writing in the background, and Parquet as Arrow's reader sees it.</summary>
public sealed class WriterTests : IDisposable
{
    private const int Batch = 70_000;

    private readonly string _folder = Directory.CreateTempSubdirectory("tailindex-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData("out.csv")]
    [InlineData("out.csv.gz")]
    [InlineData("out.parquet")]
    public void A_buffer_may_be_reused_once_the_next_is_handed_over(string name)
    {
        string path = Path.Combine(_folder, name);
        (double[] buffer, double[] other) = (new double[Batch], new double[Batch]);
        int written = 0;
        using (var writer = new TableWriter(path, []))
        {
            foreach (int rows in new[] { 5000, Batch, 3, Batch, 0, Batch })
            {
                for (int i = 0; i < rows; i++) buffer[i] = written++;
                writer.StartWriting(new NumberColumn("x", buffer.AsMemory(0, rows)));
                (buffer, other) = (other, buffer);
                Array.Fill(buffer, -1);
            }
            writer.Commit();
        }
        double[] expected = [.. Enumerable.Range(0, written).Select(i => (double)i)];
        Assert.True(expected.SequenceEqual(TableReader.Read(path, ["x"], new()).Columns[0].Values));
    }

    [Fact]
    public void Batches_keep_their_order_whichever_thread_takes_them()
    {
        const int Batches = 100, Rows = 2100, Columns = 40;
        var stream = new MemoryStream();
        var random = new Random(8);
        using var writer = new TableWriter(stream);
        for (int batch = 0; batch < Batches; batch++)
        {
            int[] counts = [.. Enumerable.Range(batch * Rows, Rows)], gaps = [.. counts.Select(_ => -1)];
            writer.StartWriting(
                [.. Enumerable.Range(0, Columns).Select(i => new CountColumn($"c{i}", i == 0 ? counts : gaps))]);
            Thread.SpinWait(random.Next(3) * random.Next(10_000));
        }
        writer.Commit();
        double[] read = Files.Read(stream.ToArray(), "c0").Columns[0].Values;
        Assert.True(Enumerable.Range(0, Batches * Rows).Select(row => (double)row).SequenceEqual(read));
    }

    [Fact]
    public void An_error_in_the_background_reaches_the_caller()
    {
        using var writer = new TableWriter(new MemoryStream(new byte[1000]));
        writer.StartWriting(new NumberColumn("x", new double[4 * Batch]));
        Assert.Throws<NotSupportedException>(writer.Commit);
    }

    [Fact]
    public void Arrow_reads_the_Parquet_that_is_written()
    {
        var random = new Random(5);
        string[] labels = [.. Enumerable.Range(0, 300).Select(i => $"é{i}")];
        double[] noise = [.. Enumerable.Range(0, Batch).Select(i => i % 97 < 9 ? double.NaN : random.NextDouble())];
        double[] steps = [.. Enumerable.Range(0, Batch).Select(i => (double)(i / 1000))];
        int[] counts = [.. Enumerable.Range(-2, Batch)], codes = [.. counts.Select(i => (i + 2) / 5 % labels.Length)];
        string path = Path.Combine(_folder, "out.parquet");
        using (var writer = new TableWriter(path, []))
        {
            for (int batch = 0; batch < 16; batch++)
            {
                Range rows = batch == 15 ? .. : ..9;
                writer.Write(new NumberColumn("noise", noise[rows]), new NumberColumn("steps", steps[rows]),
                    new CountColumn("n", counts[rows]), new LabelColumn("s", codes[rows], labels));
            }
            writer.Commit();
        }

        using var file = new ParquetFileReader(path);
        Assert.Equal((16, 15 * 9 + Batch), (file.FileMetaData.NumRowGroups, file.FileMetaData.NumRows));
        using RowGroupReader group = file.RowGroup(15);
        T[] Read<T>(int column) => group.Column(column).LogicalReader<T>().ReadAll(Batch);
        Assert.Equal(noise.Select(value => double.IsNaN(value) ? (double?)null : value), Read<double?>(0));
        Assert.Equal(steps.Select(value => (double?)value), Read<double?>(1));
        Assert.Equal(counts.Select(count => count < 0 ? (int?)null : count), Read<int?>(2));
        Assert.Equal(codes.Select(code => labels[code]), Read<string>(3));

        // Readers skip row groups by these bounds.
        var bounds = (Statistics<double>)group.MetaData.GetColumnChunkMetaData(0).Statistics!;
        double[] defined = [.. noise.Where(double.IsFinite)];
        Assert.Equal(
            (defined.Min(), defined.Max(), Batch - defined.Length), (bounds.Min, bounds.Max, bounds.NullCount));
        Assert.Equal(Compression.Snappy, group.MetaData.GetColumnChunkMetaData(1).Compression);
    }
}
