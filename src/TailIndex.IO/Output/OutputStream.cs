namespace TailIndex.IO;

/// <summary>
/// A destination whose every failure to write is an <see cref="IOException"/>. .NET reports a file that has reached the
/// system's limit on size as a bad argument, which would pass for a fault of the program.
/// </summary>
internal class OutputStream(Stream destination) : Stream
{
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            destination.Write(buffer);
        }
        catch (ArgumentOutOfRangeException e)
        {
            throw new IOException("The result is larger than the system allows a file to be.", e);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing) destination.Dispose();
        base.Dispose(disposing);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));
    public override void Flush() => destination.Flush();
    public override bool CanRead => false;
    public override bool CanSeek => destination.CanSeek;
    public override bool CanWrite => true;
    public override long Length => destination.Length;
    public override long Position { get => destination.Position; set => destination.Position = value; }
    public override long Seek(long offset, SeekOrigin origin) => destination.Seek(offset, origin);
    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    public override void SetLength(long value) => throw new NotSupportedException();
}
