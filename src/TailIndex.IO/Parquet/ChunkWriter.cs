using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Snappier;

namespace TailIndex.IO;

/// <summary>Encodes one column of a row group as pages: numbers plainly, and labels through a dictionary.</summary>
/// <remarks>The numbers in brackets are the fields of the structures in parquet.thrift.</remarks>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "Memory needs no disposal.")]
internal sealed class ChunkWriter
{
    /// <summary>A quarter of a megabyte of doubles, which stays in the cache from one step to the next.</summary>
    private const int PageRows = 1 << 15;

    /// <summary>Snappy is slowest where it gains least, so a column that keeps more of its size is stored.</summary>
    private const double WorthCompressing = 0.5;

    private readonly MemoryStream _chunk = new(), _page = new(), _levels = new();
    private readonly List<Range> _defined = [];
    private byte[] _compressed = [];
    private ParquetCodec? _codec;
    private long _plainLength;

    /// <summary>The pages of the column that was encoded last.</summary>
    public ReadOnlySpan<byte> Bytes => Content(_chunk);

    public static ParquetType TypeOf(OutputColumn column) => column switch
    {
        NumberColumn => ParquetType.Double,
        CountColumn => ParquetType.Int32,
        _ => ParquetType.Bytes,
    };

    /// <summary>Fills <see cref="Bytes"/>, and returns their ColumnMetaData for the given place in the file.</summary>
    public Thrift Encode(OutputColumn column, long position)
    {
        _chunk.SetLength(0);
        (_codec, _plainLength) = (null, 0);
        if (column is LabelColumn named) WriteDictionary(named.Labels);
        long firstData = position + _chunk.Length;
        Thrift? statistics = null;
        if (column is NumberColumn numbers) statistics = WriteNumbers(numbers.Values.Span);
        else if (column is CountColumn counts) statistics = WriteNumbers(counts.Values.Span);
        else WriteCodes((LabelColumn)column);

        object[] encodings = [(int)ParquetEncoding.Plain, (int)ParquetEncoding.RunLength];
        return new Thrift
        {
            [1] = (int)TypeOf(column),
            [2] = column is LabelColumn ? [.. encodings, (int)ParquetEncoding.Dictionary] : encodings,
            [3] = new object[] { column.Name },
            [4] = (int)_codec!,
            [5] = (long)column.Length,
            [6] = _plainLength,
            [7] = _chunk.Length,
            [9] = firstData,
            [11] = column is LabelColumn ? position : null,
            [12] = statistics,
        };
    }

    /// <summary>Returns the column's Statistics, by which readers skip row groups.</summary>
    private Thrift WriteNumbers<T>(ReadOnlySpan<T> values) where T : unmanaged, INumber<T>
    {
        long nulls = 0;
        (T least, T most) = (T.CreateSaturating(double.PositiveInfinity), T.CreateSaturating(double.NegativeInfinity));
        for (int first = 0; first < values.Length; first += PageRows)
        {
            nulls += WritePlainPage(
                values.Slice(first, Math.Min(PageRows, values.Length - first)), ref least, ref most);
        }

        // The format asks that a bound of zero cover both signs.
        byte[]? Bound(T value) => least <= most ? MemoryMarshal.AsBytes([value]).ToArray() : null;
        return new Thrift { [3] = nulls, [5] = Bound(most + T.Zero), [6] = Bound(T.IsZero(least) ? -T.Zero : least) };
    }

    /// <summary>Widens the bounds, and returns the number of nulls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WritePlainPage<T>(ReadOnlySpan<T> values, ref T least, ref T most) where T : unmanaged, INumber<T>
    {
        (T low, T high, int nulls) = (least, most, 0);
        _defined.Clear();
        for (int start = 0, end = 0; start < values.Length; start = end)
        {
            bool defined = IsDefined(values[start]);
            while (!defined && end < values.Length && !IsDefined(values[end])) end++;
            for (; defined && end < values.Length && IsDefined(values[end]); end++)
            {
                if (values[end] < low) low = values[end];
                if (values[end] > high) high = values[end];
            }
            WriteRun(_levels, end - start, defined ? 1 : 0, 1);
            if (defined) _defined.Add(start..end);
            else nulls += end - start;
        }
        StartPage();
        foreach (Range run in _defined) _page.Write(MemoryMarshal.AsBytes(values[run]));
        EndDataPage(values.Length, ParquetEncoding.Plain);
        (least, most) = (low, high);
        return nulls;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsDefined<T>(T value) where T : INumber<T> =>
        typeof(T) == typeof(int) ? value >= T.Zero : !T.IsNaN(value);

    private void WriteDictionary(IReadOnlyList<string> labels)
    {
        _page.SetLength(0);
        foreach (byte[] label in labels.Select(Encoding.UTF8.GetBytes))
            _page.Write([.. BitConverter.GetBytes(label.Length), .. label]);
        _codec = ParquetCodec.Snappy;
        EndPage(ParquetPage.Dictionary, new Thrift { [1] = labels.Count, [2] = (int)ParquetEncoding.Plain });
    }

    private void WriteCodes(LabelColumn column)
    {
        int bytes = BitOperations.Log2((uint)column.Labels.Count) / 8 + 1;
        WriteRun(_levels, column.Length, 1, 1);
        StartPage();
        _page.WriteByte((byte)(8 * bytes));
        for (ReadOnlySpan<int> codes = column.Codes.Span; !codes.IsEmpty;)
        {
            int run = codes.IndexOfAnyExcept(codes[0]) is >= 0 and int other ? other : codes.Length;
            WriteRun(_page, run, codes[0], bytes);
            codes = codes[run..];
        }
        EndDataPage(column.Length, ParquetEncoding.Dictionary);
    }

    private static void WriteRun(MemoryStream output, int length, int value, int bytes)
    {
        Thrift.WriteVarint(output, (ulong)length << 1);
        for (int i = 0; i < bytes; i++) output.WriteByte((byte)(value >> 8 * i));
    }

    /// <summary>A data page opens with the runs that say which rows have a value.</summary>
    private void StartPage()
    {
        _page.SetLength(0);
        _page.Write(BitConverter.GetBytes((int)_levels.Length));
        _levels.WriteTo(_page);
        _levels.SetLength(0);
    }

    private void EndDataPage(int rows, ParquetEncoding encoding) => EndPage(ParquetPage.Data, new Thrift
    {
        [1] = rows,
        [2] = (int)encoding,
        [3] = (int)ParquetEncoding.RunLength,
        [4] = (int)ParquetEncoding.RunLength,
    });

    private void EndPage(ParquetPage kind, Thrift details)
    {
        ReadOnlySpan<byte> plain = Content(_page), stored = plain;
        if (_codec != ParquetCodec.None)
        {
            int room = Snappy.GetMaxCompressedLength(plain.Length);
            if (_compressed.Length < room) _compressed = new byte[2 * room];
            int length = Snappy.Compress(plain, _compressed);
            _codec ??= length <= WorthCompressing * plain.Length ? ParquetCodec.Snappy : ParquetCodec.None;
            if (_codec == ParquetCodec.Snappy) stored = _compressed.AsSpan(0, length);
        }
        long start = _chunk.Length;
        int field = kind == ParquetPage.Data ? 5 : 7;
        new Thrift { [1] = (int)kind, [2] = plain.Length, [3] = stored.Length, [field] = details }.Write(_chunk);
        _plainLength += _chunk.Length - start + plain.Length;
        _chunk.Write(stored);
    }

    private static ReadOnlySpan<byte> Content(MemoryStream stream) => stream.GetBuffer().AsSpan(0, (int)stream.Length);
}
