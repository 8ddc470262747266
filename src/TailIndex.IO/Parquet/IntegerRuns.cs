using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>Parquet's two ways to pack integers into few bits.</summary>
internal static class IntegerRuns
{
    public static int BitsFor(int largest) => 32 - BitOperations.LeadingZeroCount((uint)largest);

    /// <summary>Runs of one repeated value, mixed with groups of eight packed values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Hybrid(ReadOnlySpan<byte> bytes, int bits, int count)
    {
        if (bits > 32) throw new InvalidDataException("a page has numbers of too many bits");
        var input = new ByteReader(bytes);
        int[] values = GC.AllocateUninitializedArray<int>(count);
        for (Span<int> left = values; !left.IsEmpty;)
        {
            long head = (uint)input.Varint(), length = head >> 1;
            bool isPacked = (head & 1) == 1;
            int used = (int)Math.Min(isPacked ? 8 * length : length, left.Length);

            // A writer may leave out the padding of the last group.
            ReadOnlySpan<byte> packed = input.Take(((isPacked ? (long)used : 1) * bits + 7) / 8);
            if (!isPacked) left[..used].Fill((int)Unpack(packed, 0, bits));
            for (int i = 0; isPacked && i < used; i++) left[i] = (int)Unpack(packed, i, bits);
            left = left[used..];
        }
        return values;
    }

    /// <summary>A first value, then blocks of differences, each above its block's least. Sums may wrap round.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long[] Delta(ref ByteReader input, int count)
    {
        (int blockLength, int parts, int stored) = (input.Count(), input.Count(), input.Count());
        if (stored != count || parts == 0 || blockLength == 0 || blockLength % (8L * parts) != 0)
            throw new InvalidDataException("a page of differences contradicts itself");
        long[] values = new long[count];
        values[0] = input.ZigZag();
        for (int done = 1, partLength = blockLength / parts; done < count;)
        {
            long least = input.ZigZag();
            foreach (int bits in input.Take(parts))
            {
                if (done == count) break;
                if (bits > 64) throw new InvalidDataException("a page has numbers of too many bits");
                int used = Math.Min(partLength, count - done);
                long needed = ((long)used * bits + 7) / 8, padded = (long)partLength / 8 * bits;
                ReadOnlySpan<byte> packed = input.Take(Math.Max(needed, Math.Min(padded, input.Rest.Length)));
                for (int i = 0; i < used; i++, done++)
                    values[done] = values[done - 1] + least + (long)Unpack(packed, i, bits);
            }
        }
        return values;
    }

    /// <summary>One of the values that are packed from the lowest bit up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Unpack(ReadOnlySpan<byte> packed, int index, int bits)
    {
        long start = (long)index * bits;
        ReadOnlySpan<byte> from = packed[(int)(start >> 3)..];
        ulong mask = bits == 64 ? ulong.MaxValue : (1UL << bits) - 1;
        if (bits <= 56 && from.Length >= 8)
            return BinaryPrimitives.ReadUInt64LittleEndian(from) >> (int)(start & 7) & mask;
        UInt128 wide = 0;
        for (int i = Math.Min(from.Length, 9) - 1; i >= 0; i--) wide = wide << 8 | from[i];
        return (ulong)(wide >> (int)(start & 7)) & mask;
    }
}
