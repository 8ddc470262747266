using Microsoft.Win32.SafeHandles;

namespace TailIndex.Cli;

/// <summary>The reader of standard output, such as <c>head</c>, has all that it wants.</summary>
internal sealed class ClosedPipeException : Exception;

/// <summary>
/// Standard output that notices a closed pipe. .NET's console stream hides one, and a long job would run to its end for
/// nobody. A file stream reports it but cannot wait on a full non-blocking pipe, so it gets only the first
/// byte of each block.
/// </summary>
internal sealed class StandardOutput() : OutputStream(Console.OpenStandardOutput())
{
    private const int BrokenPipe = 32;

    private readonly FileStream? _pipe =
        !OperatingSystem.IsWindows()
        && new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0) is { CanSeek: false } pipe
            ? pipe : null;

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            if (_pipe is not null && !buffer.IsEmpty)
            {
                _pipe.Write(buffer[..1]);
                buffer = buffer[1..];
            }
        }
        catch (IOException e)
        {
            // For any other failure the console stream tries the byte again, and reports what is real.
            if (e.HResult == BrokenPipe) throw new ClosedPipeException();
        }
        base.Write(buffer);
    }
}
