using System.Numerics;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using Stored = Parquet.Meta.Type;
using Type = System.Type;

namespace TailIndex.IO;

/// <summary>Reads the requested columns of a Parquet file, and no others.</summary>
internal static class ParquetTable
{
    public static TableBuilder Read(Stream stream, string file, ColumnRequests requests, ReadOptions options)
    {
        try
        {
            return ReadAsync(stream, file, requests, options).GetAwaiter().GetResult();
        }
        catch (Exception e) when (e is not InputException)
        {
            // The library reports damage with whatever exception the damaged value leads to, even lack of memory.
            throw new InputException(e is OutOfMemoryException
                ? $"{file} is damaged, or too large for the memory. {Limits.MemoryAdvice}"
                : $"{file} is a damaged, incomplete or unsupported Parquet file: {e.Message.Split('\n')[0]}", e);
        }
    }

    private static async Task<TableBuilder> ReadAsync(
        Stream stream, string file, ColumnRequests requests, ReadOptions options)
    {
        stream.Position = 0;
        await using ParquetReader reader = await ParquetReader.CreateAsync(stream, leaveStreamOpen: true);
        DataField[] fields = reader.Schema.GetDataFields();
        string[] header = [.. fields.Select(field => string.Join('.', field.Path.ToList()))];
        var table =
            new TableBuilder(new RowPlaces(file, "row"), header, requests.Choose(header, header.Length), options);

        long rows = reader.RowGroups.Sum(group => group.RowCount);
        Limits.CheckRows(file, rows, table.Columns.Length);
        foreach (ColumnBuilder column in table.Columns) column.Reserve((int)rows);
        for (int g = 0; g < reader.RowGroupCount; g++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(g);
            for (int i = 0; i < table.Sources.Length && group.RowCount > 0; i++)
                await new Chunk(group, fields[table.Sources[i]], table.Columns[i], file).Read();
        }
        return table;
    }

    /// <summary>One column of one row group.</summary>
    private sealed class Chunk(ParquetRowGroupReader group, DataField field, ColumnBuilder column, string file)
    {
        public Task Read()
        {
            Type type = field.ClrType;
            if (field.MaxRepetitionLevel > 0) throw Unusable("lists");
            if (field is TimeDataField) throw Unusable("times of day without dates");
            if (Scaled() is { } scaled) return scaled;
            if (type == typeof(double)) return Numbers<double>();
            if (type == typeof(float)) return Numbers<float>();
            if (type == typeof(long)) return Numbers<long>();
            if (type == typeof(int)) return Numbers<int>();
            if (type == typeof(short)) return Numbers<short>();
            if (type == typeof(sbyte)) return Numbers<sbyte>();
            if (type == typeof(ulong)) return Numbers<ulong>();
            if (type == typeof(uint)) return Numbers<uint>();
            if (type == typeof(ushort)) return Numbers<ushort>();
            if (type == typeof(byte)) return Numbers<byte>();
            if (type == typeof(decimal)) return Numbers<decimal>();
            if (type == typeof(bool)) return Values<bool>(value => column.Add(value ? 1 : 0));
            if (type == typeof(string) || type == typeof(ReadOnlyMemory<char>))
                return Values<ReadOnlyMemory<char>>(text => column.Add(text.Span.Trim()));
            if (type != typeof(DateTime)) throw Unusable($"values of type {type.Name}");

            column.TypedAsDates = true;
            return Values<DateTime>(time => column.Add((time - DateTime.UnixEpoch).TotalSeconds));
        }

        /// <summary>
        /// Dates and decimals that are stored as integers. The library converts them in some encodings only, and not in
        /// the delta encoding of version 2, so they are read as the integers that they are.
        /// </summary>
        private Task? Scaled()
        {
            if (field.Path.Length > 1 || field.SchemaElement is not { Type: Stored.INT32 or Stored.INT64 } element)
                return null;
            (double times, double over) = (element.LogicalType, element.ConvertedType) switch
            {
                ({ DATE: not null }, _) or (_, ConvertedType.DATE) => (Calendar.SecondsPerDay, 1),
                ({ TIMESTAMP.Unit.MILLIS: not null }, _) or (_, ConvertedType.TIMESTAMP_MILLIS) => (1, 1e3),
                ({ TIMESTAMP.Unit.MICROS: not null }, _) or (_, ConvertedType.TIMESTAMP_MICROS) => (1, 1e6),
                ({ TIMESTAMP.Unit.NANOS: not null }, _) => (1, 1e9),
                _ when field is DecimalDataField money => (1, Math.Pow(10, money.Scale)),
                _ => (0.0, 0.0),
            };
            if (times == 0) return null;
            column.TypedAsDates = field is not DecimalDataField;

            Type integer = element.Type == Stored.INT32 ? typeof(int) : typeof(long);
            var plain = new DataField(field.Name, integer, field.IsNullable);
            var chunk = new Chunk(group, new ParquetSchema(plain).DataFields[0], column, file);

            // A count of nanoseconds has more digits than a double, so the whole seconds are taken out first.
            void Add(long value) => column.Add(Math.Abs((double)value) < 1L << 53
                ? value * times / over
                : value / (long)over + value % (long)over / over);
            return element.Type == Stored.INT32 ? chunk.Values<int>(value => Add(value)) : chunk.Values<long>(Add);
        }

        private Task Numbers<T>() where T : struct, INumber<T> =>
            Values<T>(value => column.Add(double.CreateTruncating(value)));

        private async Task Values<T>(Action<T> add) where T : struct
        {
            // The values come packed; a row has one if its definition level is the field's highest.
            int rows = (int)group.RowCount;
            var values = new T[rows];
            int[]? levels = field.MaxDefinitionLevel > 0 ? new int[rows] : null;
            await group.ReadRawAsync<T>(field, values, levels is null ? default(Memory<int>?) : levels, null, default);
            for (int row = 0, next = 0; row < rows; row++)
            {
                if (levels is null || levels[row] == field.MaxDefinitionLevel) add(values[next++]);
                else column.Add("null");
            }
        }

        private InputException Unusable(string content) =>
            new($"{file}: column {Wording.Quote(column.Name)} holds {content}, not numbers or dates.");
    }
}
