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
    private readonly bool _leavesGaps = Hdf5Fill.IsOff(set);
    private bool _isBigEndian;

    public override bool IsPrefilled { get; } = set.FillValue.Value is not null;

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
        byte[] fill = FillBytes(), values = Read(start, count, fill);

        // Here the fill value would be read as data. A cell was never written if it changes with that value.
        bool isUnmarked =
            Type is NetCdfType.Byte or NetCdfType.UByte && !IsPrefilled && Attribute("_FillValue") is null;
        if (isUnmarked && values.Contains(fill[0]) && !values.SequenceEqual(Read(start, count, [(byte)~fill[0]])))
        {
            throw new NotSupportedException(
                $"variable {Wording.Quote(Name)} has cells that were never written, and no _FillValue to mark them");
        }
        return values;
    }

    public override string?[] ReadStrings(long[] start, int[] count)
    {
        string?[] Stored(Box? box) => box is null ? [set.Read<string>()] : set.Read<string?[]>(box);
        return IsText(set.Type) ? ReadPadded(start, count, Stored, [null]) : base.ReadStrings(start, count);
    }

    private static bool Mentions(Exception e, string words) =>
        e.GetBaseException().Message.Contains(words, StringComparison.OrdinalIgnoreCase);

    private static bool IsText(IH5DataType type) => type.Class == H5DataTypeClass.String
        || (type.Class == H5DataTypeClass.VariableLength && type.VariableLength.BaseType.Size == 1);

    private byte[] Read(long[] start, int[] count, byte[] fill) => ReadPadded(
        start, count, box => Bytes(Type!.Value, ref _isBigEndian, new BoxReader(set, box, _leavesGaps ? fill : null)),
        fill);

    /// <summary>The part of a box that lies beyond the variable's end holds its fill value, as netCDF has it.</summary>
    private T[] ReadPadded<T>(long[] start, int[] count, Func<Box?, T[]> read, T[] fill)
    {
        if (count is []) return read(null);
        int[] stored =
            [.. count.Select((side, i) => (int)Math.Clamp((long)set.Space.Dimensions[i] - start[i], 0, side))];
        T[] values = stored.Contains(0) ? [] : ReadNamingFilters(() => read(new HyperslabSelection(
            count.Length, Array.ConvertAll(start, at => (ulong)at), Array.ConvertAll(stored, side => (ulong)side))));
        if (stored.SequenceEqual(count)) return values;

        int size = fill.Length;
        var padded = new T[checked(Boxes.Size(count) * size)];
        for (int at = 0; at < padded.Length; at += size) fill.CopyTo(padded, at);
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

    /// <summary>Given a fill value, it puts that where nothing was written.</summary>
    private sealed class BoxReader(NativeDataset set, Box? box, byte[]? fill) : IReader
    {
        public byte[] As<T>() where T : unmanaged, INumber<T>
        {
            // What is read as bytes will be turned.
            if (fill is not null) Hdf5Fill.Set(set, typeof(T) == typeof(byte) ? [.. fill.Reverse()] : fill);
            return MemoryMarshal.AsBytes(set.Read<T[]>(box).AsSpan()).ToArray();
        }
    }
}
