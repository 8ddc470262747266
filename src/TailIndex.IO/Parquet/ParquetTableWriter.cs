namespace TailIndex.IO;

/// <summary>Writes each batch of rows as a row group. Undefined values are nulls.</summary>
/// <remarks>The numbers in brackets are the fields of the structures in parquet.thrift.</remarks>
internal sealed class ParquetTableWriter(Stream stream) : ITableFormat
{
    private const int Optional = 1, Utf8 = 0;

    private readonly ChunkWriter _chunks = new();
    private readonly List<object> _groups = [];
    private object[]? _schema;
    private long _position, _rows;

    public void Write(IReadOnlyList<OutputColumn> columns)
    {
        if (_schema is null)
        {
            _schema = [new Thrift { [4] = "root", [5] = columns.Count }, .. columns.Select(SchemaElement)];
            Append("PAR1"u8);
        }
        long rows = columns[0].Length, start = _position;
        if (rows == 0) return;
        object[] chunks = new object[columns.Count];
        for (int i = 0; i < chunks.Length; i++)
        {
            chunks[i] = new Thrift { [2] = _position, [3] = _chunks.Encode(columns[i], _position) };
            Append(_chunks.Bytes);
        }
        _groups.Add(new Thrift { [1] = chunks, [2] = _position - start, [3] = rows });
        _rows += rows;
    }

    public void Finish()
    {
        if (_schema is null) return;
        var footer = new MemoryStream();
        var naturalOrder = new Thrift { [1] = new Thrift() };
        new Thrift
        {
            [1] = 1,
            [2] = _schema,
            [3] = _rows,
            [4] = _groups.ToArray(),
            [6] = "tailindex",
            [7] = Enumerable.Repeat<object>(naturalOrder, _schema.Length - 1).ToArray(),
        }.Write(footer);
        footer.Write([.. BitConverter.GetBytes((int)footer.Length), .. "PAR1"u8]);
        footer.WriteTo(stream);
    }

    private static Thrift SchemaElement(OutputColumn column) => new()
    {
        [1] = (int)ChunkWriter.TypeOf(column),
        [3] = Optional,
        [4] = column.Name,
        [6] = column is LabelColumn ? Utf8 : null,
    };

    private void Append(ReadOnlySpan<byte> bytes)
    {
        stream.Write(bytes);
        _position += bytes.Length;
    }
}
