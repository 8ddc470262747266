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
            int count = stream.ReadAtLeast(buffer, 2, throwOnEndOfStream: false);
            Encoding encoding = buffer.AsSpan(0, count) switch
            {
                [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode,
                [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
                [0x1F, 0x8B, ..] => throw new InputException($"{name} is gzipped. Pipe it through zcat."),
                _ => Windows1252Fallback.Utf8,
            };

            // A StreamReader would wait to fill its buffer.
            Decoder decoder = encoding.GetDecoder();
            char[] text = new char[encoding.GetMaxCharCount(PipeLength)];
            var held = new StringBuilder();
            for (; count > 0; count = stream.Read(buffer))
            {
                Span<char> fresh = text.AsSpan(0, decoder.GetChars(buffer.AsSpan(0, count), text, flush: false));
                int whole = fresh.LastIndexOf('\n') + 1;
                if (whole > 0)
                {
                    _ready.Add(string.Concat(held.ToString(), fresh[..whole]));
                    held.Clear();
                }
                if (held.Append(fresh[whole..]).Length <= Limits.LineLength) continue;
                throw new InputException($"{name} has a line of over {Wording.Count(Limits.LineLength, "character")}.");
            }
            if (held.Length > 0) _ready.Add(held.ToString());
        }
        finally
        {
            _ready.CompleteAdding();
        }
    }
}
