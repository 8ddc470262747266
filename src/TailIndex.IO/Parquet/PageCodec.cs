using System.Buffers.Binary;
using System.IO.Compression;
using K4os.Compression.LZ4;
using Snappier;

namespace TailIndex.IO;

/// <summary>Decompresses pages, and insists that each comes to the length that its header gives.</summary>
internal sealed class PageCodec(ParquetCodec codec)
{
    private byte[] _buffer = [];

    /// <summary>The result is valid until the next call.</summary>
    public ReadOnlySpan<byte> Unpack(ReadOnlySpan<byte> page, int length)
    {
        if (codec == ParquetCodec.None) return page;
        if (length == 0) return [];
        if (_buffer.Length < length) _buffer = GC.AllocateUninitializedArray<byte>(length);
        Span<byte> plain = _buffer.AsSpan(0, length);
        int written = codec switch
        {
            ParquetCodec.Snappy => Snappy.Decompress(page, plain),
            ParquetCodec.Gzip => Gzip(page, plain),
            ParquetCodec.Brotli => BrotliDecoder.TryDecompress(page, plain, out int count) ? count : -1,
            ParquetCodec.Zstd => Zstd(page, plain),
            ParquetCodec.Lz4 => LZ4Codec.Decode(page, plain),

            // Early versions of Arrow wrote a bare block under Hadoop's code.
            ParquetCodec.Lz4Hadoop => IsHadoopLz4(page, plain) ? length : LZ4Codec.Decode(page, plain),
            _ => throw new NotSupportedException($"its compression, {codec}, is not supported"),
        };
        return written == length ? plain : throw new InvalidDataException("a page does not unpack to its length");
    }

    private static int Gzip(ReadOnlySpan<byte> page, Span<byte> plain)
    {
        using var gzip = new GZipStream(new MemoryStream(page.ToArray()), CompressionMode.Decompress);
        return gzip.ReadAtLeast(plain, plain.Length, throwOnEndOfStream: false);
    }

    private static int Zstd(ReadOnlySpan<byte> page, Span<byte> plain)
    {
        using var zstd = new ZstdSharp.Decompressor();
        return zstd.Unwrap(page, plain);
    }

    /// <summary>Frames of a big-endian plain length, and then of blocks that each follow their own length.</summary>
    private static bool IsHadoopLz4(ReadOnlySpan<byte> page, Span<byte> plain)
    {
        while (page.Length >= 4)
        {
            long left = BinaryPrimitives.ReadUInt32BigEndian(page);
            for (page = page[4..]; left > 0;)
            {
                if (!BinaryPrimitives.TryReadUInt32BigEndian(page, out uint length) || length > page.Length - 4)
                    return false;
                int written = LZ4Codec.Decode(page.Slice(4, (int)length), plain);
                if (written <= 0 || written > left) return false;
                page = page[(4 + (int)length)..];
                plain = plain[written..];
                left -= written;
            }
        }
        return page.IsEmpty && plain.IsEmpty;
    }
}
