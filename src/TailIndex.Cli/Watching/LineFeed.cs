using System.Collections.Concurrent;
using System.Text;

namespace TailIndex.Cli;

/// <summary>
/// Hands over whole lines of a stream as soon as they arrive. It reads on a thread of its own, so that its user can
/// keep time while the stream is quiet.
/// </summary>
internal sealed class LineFeed : IDisposable
{
    /// <summary>What a pipe holds on Linux.</summary>
    private const int PipeLength = 1 << 16;

    private readonly BlockingCollection<string> _ready = new(boundedCapacity: 4);
    private readonly Task _reading;

    public LineFeed(Stream stream, string name) =>
        _reading = Task.Factory.StartNew(() => Read(stream, name), TaskCreationOptions.LongRunning);

    /// <summary>Some lines; none if the time is up first; or null at the end of the stream.</summary>
    public string? Next(TimeSpan patience)
    {
        if (_ready.TryTake(out string? lines, patience)) return lines;
        if (!_ready.IsCompleted) return "";
        _reading.GetAwaiter().GetResult();
        return null;
    }

    /// <summary>Makes the thread end when its read returns.</summary>
    public void Dispose() => _ready.CompleteAdding();

    private void Read(Stream stream, string name)
    {
        try
        {
            byte[] buffer = new byte[PipeLength];
            int held = 0;
            for (int count; (count = stream.Read(buffer.AsSpan(held))) > 0;)
            {
                held += count;
                int whole = buffer.AsSpan(0, held).LastIndexOf((byte)'\n') + 1;
                if (whole > 0) _ready.Add(Encoding.UTF8.GetString(buffer, 0, whole));
                buffer.AsSpan(whole..held).CopyTo(buffer);
                held -= whole;
                if (held > Limits.LineLength)
                    throw new InputException($"{name} has a line of over {Wording.Count(Limits.LineLength, "byte")}.");
                if (held == buffer.Length) Array.Resize(ref buffer, 2 * held);
            }
            if (held > 0) _ready.Add(Encoding.UTF8.GetString(buffer, 0, held));
        }
        finally
        {
            _ready.CompleteAdding();
        }
    }
}
