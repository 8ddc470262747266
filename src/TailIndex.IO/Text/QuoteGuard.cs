using System.Runtime.CompilerServices;

namespace TailIndex.IO;

/// <summary>
/// Prepares text for Sep, to which every quote opens or closes a cell. The inch mark in <c>6" pipe</c> would swallow
/// all rows up to the next one, so a quote that does neither is replaced by <see cref="Stray"/>.
/// </summary>
/// <param name="head">Text that was already taken from <paramref name="rest"/>.</param>
/// <param name="rest">The remainder.</param>
/// <param name="separator">The character between cells.</param>
internal sealed class QuoteGuard(string head, TextReader rest, char separator) : TextReader
{
    public const char Stray = '\uFDD0';

    private enum State { LineStart, Hash, Comment, CellStart, Plain, Quoted, Closed }

    private State _state;
    private int _replayed;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        int count = Math.Min(buffer.Length, head.Length - _replayed);
        head.AsSpan(_replayed, count).CopyTo(buffer);
        _replayed += count;
        if (count < buffer.Length) count += rest.ReadBlock(buffer[count..]);

        Span<char> text = buffer[..count];
        if (separator == ' ') text.Replace('\t', ' ');

        // Without quotes, only the last line bears on the state.
        if (_state != State.Quoted && !text.Contains('"')) text = text[Math.Max(0, text.LastIndexOfAny('\r', '\n'))..];
        Scan(text);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(Span<char> text)
    {
        State state = _state;
        foreach (ref char c in text)
        {
            if (c == '"' && state is State.Hash or State.Comment or State.Plain) c = Stray;
            state = (state, c) switch
            {
                (State.Quoted, '"') => State.Closed,
                (State.Quoted, _) or (_, '"') => State.Quoted,
                (_, '\r' or '\n') => State.LineStart,
                (State.Comment, _) or (State.Hash, ' ') => State.Comment,
                (State.LineStart, '#') => State.Hash,
                (State.LineStart or State.CellStart, ' ') => State.CellStart,
                _ => c == separator ? State.CellStart : State.Plain,
            };
        }
        _state = state;
    }
}
