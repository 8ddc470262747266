using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>Spells rows straight into UTF-8, with numbers that round-trip. It serves one thread.</summary>
internal sealed class CsvBlock
{
    // Each column remembers the text of recent numbers, in a slot picked by their bits. A grid's coordinates, which
    // come before the counts, recur in every row of the grid. Results recur only where neighbouring windows share their
    // tail, and more slots for them would only crowd the processor's cache.
    private const int CoordinateSlots = 4096, ResultSlots = 64;

    private readonly Slot[][] _recent;
    private readonly byte _separator;
    private Cells[] _cells = [];
    private int _longestRow;
    private byte[] _buffer = [];

    public CsvBlock(IReadOnlyList<OutputColumn> columns, char separator)
    {
        int leading = columns.TakeWhile(column => column is not CountColumn).Count();
        _recent = [.. columns.Select((column, i) =>
            new Slot[column is not NumberColumn ? 0 : i < leading ? CoordinateSlots : ResultSlots])];
        _separator = (byte)separator;
    }

    /// <summary>Turns to another batch of the same columns.</summary>
    public void Bind(IReadOnlyList<OutputColumn> columns)
    {
        _cells = [.. columns.Select((column, i) => new Cells(
            Segment((column as NumberColumn)?.Values ?? default),
            Segment((column as CountColumn)?.Values ?? (column as LabelColumn)?.Codes ?? default),
            (column as LabelColumn)?.Labels.Select(label => Encoding.UTF8.GetBytes(AsText(label))).ToArray(),
            _recent[i]))];
        _longestRow = _cells.Sum(c => 1 + Math.Max(RoundTrip.Room, c.Labels?.Max(label => (int?)label.Length) ?? 0));
    }

    /// <summary>The text of some rows, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<byte> Spell(int first, int count)
    {
        if (_buffer.Length < count * _longestRow) _buffer = GC.AllocateUninitializedArray<byte>(count * _longestRow);
        Span<byte> buffer = _buffer;
        int length = 0;
        for (int row = first; row < first + count; row++)
        {
            foreach (Cells column in _cells)
            {
                length += column.Write(row, buffer[length..]);
                buffer[length++] = _separator;
            }
            buffer[length - 1] = (byte)'\n';
        }
        return buffer[..length];
    }

    /// <summary>
    /// Quoted where it must be, and behind an apostrophe where a spreadsheet would run it as a formula.
    /// </summary>
    public static string AsText(string text)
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
