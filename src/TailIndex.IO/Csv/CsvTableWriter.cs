using System.IO.Compression;
using System.Text;

namespace TailIndex.IO;

/// <summary>
/// Writes delimited text. Spelling numbers costs more than estimating them, so several threads each take a block of
/// rows. Gzipped, each block is a member of its own, which every reader of gzip joins to the others.
/// </summary>
internal sealed class CsvTableWriter(Stream stream, char separator, bool zipped = false) : ITableFormat
{
    /// <summary>About a megabyte of text, which stays in a core's cache.</summary>
    private const int CellsPerBlock = 1 << 16;

    /// <summary>More threads would outrun a disk.</summary>
    private const int MostThreads = 4;

    private CsvBlock[]? _blocks;

    public void Write(IReadOnlyList<OutputColumn> columns)
    {
        if (_blocks is null)
        {
            string header = string.Join(separator, columns.Select(column => CsvBlock.AsText(column.Name))) + "\n";
            stream.Write(Pack(Encoding.UTF8.GetBytes(header), new MemoryStream()));
            _blocks = new CsvBlock[Math.Min(Environment.ProcessorCount, MostThreads)];
        }
        int rows = columns[0].Length, step = Math.Max(1, CellsPerBlock / columns.Count);
        int threads = Math.Min(_blocks.Length, (rows + step - 1) / step);
        var turns = new Turns();

        void Work(int thread)
        {
            CsvBlock block = _blocks[thread] ??= new CsvBlock(columns, separator);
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

        if (threads == 1) Work(0);
        else turns.Run(threads, Work);
    }

    public void Finish() => stream.Flush();

    private ReadOnlySpan<byte> Pack(ReadOnlySpan<byte> text, MemoryStream packed)
    {
        if (!zipped) return text;
        packed.SetLength(0);
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest, leaveOpen: true)) gzip.Write(text);
        return packed.GetBuffer().AsSpan(0, (int)packed.Length);
    }
}
