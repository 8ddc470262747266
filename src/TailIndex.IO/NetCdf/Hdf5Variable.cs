using System.Numerics;
using System.Runtime.InteropServices;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;
using Box = PureHDF.Selections.Selection;

namespace TailIndex.IO;

/// <summary>A variable of a NetCDF-4 file.</summary>
internal sealed class Hdf5Variable(NativeDataset set) : NetCdfVariable
{
    private bool _isBigEndian;

    public override long[]? Chunk =>
        set.Layout.Class == H5DataLayoutClass.Chunked ? Array.ConvertAll(set.Layout.Chunks, side => (long)side) : null;

    public static NetCdfType? TypeOf(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 4) => NetCdfType.Float,
        (H5DataTypeClass.FloatingPoint, 8) => NetCdfType.Double,
        (H5DataTypeClass.FixedPoint, 1) => type.FixedPoint.IsSigned ? NetCdfType.Byte : NetCdfType.UByte,
        (H5DataTypeClass.FixedPoint, 2) => type.FixedPoint.IsSigned ? NetCdfType.Short : NetCdfType.UShort,
        (H5DataTypeClass.FixedPoint, 4) => type.FixedPoint.IsSigned ? NetCdfType.Int : NetCdfType.UInt,
        (H5DataTypeClass.FixedPoint, 8) => type.FixedPoint.IsSigned ? NetCdfType.Int64 : NetCdfType.UInt64,
        (H5DataTypeClass.Enumerated, _) => TypeOf(type.Enumeration.BaseType),
        (H5DataTypeClass.String, 1) => NetCdfType.Char,
        _ => null,
    };

    public static NetCdfAttribute? AttributeOf(NativeDataset set, string name)
    {
        if (!set.AttributeExists(name) || set.Attribute(name) is not { Space.Type: not H5DataspaceType.Null } found)
            return null;
        if (IsText(found.Type))
            return new(found.Space.Rank == 0 ? found.Read<string>() : string.Concat(found.Read<string[]>()), []);
        if (TypeOf(found.Type) is not { } type) return null;
        bool bigEndian = false;
        return new(null, Numbers(Bytes(type, ref bigEndian, new AttributeReader(found)), type), type);
    }

    public override NetCdfAttribute? Attribute(string name) => AttributeOf(set, name);

    public override byte[] Read(long[] start, int[] count)
    {
        byte[] Stored(Box? box) => Bytes(Type!.Value, ref _isBigEndian, new BoxReader(set, box));
        return ReadPadded(start, count, ClassicHeader.SizeOf(Type!.Value), Stored, FillBytes);
    }

    public override string?[] ReadStrings(long[] start, int[] count)
    {
        string?[] Stored(Box? box) => box is null ? [set.Read<string>()] : set.Read<string?[]>(box);
        return IsText(set.Type) ? ReadPadded(start, count, 1, Stored, () => [null]) : base.ReadStrings(start, count);
    }

    private static bool Mentions(Exception e, string words) =>
        e.GetBaseException().Message.Contains(words, StringComparison.OrdinalIgnoreCase);

    private static bool IsText(IH5DataType type) => type.Class == H5DataTypeClass.String
        || (type.Class == H5DataTypeClass.VariableLength && type.VariableLength.BaseType.Size == 1);

    /// <summary>The part of a box that lies beyond the variable's end holds its fill value, as netCDF has it.</summary>
    private T[] ReadPadded<T>(long[] start, int[] count, int size, Func<Box?, T[]> read, Func<T[]> fill)
    {
        if (count is []) return read(null);
        int[] stored =
            [.. count.Select((side, i) => (int)Math.Clamp((long)set.Space.Dimensions[i] - start[i], 0, side))];
        T[] values = stored.Contains(0) ? [] : ReadNamingFilters(() => read(new HyperslabSelection(
            count.Length, Array.ConvertAll(start, at => (ulong)at), Array.ConvertAll(stored, side => (ulong)side))));
        if (stored.SequenceEqual(count)) return values;

        T[] padded = new T[checked(Boxes.Size(count) * size)], one = fill();
        for (int at = 0; at < padded.Length; at += size) one.CopyTo(padded, at);
        long[] places = Boxes.Offsets(stored, Boxes.Strides(count.Select(side => (long)side)), 0, values.Length / size);
        for (int i = 0; i < places.Length; i++) Array.Copy(values, i * size, padded, places[i] * size, size);
        return padded;
    }

    private T[] ReadNamingFilters<T>(Func<T[]> read)
    {
        try
        {
            return read();
        }
        catch (Exception e) when (Mentions(e, "filter"))
        {
            throw new NotSupportedException(
                $"variable {Wording.Quote(Name)} is compressed in a way other than deflate, " +
                "such as SZIP or Zstandard. Convert the file with nccopy -F none", e);
        }
    }

    private byte[] FillBytes() => Type switch
    {
        NetCdfType.Float => BitConverter.GetBytes((float)FillValue),
        NetCdfType.Double => BitConverter.GetBytes(FillValue),
        NetCdfType.UInt64 => BitConverter.GetBytes((ulong)FillValue),
        _ => BitConverter.GetBytes((long)FillValue)[..ClassicHeader.SizeOf(Type!.Value)],
    };

    /// <summary>The library does not say which order of bytes a type has, but refuses the foreign one.</summary>
    private static byte[] Bytes(NetCdfType type, ref bool isBigEndian, IReader reader)
    {
        int size = ClassicHeader.SizeOf(type);
        try
        {
            if (!isBigEndian && size > 1)
                return size == 2 ? reader.As<short>() : size == 4 ? reader.As<int>() : reader.As<long>();
        }
        catch (Exception e) when (Mentions(e, "byte order"))
        {
            isBigEndian = true;
        }
        return Turn(reader.As<byte>(), size);
    }

    private interface IReader
    {
        byte[] As<T>() where T : unmanaged, INumber<T>;
    }

    private sealed class AttributeReader(IH5Attribute attribute) : IReader
    {
        public byte[] As<T>() where T : unmanaged, INumber<T> =>
            MemoryMarshal.AsBytes(attribute.Read<T[]>().AsSpan()).ToArray();
    }

    private sealed class BoxReader(NativeDataset set, Box? box) : IReader
    {
        public byte[] As<T>() where T : unmanaged, INumber<T> =>
            MemoryMarshal.AsBytes(set.Read<T[]>(box).AsSpan()).ToArray();
    }
}
