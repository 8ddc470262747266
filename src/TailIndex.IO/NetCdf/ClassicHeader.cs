using System.Buffers.Binary;
using System.Text;

namespace TailIndex.IO;

/// <summary>The types of NetCDF's classic formats, by their codes. Those after Double exist only in CDF-5.</summary>
internal enum NetCdfType
{
    Byte = 1,
    Char,
    Short,
    Int,
    Float,
    Double,
    UByte,
    UShort,
    UInt,
    Int64,
    UInt64,
}

/// <summary>A variable of a classic file that is being written.</summary>
/// <param name="Name">A valid name.</param>
/// <param name="Type">Of its values.</param>
/// <param name="Dimensions">Places in the header's list.</param>
/// <param name="Attributes">Each a string, a double or several, an int, or bytes.</param>
internal sealed record ClassicVariable(
    string Name, NetCdfType Type, int[] Dimensions, IReadOnlyList<(string Name, object Value)> Attributes)
{
    /// <summary>Where its values start; for a record variable, those of the first record.</summary>
    public long Start { get; set; }
}

/// <summary>Lays out a classic file: CDF-2, or CDF-5 if a variable is too large for that.</summary>
internal sealed class ClassicHeader
{
    public const int DimensionList = 10, VariableList = 11, AttributeList = 12;

    /// <summary>A length of 0 marks the dimension of the records.</summary>
    public List<(string Name, long Length)> Dimensions { get; } = [];

    public List<(string Name, object Value)> Attributes { get; } = [];

    public List<ClassicVariable> Variables { get; private set; } = [];

    /// <summary>Set by <see cref="Arrange"/>.</summary>
    public long RecordLength { get; private set; }

    private bool IsWide => Variables.Any(variable => Length(variable) > uint.MaxValue - 3)
        || Dimensions.Any(dimension => dimension.Length > int.MaxValue);

    public static int SizeOf(NetCdfType type) => type switch
    {
        NetCdfType.Byte or NetCdfType.Char or NetCdfType.UByte => 1,
        NetCdfType.Short or NetCdfType.UShort => 2,
        NetCdfType.Int or NetCdfType.UInt or NetCdfType.Float => 4,
        _ => 8,
    };

    /// <summary>Everything in the file starts at a multiple of four bytes.</summary>
    public static long Padded(long length) => (length + 3) & ~3L;

    public int AddDimension(string name, long length)
    {
        Dimensions.Add((name, length));
        return Dimensions.Count - 1;
    }

    /// <summary>Gives each variable its place: the fixed ones first, and then the records.</summary>
    public void Arrange()
    {
        Variables = [.. Variables.OrderBy(InRecords)];
        long next = Encode(0).Length;
        foreach (ClassicVariable variable in Variables) (variable.Start, next) = (next, next + Length(variable));
        RecordLength = Variables.Where(InRecords).Sum(Length);
    }

    /// <summary>Where the file ends, with so many records.</summary>
    public long End(int records) => Variables[^1].Start + Length(Variables[^1]) + (records - 1) * RecordLength;

    public byte[] Encode(int records)
    {
        var header = new Encoder(IsWide);
        header.Count(records);
        header.List(DimensionList, Dimensions, dimension => dimension.Name, each => header.Count(each.Length));
        header.Attributes(Attributes);
        header.List(VariableList, Variables, variable => variable.Name, variable =>
        {
            header.Count(variable.Dimensions.Length);
            Array.ForEach(variable.Dimensions, dimension => header.Count(dimension));
            header.Attributes(variable.Attributes);
            header.Number((int)variable.Type, 4);
            header.Count(Length(variable));
            header.Number(variable.Start, 8);
        });
        return [.. header.Bytes];
    }

    /// <summary>A value's type, and its bytes with the highest first.</summary>
    public static (NetCdfType Type, byte[] Bytes) Stored(object value) => value switch
    {
        string text => (NetCdfType.Char, Encoding.UTF8.GetBytes(text)),
        byte[] flags => (NetCdfType.Byte, flags),
        int count => (NetCdfType.Int, BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(count))),
        double number => Stored(new[] { number }),
        _ => (NetCdfType.Double,
            [.. ((double[])value).SelectMany(number => Enumerable.Reverse(BitConverter.GetBytes(number)))]),
    };

    private bool InRecords(ClassicVariable variable) =>
        variable.Dimensions is [var first, ..] && Dimensions[first].Length == 0;

    /// <summary>The bytes of a variable, or of one record of it.</summary>
    private long Length(ClassicVariable variable) => Padded(variable.Dimensions.Aggregate(
        (long)SizeOf(variable.Type), (length, dimension) => length * Math.Max(1, Dimensions[dimension].Length)));

    private sealed class Encoder(bool isWide)
    {
        public List<byte> Bytes { get; } = [.. "CDF"u8, (byte)(isWide ? 5 : 2)];

        public void Number(long value, int size) =>
            Bytes.AddRange(BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value))[^size..]);

        public void Count(long value) => Number(value, isWide ? 8 : 4);

        public void List<T>(int tag, IReadOnlyList<T> items, Func<T, string> name, Action<T> rest)
        {
            Number(items.Count == 0 ? 0 : tag, 4);
            Count(items.Count);
            foreach (T item in items)
            {
                Values(Encoding.UTF8.GetBytes(name(item)), 1);
                rest(item);
            }
        }

        public void Attributes(IReadOnlyList<(string Name, object Value)> attributes) =>
            List(AttributeList, attributes, attribute => attribute.Name, attribute =>
            {
                (NetCdfType type, byte[] values) = Stored(attribute.Value);
                Number((int)type, 4);
                Values(values, SizeOf(type));
            });

        private void Values(byte[] values, int size)
        {
            Count(values.Length / size);
            Bytes.AddRange([.. values, .. new byte[Padded(values.Length) - values.Length]]);
        }
    }
}
