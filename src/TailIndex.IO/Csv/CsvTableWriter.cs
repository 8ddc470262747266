using System.IO.Compression;
using System.Text;

namespace TailIndex.IO;

/// <summary>
/// Writes delimited text. Spelling numbers costs as much as estimating them, so several threads each take a block of
/// rows. Gzipped, each block is a member of its own, which every reader of gzip joins to the others.
/// </summary>
internal sealed class CsvTableWriter(Stream stream, char separator, bool zipped = false) : ITableFormat
{
    /// <summary>Half a megabyte of text, which stays in a core's cache.</summary>
    private const int CellsPerBlock = 1 << 15;

    /// <summary>More threads would outrun a disk.</summary>
    private const int MostThreads = 4;

    // One for each thread, and the last for a helper. A core is left to the caller, who computes meanwhile.
    private readonly CsvBlock[] _blocks = [.. Enumerable
        .Range(0, Math.Clamp(Environment.ProcessorCount - 1, 1, MostThreads) + 1).Select(_ => new CsvBlock(separator))];

    private readonly Lock _gate = new();
    private Batch? _batch;

    public void Write(IReadOnlyList<OutputColumn> columns)
    {
        Batch batch = BatchOf(columns);
        int threads = Math.Min(_blocks.Length - 1, (columns[0].Length + batch.Step - 1) / batch.Step);
        batch.Turns.Run(threads, thread => WriteBlocks(batch, _blocks[thread]));
    }

    public void Help(IReadOnlyList<OutputColumn> columns)
    {
        Batch batch = BatchOf(columns);
        batch.Turns.Run(1, _ => WriteBlocks(batch, _blocks[^1]));
    }

    public void Finish() => stream.Flush();

    /// <summary>Whichever thread comes first starts the batch.</summary>
    private Batch BatchOf(IReadOnlyList<OutputColumn> columns)
    {
        lock (_gate)
        {
            if (_batch is null)
            {
                string header = string.Join(separator, columns.Select(column => CsvBlock.AsText(column.Name))) + "\n";
                stream.Write(Pack(Encoding.UTF8.GetBytes(header), new MemoryStream()));
            }
            return _batch?.Columns == columns ? _batch
                : _batch = new Batch(columns, Math.Max(1, CellsPerBlock / columns.Count), new Turns());
        }
    }

    private void WriteBlocks(Batch batch, CsvBlock block)
    {
        (IReadOnlyList<OutputColumn> columns, int step, Turns turns) = batch;
        int rows = columns[0].Length;
        block.Bind(columns);
        var packed = new MemoryStream();
        for (int turn; (turn = turns.Take()) * (long)step < rows;)
        {
            ReadOnlySpan<byte> text = Pack(block.Spell(turn * step, Math.Min(step, rows - turn * step)), packed);
            if (!turns.Await(turn)) return;
            stream.Write(text);
            turns.Pass();
        }
    }

    private ReadOnlySpan<byte> Pack(ReadOnlySpan<byte> text, MemoryStream packed)
    {
        if (!zipped) return text;
        packed.SetLength(0);
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true)) gzip.Write(text);
        return packed.GetBuffer().AsSpan(0, (int)packed.Length);
    }

    /// <summary>Rows that are being written, so many to a block.</summary>
    private sealed record Batch(IReadOnlyList<OutputColumn> Columns, int Step, Turns Turns);
}
