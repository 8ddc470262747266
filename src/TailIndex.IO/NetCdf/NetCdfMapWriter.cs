using System.Buffers.Binary;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace TailIndex.IO;

/// <summary>
/// Writes a result as classic NetCDF: each column is a variable, and each batch goes to its place in it.
/// </summary>
internal sealed class NetCdfMapWriter(Stream stream) : IMapFormat
{
    /// <summary>Bytes that are turned at a time: few enough to stay in the cache until they are written.</summary>
    private const int PieceBytes = 1 << 19;

    private const int Piece = PieceBytes / sizeof(double);

    private readonly long[] _turned = new long[Piece];
    private MapLayout? _layout;
    private MapHeader? _map;
    private int _groups;
    private long _rows;

    public void Begin(MapLayout layout)
    {
        if (layout.Points.Count == 0) throw new InputException("A map needs at least one point.");
        (_layout, _rows) = (layout, 0);
    }

    public void Write(IReadOnlyList<OutputColumn> columns)
    {
        _map ??= WriteAxes(new MapHeader(_layout!, columns));
        if (_rows == 0) StartGroup(_map);
        foreach ((OutputColumn column, ClassicVariable variable) in columns.Zip(_map.Columns))
        {
            MoveTo(variable, _rows);
            WriteTurned(column);
        }
        _rows += columns[0].Length;
    }

    public void Finish()
    {
        // The last variable may end short of its padding.
        stream.Position = stream.Length;
        stream.Write(new byte[Math.Clamp(_map!.Header.End(_groups) - stream.Length, 0, 3)]);
        stream.Position = 0;
        stream.Write(_map.Header.Encode(_map.Keys is [] ? 0 : _groups));
    }

    private MapHeader WriteAxes(MapHeader map)
    {
        foreach ((int axis, ClassicVariable variable) in map.Axes.Index())
        {
            var line = new Grid([((Grid)_layout!.Points).Axes[axis]]);
            double[] values = new double[Piece];
            stream.Position = variable.Start;
            for (long first = 0; first < line.Count; first += Piece)
            {
                int count = (int)Math.Min(Piece, line.Count - first);
                line.Slice(first, count).CopyCoordinates(0, values);
                WriteTurned(new NumberColumn("", values.AsMemory(0, count)));
            }
        }
        return map;
    }

    private void StartGroup(MapHeader map)
    {
        _groups++;
        foreach ((GroupKey key, ClassicVariable variable) in _layout!.Group.Zip(map.Keys))
        {
            MoveTo(variable, 0);
            stream.Write(ClassicHeader.Stored((object?)key.Number ?? key.Label).Bytes);
        }
        if (map.Choices is not { } choices) return;
        MoveTo(choices, 0);
        byte[] text = ClassicHeader.Stored(string.Join(' ', _layout.Choices.Select(
            choice => $"--{choice.Name.Replace('_', '-')} {MapLayout.Text(choice.Value)}"))).Bytes;
        stream.Write(text, 0, (int)Math.Min(text.Length, map.Header.Dimensions[choices.Dimensions[^1]].Length));
    }

    private void MoveTo(ClassicVariable variable, long row) => stream.Position =
        variable.Start + (_groups - 1) * _map!.Header.RecordLength + row * ClassicHeader.SizeOf(variable.Type);

    /// <summary>
    /// Pieces end at multiples of their size in the file, which lets the system cache them in a few large pages.
    /// </summary>
    private void WriteTurned(OutputColumn column)
    {
        int size = ClassicHeader.SizeOf(MapHeader.TypeOf(column));
        for (int first = 0, count; first < column.Length; first += count)
        {
            count = Math.Min(column.Length - first, (int)(PieceBytes - stream.Position % PieceBytes + size - 1) / size);
            stream.Write(Turn(column, first..(first + count)));
        }
    }

    /// <summary>NetCDF has the highest byte first.</summary>
    private ReadOnlySpan<byte> Turn(OutputColumn column, Range rows)
    {
        int count = rows.GetOffsetAndLength(column.Length).Length;
        Span<byte> bytes = MemoryMarshal.AsBytes(_turned.AsSpan());
        if (column is NumberColumn numbers)
        {
            BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<double, long>(numbers.Values.Span[rows]), _turned);
            return bytes[..(count * sizeof(double))];
        }
        if (column is CountColumn counts)
        {
            BinaryPrimitives.ReverseEndianness(counts.Values.Span[rows], MemoryMarshal.Cast<byte, int>(bytes));
            return bytes[..(count * sizeof(int))];
        }
        TensorPrimitives.ConvertTruncating(((LabelColumn)column).Codes.Span[rows], bytes);
        return bytes[..count];
    }
}
