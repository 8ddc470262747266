using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>Decodes the pages of one column of one row group. Text becomes places in a list of labels.</summary>
/// <remarks>The numbers given to a <see cref="Thrift"/> are the fields of the structures in parquet.thrift.</remarks>
internal sealed class ChunkReader(ParquetColumn column, ParquetCodec codec, int rows)
{
    private readonly double[] _values = GC.AllocateUninitializedArray<double>(rows);
    private readonly List<string> _labels = [];
    private readonly PageCodec _codec = new(codec);
    private double[] _dictionary = [];
    private int _done;

    public Cells Read(ReadOnlySpan<byte> chunk)
    {
        var input = new ByteReader(chunk);
        while (_done < rows)
        {
            Thrift header = Thrift.Read(ref input);
            ReadOnlySpan<byte> page = input.Take(header.Int(3));
            var kind = (ParquetPage)header.Int(1);
            if (kind == ParquetPage.Dictionary) ReadDictionary(header.Child(7)!, _codec.Unpack(page, header.Int(2)));
            else if (kind == ParquetPage.Data) ReadVersion1(header.Child(5)!, _codec.Unpack(page, header.Int(2)));
            else if (kind == ParquetPage.DataV2) ReadVersion2(header.Child(8)!, page, header.Int(2));
        }
        return new Cells(_values)
        {
            Labels = column.IsText ? _labels : null,
            AreDates = column.HoldsDates,
            Zone = column.Zone,
            Unit = column.Unit,
        };
    }

    private void ReadDictionary(Thrift header, ReadOnlySpan<byte> page)
    {
        if (header.Int(1) > 8L * page.Length) throw new InvalidDataException("a dictionary is cut short");
        _dictionary = new double[header.Int(1)];
        ReadPlain(page, _dictionary);
    }

    private void ReadVersion1(Thrift header, ReadOnlySpan<byte> page)
    {
        if (column.Level > 0 && (ParquetEncoding)header.Int(3) != ParquetEncoding.RunLength)
            throw Unknown(header.Int(3));
        var input = new ByteReader(page);
        ReadOnlySpan<byte> levels = column.Level > 0 ? input.Prefixed() : [];
        ReadRows(header.Int(1), levels, (ParquetEncoding)header.Int(2), input.Rest);
    }

    /// <summary>Here the levels are not compressed, and the values need not be.</summary>
    private void ReadVersion2(Thrift header, ReadOnlySpan<byte> page, int plainLength)
    {
        var input = new ByteReader(page);
        input.Take(header.Int(6));
        ReadOnlySpan<byte> levels = input.Take(header.Int(5));
        ReadOnlySpan<byte> values =
            header[7] is false ? input.Rest : _codec.Unpack(input.Rest, plainLength - header.Int(5) - header.Int(6));
        ReadRows(header.Int(1), levels, (ParquetEncoding)header.Int(4), values);
    }

