using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;

namespace TailIndex.IO;

/// <summary>The zone of a timestamp, or the unit of a duration.</summary>
internal readonly record struct StoredType(string? Zone = null, string? Unit = null);

/// <summary>
/// Parquet keeps times in UTC, and durations as bare integers. Their zones and units are in the schemas that Arrow and
/// pandas add to its metadata.
/// </summary>
internal static class StoredTypes
{
    // Slots in the tables of Arrow's Message.fbs and Schema.fbs, and the codes of two of its types.
    private const int MessageHeader = 2, SchemaFields = 1, TimestampZone = 1, DurationUnit = 0;
    private const int FieldName = 0, FieldTypeCode = 2, FieldType = 3, FieldChildren = 5;
    private const int Timestamp = 10, Duration = 18;

    /// <summary>By their codes. The default, which is not stored, is the second.</summary>
    private static readonly string[] TimeUnits = ["s", "ms", "\u00B5s", "ns"];

    /// <summary>What is known of each column, from a file's pairs of key and value.</summary>
    public static Dictionary<string, StoredType> Of(Thrift[] metadata)
    {
        string? Value(string key) => Array.Find(metadata, pair => pair.Text(1) == key)?.Text(2);
        Dictionary<string, StoredType> types = [];
        if (Value("ARROW:schema") is { } arrow)
        {
            // The message follows its length, and since Arrow 0.15 a marker before that.
            byte[] bytes = Convert.FromBase64String(arrow);
            var message = FlatTable.At(bytes, BitConverter.ToInt32(bytes) == -1 ? 8 : 4);
            AddFields(message.Table(MessageHeader)?.Tables(SchemaFields) ?? [], "", types);
        }
        else if (Value("pandas") is { } pandas && pandas.Contains("\"timezone\""))
        {
            AddFromPandas(pandas, types);
        }
        return types;
    }

    private static void AddFields(IEnumerable<FlatTable> fields, string prefix, Dictionary<string, StoredType> types)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (FlatTable field in fields)
        {
            string name = prefix + field.Text(FieldName);
            if (field.Byte(FieldTypeCode) == Timestamp && field.Table(FieldType)?.Text(TimestampZone) is [_, ..] zone)
                types[name] = new(zone);
            if (field.Byte(FieldTypeCode) == Duration)
                types[name] = new(Unit: TimeUnits[field.Table(FieldType)!.Byte(DurationUnit, otherwise: 1)]);
            AddFields(field.Tables(FieldChildren), name + ".", types);
        }
    }

    private static void AddFromPandas(string json, Dictionary<string, StoredType> types)
    {
        using var document = JsonDocument.Parse(json);
        foreach (JsonElement column in document.RootElement.GetProperty("columns").EnumerateArray())
        {
            if (column.TryGetProperty("metadata", out JsonElement details) && details.ValueKind == JsonValueKind.Object
                && details.TryGetProperty("timezone", out JsonElement zone) && zone.ValueKind == JsonValueKind.String
                && (column.TryGetProperty("field_name", out JsonElement name)
                    || column.TryGetProperty("name", out name)))
            {
                types[name.ToString()] = new(zone.ToString());
            }
        }
    }

    /// <summary>A table of FlatBuffers: it points back to a list of where its slots are.</summary>
    private sealed record FlatTable(byte[] Bytes, int Start)
    {
        public static FlatTable At(byte[] bytes, int pointer) => new(bytes, Follow(bytes, pointer));

        public int Byte(int slot, int otherwise = 0) => Place(slot) is { } at ? Bytes[at] : otherwise;

        public FlatTable? Table(int slot) => Place(slot) is { } at ? At(Bytes, at) : null;

        public string Text(int slot) =>
            Vector(slot) is var (first, count) ? Encoding.UTF8.GetString(Bytes, first, count) : "";

        public IEnumerable<FlatTable> Tables(int slot) =>
            Vector(slot) is var (first, count) ? Enumerable.Range(0, count).Select(i => At(Bytes, first + 4 * i)) : [];

        private static int Follow(byte[] bytes, int pointer) =>
            checked(pointer + (int)BitConverter.ToUInt32(bytes, pointer));

        private (int First, int Count)? Vector(int slot) => Place(slot) is { } at && Follow(Bytes, at) is var start
            ? (start + 4, BitConverter.ToInt32(Bytes, start)) : null;

        private int? Place(int slot)
        {
            int slots = Start - BitConverter.ToInt32(Bytes, Start), entry = 4 + 2 * slot;
            int offset = entry < BitConverter.ToUInt16(Bytes, slots) ? BitConverter.ToUInt16(Bytes, slots + entry) : 0;
            return offset == 0 ? null : Start + offset;
        }
    }
}
