using Parquet;
using Parquet.Schema;

namespace TailIndex.IO;

/// <summary>Writes each batch of rows as a row group. Undefined values are nulls.</summary>
internal sealed class ParquetTableWriter(Stream stream) : ITableFormat
{
    private ParquetWriter? _writer;
    private DataField[] _fields = [];

    public void Write(IReadOnlyList<OutputColumn> columns) => WriteAsync(columns).GetAwaiter().GetResult();

    public void Finish() => _writer?.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private async Task WriteAsync(IReadOnlyList<OutputColumn> columns)
    {
        if (_writer is null)
        {
            _fields = [.. columns.Select(column => new DataField(column.Name, column switch
            {
                NumberColumn => typeof(double?),
                CountColumn => typeof(int?),
                _ => typeof(string),
            }))];
            _writer = await ParquetWriter.CreateAsync(new ParquetSchema(_fields), stream);
        }
        if (columns[0].Length == 0) return;

        using ParquetRowGroupWriter group = _writer.CreateRowGroup();
        foreach ((OutputColumn column, DataField field) in columns.Zip(_fields))
        {
            await (column switch
            {
                NumberColumn numbers => Write(group, field, numbers.Values, value => !double.IsNaN(value)),
                CountColumn counts => Write(group, field, counts.Values, value => value >= 0),
                _ => Write(group, field, (LabelColumn)column),
            });
        }
    }

    private static Task Write<T>(
        ParquetRowGroupWriter group, DataField field, ReadOnlyMemory<T> column, Func<T, bool> isDefined)
        where T : struct
    {
        var packed = new T[column.Length];
        int[] levels = new int[column.Length];
        int count = 0, row = 0;
        foreach (T value in column.Span)
        {
            if (isDefined(value)) (packed[count++], levels[row]) = (value, 1);
            row++;
        }
        return group.WriteAllPartsAsync<T>(field, packed.AsMemory(0, count), levels, null, default);
    }

    private static Task Write(ParquetRowGroupWriter group, DataField field, LabelColumn column) =>
        group.WriteAsync(field, Array.ConvertAll(column.Codes.ToArray(), code => column.Labels[code]));
}
