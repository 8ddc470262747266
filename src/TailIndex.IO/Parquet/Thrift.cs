using System.Text;

namespace TailIndex.IO;

/// <summary>
/// A structure in Thrift's compact protocol, in which Parquet keeps its metadata: values by field number. As read, a
/// value is a bool, a long, bytes, a structure or an array of values. To be written it may also be an int or a string.
/// </summary>
internal sealed class Thrift
{
    private const int True = 1, False = 2, Int8 = 3, Int16 = 4, Int32 = 5, Int64 = 6, Float64 = 7, Binary = 8;
    private const int List = 9, Set = 10, Structure = 12;

    /// <summary>Parquet's structures nest less than half as deep. The bound keeps damage off the stack.</summary>
    private const int Deepest = 24;

    private readonly List<(int Field, object Value)> _fields = [];

    /// <summary>Null for an absent field. Set fields in ascending order.</summary>
    public object? this[int field]
    {
        get
        {
            foreach ((int number, object value) in _fields)
            {
                if (number == field) return value;
            }
            return null;
        }
        init
        {
            if (value is not null) _fields.Add((field, value));
        }
    }

    /// <summary>Which member of a union is set.</summary>
    public int Member => _fields is [var first, ..] ? first.Field : 0;

    public long Long(int field) => this[field] as long? ?? throw new InvalidDataException("a required field is absent");

    public int Int(int field) => checked((int)Long(field));

    public int? OptionalInt(int field) => this[field] is long value ? checked((int)value) : null;

    public string Text(int field) => this[field] is byte[] bytes ? Encoding.UTF8.GetString(bytes) : "";

    public Thrift? Child(int field) => this[field] as Thrift;

    public Thrift[] Children(int field) => [.. (this[field] as object[] ?? []).Cast<Thrift>()];

    public static Thrift Read(ref ByteReader input, int depth = 0)
    {
        var read = new Thrift();
        for (int field = 0, head; (head = input.Byte()) != 0;)
        {
            field = head >> 4 == 0 ? (int)input.ZigZag() : field + (head >> 4);
            int type = head & 15;
            read._fields.Add((field, type is True or False ? type == True : ReadValue(ref input, type, depth + 1)));
        }
        return read;
    }

    public void Write(Stream output)
    {
        int last = 0;
        foreach ((int field, object value) in _fields)
        {
            output.WriteByte((byte)((field - last) << 4 | TypeOf(value)));
            WriteValue(output, value);
            last = field;
        }
        output.WriteByte(0);
    }

    /// <summary>Seven bits to a byte, the lowest first.</summary>
    public static void WriteVarint(Stream output, ulong value)
    {
        for (; value >= 0x80; value >>= 7) output.WriteByte((byte)(value | 0x80));
        output.WriteByte((byte)value);
    }

    private static object ReadValue(ref ByteReader input, int type, int depth) => type switch
    {
        _ when depth > Deepest => throw new InvalidDataException("its metadata nest too deeply"),
        True or False => input.Byte() == True,
        Int8 => (long)(sbyte)input.Byte(),
        Int16 or Int32 or Int64 => input.ZigZag(),
        Float64 => input.Take(sizeof(double)).ToArray(),
        Binary => input.Take(input.Count()).ToArray(),
        List or Set => ReadList(ref input, depth),
        Structure => Read(ref input, depth),
        _ => throw new InvalidDataException("its metadata have a field of an unknown type"),
    };

    private static object[] ReadList(ref ByteReader input, int depth)
    {
        int head = input.Byte(), count = head >> 4 == 15 ? input.Count() : head >> 4;
        List<object> items = [];
        while (items.Count < count) items.Add(ReadValue(ref input, head & 15, depth + 1));
        return [.. items];
    }

    private static int TypeOf(object value) => value switch
    {
        int => Int32,
        long => Int64,
        string or byte[] => Binary,
        Thrift => Structure,
        _ => List,
    };

    private static void WriteValue(Stream output, object value)
    {
        switch (value)
        {
            case int number:
                WriteValue(output, (long)number);
                break;
            case long number:
                WriteVarint(output, (ulong)(number << 1 ^ number >> 63));
                break;
            case string text:
                WriteValue(output, Encoding.UTF8.GetBytes(text));
                break;
            case byte[] bytes:
                WriteVarint(output, (ulong)bytes.Length);
                output.Write(bytes);
                break;
            case Thrift child:
                child.Write(output);
                break;
            case object[] items:
                output.WriteByte(
                    (byte)(Math.Min(items.Length, 15) << 4 | (items is [] ? Structure : TypeOf(items[0]))));
                if (items.Length >= 15) WriteVarint(output, (ulong)items.Length);
                foreach (object item in items) WriteValue(output, item);
                break;
        }
    }
}
