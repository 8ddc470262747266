using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.IO;

/// <summary>A dimension, under the path of its group.</summary>
internal sealed record NetCdfDimension(string Name, long Length);

/// <summary>An attribute: text, or numbers of some type.</summary>
internal sealed record NetCdfAttribute(string? Text, double[] Numbers, NetCdfType Type = NetCdfType.Char);

/// <summary>A variable as a classic or a NetCDF-4 file stores it.</summary>
internal abstract class NetCdfVariable
{
    /// <summary>With the path of its group, as in <c>forecast/pr</c>.</summary>
    public required string Name { get; init; }

    public required NetCdfDimension[] Dimensions { get; init; }

    /// <summary>Null for strings, and for types that the user has defined.</summary>
    public required NetCdfType? Type { get; init; }

    /// <summary>The shape of the pieces that are stored together, if it is not one run of rows.</summary>
    public virtual long[]? Chunk => null;

    /// <summary>Whether the writer put the fill value in every cell first. A classic file does not say.</summary>
    public virtual bool IsPrefilled => true;

    public abstract NetCdfAttribute? Attribute(string name);

    public string? Text(string attribute) => Attribute(attribute)?.Text?.Trim('\0', ' ');

    /// <summary>The values in a box, the last dimension varying fastest, in this machine's order of bytes.</summary>
    public abstract byte[] Read(long[] start, int[] count);

    /// <summary>Likewise for a variable without a <see cref="Type"/>.</summary>
    public virtual string?[] ReadStrings(long[] start, int[] count) =>
        throw new NotSupportedException($"variable {Wording.Quote(Name)} holds neither numbers nor text");

    /// <summary>What stands where nothing was written: the variable's own fill value, or its type's.</summary>
    public double FillValue => Attribute("_FillValue")?.Numbers is [var own] ? own : Type switch
    {
        NetCdfType.Byte => -127,
        NetCdfType.UByte => byte.MaxValue,
        NetCdfType.Short => -32767,
        NetCdfType.UShort => ushort.MaxValue,
        NetCdfType.Int => -2147483647,
        NetCdfType.UInt => uint.MaxValue,
        NetCdfType.Int64 => -9223372036854775806,
        NetCdfType.UInt64 => 18446744073709551614,
        NetCdfType.Float or NetCdfType.Double => 9.9692099683868690e+36,
        _ => 0,
    };

    public static double[] Numbers(ReadOnlySpan<byte> bytes, NetCdfType type) => type switch
    {
        NetCdfType.Byte => Widen<sbyte>(bytes),
        NetCdfType.Short => Widen<short>(bytes),
        NetCdfType.Int => Widen<int>(bytes),
        NetCdfType.Int64 => Widen<long>(bytes),
        NetCdfType.UShort => Widen<ushort>(bytes),
        NetCdfType.UInt => Widen<uint>(bytes),
        NetCdfType.UInt64 => Widen<ulong>(bytes),
        NetCdfType.Float => Widen<float>(bytes),
        NetCdfType.Double => Widen<double>(bytes),
        _ => Widen<byte>(bytes),
    };

    /// <summary>Turns values that have their highest byte first.</summary>
    public static byte[] Turn(byte[] bytes, int size)
    {
        Span<T> As<T>() where T : struct => MemoryMarshal.Cast<byte, T>(bytes.AsSpan());
        if (size == 2) BinaryPrimitives.ReverseEndianness(As<short>(), As<short>());
        if (size == 4) BinaryPrimitives.ReverseEndianness(As<int>(), As<int>());
        if (size == 8) BinaryPrimitives.ReverseEndianness(As<long>(), As<long>());
        return bytes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Widen<T>(ReadOnlySpan<byte> bytes) where T : struct, INumber<T>
    {
        ReadOnlySpan<T> stored = MemoryMarshal.Cast<byte, T>(bytes);
        double[] values = GC.AllocateUninitializedArray<double>(stored.Length);
        for (int i = 0; i < values.Length; i++) values[i] = double.CreateTruncating(stored[i]);
        return values;
    }
}
