using System.Text;

namespace TailIndex.IO;

/// <summary>
/// Reads NetCDF's classic formats: CDF-1, CDF-2 with its wider offsets, and CDF-5 with its wider counts.
/// </summary>
internal sealed class ClassicFile
{
    private readonly Stream _stream;
    private readonly long _length;
    private readonly int _version;
    private long _recordLength;

    private ClassicFile(Stream stream) =>
        (_stream, _length, _version) = (stream, stream.Length, (int)(Number(stream, 4) & 0xFF));

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..];

    // A small variable has a few bytes in each record, and would take a call to the system for each.
    public static NetCdfVariable[] Variables(Stream stream) =>
        new ClassicFile(new BufferedStream(stream, 1 << 13)).ReadHeader();

    private NetCdfVariable[] ReadHeader()
    {
        long records = Count();
        if (records is < 0 or uint.MaxValue) throw new NotSupportedException("it is a stream that was never closed");
        (string Name, long Length)[] dimensions = List(ClassicHeader.DimensionList, () => (Name(), Count()));
        Attributes();
        Variable[] variables = List(ClassicHeader.VariableList, () =>
        {
            string name = Name();
            (string Name, long Length)[] own = Repeat(Count(), () => dimensions[Count()]);
            (Dictionary<string, NetCdfAttribute> attributes, NetCdfType type) = (Attributes(), Type());

            // The length that follows is too short a number for a large variable, so it is worked out instead.
            Count();
            return new Variable(this, attributes, Number(_stream, _version == 1 ? 4 : 8), own is [{ Length: 0 }, ..])
            {
                Name = name,
                Type = type,
                Dimensions =
                    [.. own.Select(each => new NetCdfDimension(each.Name, each.Length == 0 ? records : each.Length))],
            };
        });

        // Records are padded, unless they hold one variable only.
        long[] parts = [.. variables.Where(variable => variable.InRecords).Select(variable => variable.PartLength)];
        _recordLength = parts is [var only] ? only : parts.Sum(ClassicHeader.Padded);
        return Array.TrueForAll(variables, variable => variable.End <= _length)
            ? variables : throw new InvalidDataException("it is shorter than its header says");
    }

    private Dictionary<string, NetCdfAttribute> Attributes() => List(ClassicHeader.AttributeList, () =>
    {
        (string name, NetCdfType type) = (Name(), Type());
        int size = ClassicHeader.SizeOf(type);
        byte[] bytes = NetCdfVariable.Turn(Padded(checked(Count() * size)), size);
        return (name, type == NetCdfType.Char
            ? new NetCdfAttribute(Encoding.UTF8.GetString(bytes), [])
            : new NetCdfAttribute(null, NetCdfVariable.Numbers(bytes, type), type));
    }).DistinctBy(attribute => attribute.name).ToDictionary();

    private T[] List<T>(int tag, Func<T> item)
    {
        (long found, long count) = (Number(_stream, 4), Count());
        return found == tag || (found, count) == (0, 0) ? Repeat(count, item) : throw Garbled();
    }

    private T[] Repeat<T>(long count, Func<T> item) =>
        count >= 0 && count < _length ? [.. Enumerable.Range(0, (int)count).Select(_ => item())] : throw Garbled();

    private NetCdfType Type() =>
        (NetCdfType)Number(_stream, 4) is var type && Enum.IsDefined(type) ? type : throw Garbled();

    private string Name() => Encoding.UTF8.GetString(Padded(Count()));

    private long Count() => Number(_stream, _version == 5 ? 8 : 4);

    private byte[] Padded(long length)
    {
        byte[] bytes = length >= 0 && length < _length ? new byte[ClassicHeader.Padded(length)] : throw Garbled();
        _stream.ReadExactly(bytes);
        return bytes[..(int)length];
    }

    private static long Number(Stream stream, int size)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        stream.ReadExactly(bytes[^size..]);
        return System.Buffers.Binary.BinaryPrimitives.ReadInt64BigEndian(bytes);
    }

    private static InvalidDataException Garbled() => new("its header is garbled");

    private sealed class Variable(
        ClassicFile file, Dictionary<string, NetCdfAttribute> attributes, long begin, bool inRecords)
        : NetCdfVariable
    {
        public bool InRecords => inRecords;

        /// <summary>The bytes of the variable, or of one record of it.</summary>
        public long PartLength =>
            Dimensions.Skip(inRecords ? 1 : 0).Aggregate((long)Size, (bytes, d) => checked(bytes * d.Length));

        public long End => !inRecords ? begin + PartLength
            : Dimensions[0].Length == 0 ? 0
            : checked(begin + (Dimensions[0].Length - 1) * file._recordLength + PartLength);

        private int Size => ClassicHeader.SizeOf(Type!.Value);

        public override NetCdfAttribute? Attribute(string name) => attributes.GetValueOrDefault(name);

        public override byte[] Read(long[] start, int[] count)
        {
            long[] strides =
                [.. Boxes.Strides(Dimensions.Select(dimension => dimension.Length)).Select(cells => cells * Size)];
            if (inRecords) strides[0] = file._recordLength;

            // The last dimensions are read in one run, as far as their cells follow each other in the file.
            (int outer, int run) = (count.Length, Size);
            while (outer > 0 && strides[outer - 1] == run) run = checked(run * count[--outer]);

            long corner = begin + start.Zip(strides, (index, stride) => index * stride).Sum();
            long[] runs = Boxes.Offsets(count[..outer], strides[..outer], 0, Boxes.Size(count[..outer]));
            byte[] bytes = GC.AllocateUninitializedArray<byte>(checked(runs.Length * run));
            for (int i = 0; i < runs.Length; i++)
            {
                file._stream.Position = corner + runs[i];
                file._stream.ReadExactly(bytes, i * run, run);
            }
            return Turn(bytes, Size);
        }
    }
}
