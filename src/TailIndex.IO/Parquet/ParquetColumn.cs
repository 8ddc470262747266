using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>A leaf of a Parquet schema: how its values are stored, and what numbers or dates they stand for.</summary>
/// <remarks>The numbers given to a <see cref="Thrift"/> are the fields of the structures in parquet.thrift.</remarks>
internal sealed class ParquetColumn
{
    private const int Required = 0, Repeated = 2;

    /// <summary>The Julian day of 1970-01-01, from which the oldest kind of timestamp counts.</summary>
    private const int JulianEpoch = 2_440_588;

    private readonly Meaning _meaning;

    // A stored integer is multiplied by the one and divided by the other.
    private readonly double _times = 1, _over = 1;
    private readonly int _decimals;

    private ParquetColumn(Thrift element, string name, int level, bool repeats, StoredType stored)
    {
        (Name, Level, Type) = (name, level, (ParquetType)element.Int(1));
        Width = Type switch
        {
            ParquetType.Int32 or ParquetType.Float => 4,
            ParquetType.Int64 or ParquetType.Double => 8,
            ParquetType.Int96 => 12,
            ParquetType.FixedBytes => element.Int(2),
            _ => 0,
        };

        // Newer writers give a logical type, and older ones a converted type.
        Thrift? logical = element.Child(10), details = logical?.Child(logical.Member);
        (_meaning, _over) = (logical?.Member, element.OptionalInt(6)) switch
        {
            (5, _) or (null, 5) => (Meaning.Decimal, 1),
            (6, _) or (null, 6) => (Meaning.Date, 1),
            (7, _) or (null, 7 or 8) => (Meaning.TimeOfDay, 1),
            (8, _) => (Meaning.Timestamp, Math.Pow(1000, details!.Child(2)!.Member)),
            (null, 9) => (Meaning.Timestamp, 1e3),
            (null, 10) => (Meaning.Timestamp, 1e6),
            (10, _) => (details![2] is false ? Meaning.Unsigned : Meaning.Plain, 1),
            (null, >= 11 and <= 14) => (Meaning.Unsigned, 1),
            (15, _) => (Meaning.Half, 1),
            _ => (Type == ParquetType.Int96 ? Meaning.Timestamp : Meaning.Plain, 1.0),
        };
        if (_meaning == Meaning.Date) _times = Calendar.SecondsPerDay;
        if (_meaning == Meaning.Decimal) _decimals = details?.OptionalInt(1) ?? element.OptionalInt(7) ?? 0;
        if (_meaning == Meaning.Decimal) _over = Math.Pow(10, _decimals);

        string? zone = stored.Zone ?? (_meaning == Meaning.Timestamp && details?[1] is true ? "UTC" : null);
        Unit = stored.Unit ?? "";
        Zone = _meaning == Meaning.Timestamp && zone is not null ? new ZoneClock(zone) : null;
        Unusable = repeats ? "lists"
            : _meaning == Meaning.TimeOfDay ? "times of day without dates"
            : Type == ParquetType.FixedBytes && _meaning == Meaning.Plain ? "raw bytes" : null;
    }

    private enum Meaning { Plain, Unsigned, Decimal, Half, Date, Timestamp, TimeOfDay }

    /// <summary>With those of its parents, as in <c>request.time</c>.</summary>
    public string Name { get; }

    /// <summary>The definition level of a row that has a value.</summary>
    public int Level { get; }

    public ParquetType Type { get; }

    /// <summary>The bytes of each value; 0 for booleans and for values of any length.</summary>
    public int Width { get; }

    public ZoneClock? Zone { get; }

    /// <summary>Empty unless the column holds durations.</summary>
    public string Unit { get; }

    /// <summary>What the column holds, if it cannot be read.</summary>
    public string? Unusable { get; }

    public bool HoldsDates => _meaning is Meaning.Date or Meaning.Timestamp;

    public bool IsText => Type == ParquetType.Bytes && _meaning == Meaning.Plain && Unusable is null;

    /// <summary>The leaves in the order of a row group's chunks.</summary>
    public static ParquetColumn[] All(Thrift footer)
    {
        Dictionary<string, StoredType> stored = StoredTypes.Of(footer.Children(5));
        var elements = new Queue<Thrift>(footer.Children(2));
        List<ParquetColumn> leaves = [];
        void Descend(Thrift parent, string prefix, int level, bool repeats)
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            for (int i = 0; i < (parent.OptionalInt(5) ?? 0); i++)
            {
                Thrift child = elements.Dequeue();
                (string name, int kind) = (prefix + child.Text(4), child.OptionalInt(3) ?? Required);
                (int deeper, bool list) = (level + (kind == Required ? 0 : 1), repeats || kind == Repeated);
                if (child[1] is null || child.OptionalInt(5) > 0) Descend(child, name + ".", deeper, list);
                else leaves.Add(new(child, name, deeper, list, stored.GetValueOrDefault(name)));
            }
        }
        Descend(elements.Dequeue(), "", 0, false);
        return [.. leaves];
    }

    /// <summary>What a stored integer stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FromInteger(long value)
    {
        if (_meaning == Meaning.Unsigned) return Type == ParquetType.Int32 ? (uint)value : (double)(ulong)value;
        if (_over == 1 || (Math.Abs((double)value) < 1L << 53 && _over <= 1e22)) return value * _times / _over;

        // A count of nanoseconds has more digits than a double, so the whole seconds are taken out first.
        return _meaning == Meaning.Timestamp ? value / (long)_over + value % (long)_over / _over : FromDecimal(value);
    }

    /// <summary>What a stored run of bytes stands for, unless it is text.</summary>
    public double FromBytes(ReadOnlySpan<byte> bytes)
    {
        if (Type == ParquetType.Int96)
        {
            return (BinaryPrimitives.ReadInt32LittleEndian(bytes[8..]) - (double)JulianEpoch) * Calendar.SecondsPerDay
                + BinaryPrimitives.ReadInt64LittleEndian(bytes) / 1e9;
        }
        if (_meaning == Meaning.Half)
        {
            // Like a float, it is read as the decimal that it prints as.
            string text = BinaryPrimitives.ReadHalfLittleEndian(bytes).ToString(CultureInfo.InvariantCulture);
            return double.Parse(text, CultureInfo.InvariantCulture);
        }
        var whole = new BigInteger(bytes, isBigEndian: true);
        return whole.GetBitLength() < 64 ? FromInteger((long)whole) : FromDecimal(whole);
    }

    private double FromDecimal(BigInteger digits) => double.Parse(
        string.Create(CultureInfo.InvariantCulture, $"{digits}e{-_decimals}"), CultureInfo.InvariantCulture);
}
