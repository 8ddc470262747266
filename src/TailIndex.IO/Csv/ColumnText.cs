using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>
/// The text of one column in a few rows. A value that repeats the one above it is not spelt again: on a grid the
/// slower axes do, and so do neighbouring windows that share their tail.
/// </summary>
internal sealed class ColumnText
{
    private const int Rows = RoundTrip.MostValues;

    private readonly CellText[] _cells = new CellText[Rows];

    // For each row, the place of its text among the cells or the labels.
    private readonly int[] _places = new int[Rows];
    private OutputColumn? _column;
    private byte[][]? _labels;

    /// <summary>Turns to the column of another batch, and returns the room that one of its cells needs.</summary>
    public int Bind(OutputColumn column)
    {
        _column = column;
        _labels = (column as LabelColumn)?.Labels.Select(CsvBlock.AsText).Select(Encoding.UTF8.GetBytes).ToArray();
        return _labels?.Max(label => (int?)label.Length) ?? CellText.Room;
    }

    /// <summary>Prepares at most <see cref="RoundTrip.MostValues"/> rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spell(Range rows)
    {
        if (_column is NumberColumn numbers)
        {
            // By their bits, which tell 0 from −0.
            ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(numbers.Values.Span[rows]);
            RoundTrip.Write(MemoryMarshal.Cast<long, double>(WithoutRepeats(bits, stackalloc long[Rows])), _cells);
        }
        else if (_column is CountColumn counts)
        {
            Span<int> values = WithoutRepeats(counts.Values.Span[rows], stackalloc int[Rows]);
            for (int i = 0; i < values.Length; i++)
                _cells[i].Length = values[i] >= 0 && Utf8Formatter.TryFormat(values[i], _cells[i], out int n) ? n : 0;
        }
        else
        {
            ((LabelColumn)_column!).Codes.Span[rows].CopyTo(_places);
        }
    }

    /// <summary>Copies the text of one of the prepared rows, and returns its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CopyTo(int row, Span<byte> destination)
    {
        if (_labels is not null)
        {
            byte[] label = _labels[_places[row]];
            label.CopyTo(destination);
            return label.Length;
        }
        ref CellText cell = ref _cells[_places[row]];
        MemoryMarshal.Write(destination, in cell);
        return cell.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<T> WithoutRepeats<T>(ReadOnlySpan<T> values, Span<T> kept) where T : IEquatable<T>
    {
        (int[] places, int last, T above) = (_places, 0, values[0]);
        for (int i = 0; i < values.Length; i++)
        {
            last += values[i].Equals(above) ? 0 : 1;
            (kept[last], places[i], above) = (values[i], last, values[i]);
        }
        return kept[..(last + 1)];
    }
}
