using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>Writes delimited text straight to UTF-8, with numbers that round-trip.</summary>
internal sealed class CsvTableWriter(Stream stream, char separator) : ITableFormat
{
    private const int BlockLength = 1 << 18;

    // Each column remembers the text of recent numbers, in a slot picked by their bits. A grid's coordinates, which
    // lead the row, recur in every row of the grid. Results recur only where neighbouring windows share their tail, and
    // more slots for them would only crowd the processor's cache.
    private const int CoordinateSlots = 4096, ResultSlots = 64;

    private Slot[][]? _recent;
    private byte[] _buffer = [];

    public void Write(IReadOnlyList<OutputColumn> columns)
    {
        if (_recent is null)
        {
            stream.Write(Encoding.UTF8.GetBytes(string.Join(separator, columns.Select(c => AsText(c.Name))) + "\n"));
            int leading = columns.TakeWhile(column => column is NumberColumn).Count();
            _recent = [.. columns.Select((column, i) =>
                new Slot[i < leading ? CoordinateSlots : column is NumberColumn ? ResultSlots : 0])];
        }
        Cells[] cells = [.. columns.Select((column, i) => new Cells(
            Segment((column as NumberColumn)?.Values ?? default),
            Segment((column as CountColumn)?.Values ?? (column as LabelColumn)?.Codes ?? default),
            (column as LabelColumn)?.Labels.Select(label => Encoding.UTF8.GetBytes(AsText(label))).ToArray(),
            _recent[i]))];

        int longestRow = cells.Sum(c => 1 + Math.Max(RoundTrip.Room, c.Labels?.Max(label => (int?)label.Length) ?? 0));
        if (_buffer.Length < BlockLength + longestRow) _buffer = new byte[BlockLength + longestRow];
        WriteRows(cells, columns[0].Length);
    }

    public void Finish() => stream.Flush();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteRows(Cells[] columns, int rows)
    {
        Span<byte> buffer = _buffer;
        int length = 0;
        for (int row = 0; row < rows; row++)
        {
            foreach (Cells column in columns)
            {
                length += column.Write(row, buffer[length..]);
                buffer[length++] = (byte)separator;
            }
            buffer[length - 1] = (byte)'\n';
            if (length < BlockLength && row < rows - 1) continue;
            stream.Write(buffer[..length]);
            length = 0;
        }
    }

    /// <summary>
    /// Quoted where it must be, and behind an apostrophe where a spreadsheet would run it as a formula.
    /// </summary>
    private static string AsText(string text)
    {
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]) text = "'" + text;

        // A spreadsheet may split at any of these, whichever of them we use.
        return text.Any(",;\t\"\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    // Taking a memory's span for every cell would cost as much as copying the cell's text.
    private static ArraySegment<T> Segment<T>(ReadOnlyMemory<T> memory) =>
        MemoryMarshal.TryGetArray(memory, out ArraySegment<T> segment) ? segment : memory.ToArray();

    private sealed record Cells(ArraySegment<double> Numbers, ArraySegment<int> Codes, byte[][]? Labels, Slot[] Recent)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int Write(int row, Span<byte> destination)
        {
            if (Labels is not null)
            {
                byte[] label = Labels[Codes[row]];
                label.CopyTo(destination);
                return label.Length;
            }
            if (Recent.Length == 0)
            {
                int count = Codes[row];
                return count >= 0 && Utf8Formatter.TryFormat(count, destination, out int digits) ? digits : 0;
            }

            double value = Numbers[row];
            if (double.IsNaN(value)) return 0;
            ulong bits = BitConverter.DoubleToUInt64Bits(value);
            ref Slot slot = ref Recent[(int)(bits * 0x9E3779B97F4A7C15 >> 52) & (Recent.Length - 1)];
            if (slot.Bits != bits || slot.Length == 0)
                (slot.Bits, slot.Length) = (bits, RoundTrip.Write(value, slot.Text));
            MemoryMarshal.Write(destination, in slot.Text);
            return slot.Length;
        }
    }

    private struct Slot
    {
        public ulong Bits;
        public int Length;
        public NumberBytes Text;
    }

    [InlineArray(RoundTrip.Room)]
    private struct NumberBytes
    {
        private byte _first;
    }
}