    /// <summary>The values come packed; a row has one if its level is the column's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows(
        int count, ReadOnlySpan<byte> packedLevels, ParquetEncoding encoding, ReadOnlySpan<byte> bytes)
    {
        Span<double> values = _values.AsSpan(_done, count);
        _done += count;
        int[] levels = column.Level == 0
            ? [] : IntegerRuns.Hybrid(packedLevels, IntegerRuns.BitsFor(column.Level), count);
        int present = column.Level == 0 ? count : levels.AsSpan().Count(column.Level);
        if (present > 0) ReadValues(encoding, bytes, values[..present]);
        for (int row = count - 1; row >= present; row--)
            values[row] = levels[row] == column.Level ? values[--present] : Cells.Null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadValues(ParquetEncoding encoding, ReadOnlySpan<byte> bytes, Span<double> values)
    {
        var input = new ByteReader(bytes);
        switch (encoding, column.Type)
        {
            case (ParquetEncoding.Plain, _):
                ReadPlain(bytes, values);
                break;
            case (ParquetEncoding.Dictionary or ParquetEncoding.PlainDictionary, _):
                int[] places = IntegerRuns.Hybrid(bytes[1..], bytes[0], values.Length);
                for (int i = 0; i < values.Length; i++) values[i] = _dictionary[places[i]];
                break;
            case (ParquetEncoding.RunLength, ParquetType.Boolean):
                int[] bits = IntegerRuns.Hybrid(input.Prefixed(), 1, values.Length);
                for (int i = 0; i < values.Length; i++) values[i] = bits[i];
                break;
            case (ParquetEncoding.Delta, ParquetType.Int32 or ParquetType.Int64):
                long[] sums = IntegerRuns.Delta(ref input, values.Length);
                for (int i = 0; i < values.Length; i++)
                    values[i] = column.FromInteger(column.Width == 4 ? (int)sums[i] : sums[i]);
                break;
            case (ParquetEncoding.DeltaLengths or ParquetEncoding.DeltaPrefixes,
                ParquetType.Bytes or ParquetType.FixedBytes):
                ReadDeltaBytes(input, encoding == ParquetEncoding.DeltaPrefixes, values);
                break;
            case (ParquetEncoding.ByteStreamSplit, _) when column.Width > 0:
                ReadPlain(Interleave(bytes, column.Width), values);
                break;
            default:
                throw Unknown((int)encoding);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadPlain(ReadOnlySpan<byte> bytes, Span<double> values)
    {
        var input = new ByteReader(bytes);
        if (column.Type == ParquetType.Double)
        {
            input.Take(sizeof(double) * (long)values.Length).CopyTo(MemoryMarshal.AsBytes(values));
            return;
        }
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = column.Type switch
            {
                ParquetType.Boolean => bytes[i >> 3] >> (i & 7) & 1,
                ParquetType.Int32 => column.FromInteger(MemoryMarshal.Read<int>(bytes[(4 * i)..])),
                ParquetType.Int64 => column.FromInteger(MemoryMarshal.Read<long>(bytes[(8 * i)..])),
                ParquetType.Float => Singles.Widen(MemoryMarshal.Read<float>(bytes[(4 * i)..])),
                ParquetType.Bytes => FromBytes(input.Prefixed()),
                _ => FromBytes(input.Take(column.Width)),
            };
        }
    }

    /// <summary>The lengths come first, and before them perhaps how much each value shares with the last.</summary>
    private void ReadDeltaBytes(ByteReader input, bool sharePrefixes, Span<double> values)
    {
        long[]? shared = sharePrefixes ? IntegerRuns.Delta(ref input, values.Length) : null;
        long[] lengths = IntegerRuns.Delta(ref input, values.Length);
        List<byte> value = [];
        for (int i = 0; i < values.Length; i++)
        {
            int keep = (int)(shared?[i] ?? 0);
            value.RemoveRange(keep, value.Count - keep);
            value.AddRange(input.Take((int)lengths[i]));
            values[i] = FromBytes(CollectionsMarshal.AsSpan(value));
        }
    }

    private double FromBytes(ReadOnlySpan<byte> bytes)
    {
        if (!column.IsText) return column.FromBytes(bytes);
        _labels.Add(Encoding.UTF8.GetString(bytes).Trim());
        return _labels.Count - 1;
    }

    /// <summary>The first bytes of all values come first, then their second bytes, and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static byte[] Interleave(ReadOnlySpan<byte> streams, int width)
    {
        byte[] plain = new byte[streams.Length];
        for (int stream = 0, count = streams.Length / width; stream < width; stream++)
        {
            for (int i = 0; i < count; i++) plain[i * width + stream] = streams[stream * count + i];
        }
        return plain;
    }

    private NotSupportedException Unknown(int encoding) =>
        new($"column {Wording.Quote(column.Name)} has an encoding that is not supported, {(ParquetEncoding)encoding}");
}
