using System.Buffers.Binary;

namespace TailIndex.IO;

/// <summary>Takes bytes and little-endian numbers from the front of a span, and never reads past its end.</summary>
internal ref struct ByteReader(ReadOnlySpan<byte> bytes)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public ReadOnlySpan<byte> Take(long count)
    {
        if ((ulong)count > (ulong)Rest.Length) throw new InvalidDataException("a part of it ends too soon");
        ReadOnlySpan<byte> taken = Rest[..(int)count];
        Rest = Rest[(int)count..];
        return taken;
    }

    public byte Byte() => Take(1)[0];

    /// <summary>Bytes that follow their number, which takes four.</summary>
    public ReadOnlySpan<byte> Prefixed() => Take(BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int))));

    public ulong Varint()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte next = Byte();
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80) return value;
        }
        throw new InvalidDataException("a number in it never ends");
    }

    public int Count() => checked((int)Varint());

    public long ZigZag()
    {
        ulong value = Varint();
        return (long)(value >> 1) ^ -(long)(value & 1);
    }
}
