using System.Buffers.Binary;

namespace TailIndex.IO;

/// <summary>Reads the columns in use of a Parquet file, one row group at a time.</summary>
/// <remarks>The numbers given to a <see cref="Thrift"/> are the fields of the structures in parquet.thrift.</remarks>
internal sealed class ParquetTable(Stream stream, IProgress<double>? progress) : ITableFile
{
    /// <summary>Text that takes fewer bytes for each row has a dictionary of few labels.</summary>
    private const double LabelBytes = 2;

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        (head.StartsWith("PAR1"u8) || head.StartsWith("PARE"u8)) && head.Contains((byte)0);

    public void ReadInto(TableBuilder table, InputFile file) =>
        BinaryFormat.Guard(file.Name, "Parquet", () => Read(table, file));

    private void Read(TableBuilder table, InputFile file)
    {
        Thrift footer = ReadFooter();
        ParquetColumn[] columns = ParquetColumn.All(footer);
        Thrift[] groups = footer.Children(4);
        bool MayLabel(int column) => columns[column].IsText && groups is [var first, ..]
            && first.Children(1)[column].Child(3)?.Long(6) < 1000 + LabelBytes * first.Long(3);
        FileBinding binding =
            table.Bind(file, new([.. columns.Select(column => column.Name)], columns.Length, "row", MayLabel));
        foreach (ParquetColumn column in binding.Plan.Sources.Where(at => at >= 0).Select(at => columns[at]))
        {
            if (column.Unit == "") continue;
            table.Note(file,
                $"Read column {Wording.Quote(column.Name)} in {column.Unit}, and results are in {column.Unit} too.");
        }

        long rows = groups.Sum(group => group.Long(3)), done = 0;
        if (table.Options.Where.Count == 0)
        {
            Limits.CheckRows(file.Name, rows, binding.Plan.Builders.Length);
            binding.Expect(rows);
        }
        var feeder = new BlockFeeder(binding, file, "null");
        foreach (Thrift group in groups)
        {
            (Thrift[] chunks, int count, long before) = (group.Children(1), group.Int(3), done);
            Limits.CheckRows(file.Name, count, 1);
            feeder.Add(new Block(count, at => ReadChunk(columns[at], chunks[at], count), row => before + row + 1));
            done += count;
            progress?.Report((double)done / rows);
        }
    }

    private Thrift ReadFooter()
    {
        const int Trailer = 8;
        byte[] end = Bytes(stream.Length - Trailer, Trailer);
        if (end.AsSpan().EndsWith("PARE"u8)) throw new NotSupportedException("it is encrypted");
        if (!end.AsSpan().EndsWith("PAR1"u8)) throw new InvalidDataException("its end is missing");
        int length = BinaryPrimitives.ReadInt32LittleEndian(end);
        var reader = new ByteReader(Bytes(stream.Length - Trailer - length, length));
        return Thrift.Read(ref reader);
    }

    private Cells ReadChunk(ParquetColumn column, Thrift chunk, int rows)
    {
        if (column.Unusable is { } content)
        {
            throw new NotSupportedException(
                $"column {Wording.Quote(column.Name)} holds {content}, not numbers or dates");
        }
        if (chunk.Child(3) is not { } details || chunk[8] is not null || chunk.Text(1) != "")
            throw new NotSupportedException($"column {Wording.Quote(column.Name)} is encrypted, or in another file");

        // Some writers put 0 for the place of a dictionary that they do not have.
        long start = details[11] is long dictionary and > 0 ? Math.Min(dictionary, details.Long(9)) : details.Long(9);
        return new ChunkReader(column, (ParquetCodec)details.Int(4), rows).Read(Bytes(start, details.Long(7)));
    }

    private byte[] Bytes(long start, long length)
    {
        if (start < 0 || length < 0 || length > stream.Length - start)
            throw new InvalidDataException("a part of it lies beyond its end");
        if (length > Array.MaxLength) throw new NotSupportedException("a column of one row group exceeds 2 GB");
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)length);
        stream.Position = start;
        stream.ReadExactly(bytes);
        return bytes;
    }
}
