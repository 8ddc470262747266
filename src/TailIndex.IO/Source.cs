using System.IO.Compression;
using System.Text;

namespace TailIndex.IO;

/// <summary>
/// A stream whose first bytes have been looked at and are then read again, so that compression, format and encoding
/// come from the content, and a pipe serves as well as a file.
/// </summary>
internal sealed class Source : Stream
{
    private const int HeadLength = 1 << 18;

    private readonly Stream _rest;
    private readonly Source? _zipped;
    private readonly string _file;
    private readonly IProgress<double>? _progress;
    private readonly ReadOnlyMemory<byte> _head;
    private int _replayed;

    private Source(Stream stream, string file, IProgress<double>? progress, Source? zipped = null)
    {
        (_rest, _file, _progress, _zipped) = (stream, file, stream.CanSeek ? progress : null, zipped);
        byte[] head = new byte[HeadLength];
        _head = head.AsMemory(0, stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false));
    }

    /// <summary>The stream's content, decompressed if it is gzip.</summary>
    public static Source Unwrap(Stream stream, string file, IProgress<double>? progress)
    {
        var source = new Source(stream, file, progress);
        return source.IsGzip
            ? new Source(new GZipStream(source, CompressionMode.Decompress), file, null, source)
            : source;
    }

    /// <summary>How much of the file has been taken, from 0 to 1; NaN for a pipe.</summary>
    public double ShareRead =>
        _zipped?.ShareRead ?? (_rest.CanSeek ? (double)_rest.Position / _rest.Length : double.NaN);

    private bool IsGzip => _head.Span is [0x1F, 0x8B, ..];

    /// <summary>The first bytes, which show the format.</summary>
    public ReadOnlySpan<byte> Head => _head.Span;

    /// <summary>Binary formats are not read from front to back, so a pipe has to be held in memory.</summary>
    public Stream Seekable()
    {
        Stream whole = _rest.CanSeek ? _rest : new MemoryStream();
        if (whole != _rest) CopyTo(whole);
        whole.Position = 0;
        return whole;
    }

    public TextReader Text() =>
        new StreamReader(this, DetectEncoding(), detectEncodingFromByteOrderMarks: true, bufferSize: 1 << 16);

    /// <summary>
    /// What a text that gave no table seems to be instead, if anything. It may still hold one below such a first line.
    /// </summary>
    public string? Guise() => Encoding.UTF8.GetString(Head[..Math.Min(Head.Length, 200)]).TrimStart('\uFEFF')
        .TrimStart().ToUpperInvariant() switch
    {
        var text when text.StartsWith("VERSION HTTPS://GIT-LFS", StringComparison.Ordinal) =>
            "a pointer of Git LFS. Fetch the file itself with git lfs pull",
        ['<', '?' or '!', ..] or ['<', 'H', 'T', 'M', 'L', ..] or ['<', 'T', 'A', 'B', 'L', 'E', ..] =>
            "HTML or XML, as a failed download or some exports named .xls are. Save the table as CSV or .xlsx",
        ['{', '"' or '\r' or '\n' or ' ', ..] or ['[', '{' or '\r' or '\n', ..] => "JSON. Convert it to CSV",
        _ => null,
    };

    private Encoding DetectEncoding()
    {
        ReadOnlySpan<byte> head = _head.Span;
        if (OtherFormat(head) is { } format) throw new InputException($"{_file} is {format}.");

        // The reader itself obeys a byte-order mark.
        if (head is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..]) return Encoding.UTF8;
        if (head is [not 0, 0, not 0, 0, ..]) return Encoding.Unicode;
        if (head is [0, not 0, 0, not 0, ..]) return Encoding.BigEndianUnicode;

        // Text may have a stray control character, but even random bytes have one in thirty.
        head = head[..Math.Min(head.Length, 4096)];
        int controls = 0;
        foreach (byte b in head) controls += b < '\t' ? 1 : 0;
        if (controls > 2 + head.Length / 100)
            throw new InputException($"{_file} is binary data, not a text table, Parquet, NetCDF or a workbook.");
        return Windows1252Fallback.Utf8;
    }

    private static string? OtherFormat(ReadOnlySpan<byte> head) => head switch
    {
        [0x47, 0x52, 0x49, 0x42, _, _, _, 1 or 2, ..] => "a GRIB file. Convert it to NetCDF",
        [0x0E, 3, 0x13, 1, ..] => "an HDF4 file. Convert it to NetCDF",
        _ when head.StartsWith("ARROW1"u8) => "an Arrow or Feather file. Save it as Parquet",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] or [0xFD, 0x37, 0x7A, 0x58, ..] or [0x28, 0xB5, 0x2F, 0xFD, ..] =>
            "compressed, but not with gzip. Unpack it, or pipe it in and give - as the file",
        _ => null,
    };

    public override int Read(Span<byte> buffer)
    {
        _progress?.Report(ShareRead);
        if (_replayed == _head.Length) return _head.Length < HeadLength ? 0 : _rest.Read(buffer);
        int count = Math.Min(buffer.Length, _head.Length - _replayed);
        _head.Span.Slice(_replayed, count).CopyTo(buffer);
        _replayed += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && _zipped is not null) _rest.Dispose();
        base.Dispose(disposing);
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));
    public override bool CanRead => true;
    public override bool CanSeek => false;
    public override bool CanWrite => false;
    public override long Length => throw new NotSupportedException();
    public override long Position { get => Length; set => throw new NotSupportedException(); }
    public override void Flush() { }
    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();
    public override void SetLength(long value) => throw new NotSupportedException();
    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
