using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// A list of segments that stays as it is while any reader has it pinned, and how far writers have got in it. Views are
/// reused, so a reader pins one first and then makes sure that it is still the current one.
/// </summary>
internal sealed class LiveView
{
    /// <summary>A reader must look again only if about so many appends pass while it reads two numbers.</summary>
    private const int Slots = 64;

    private readonly Watermark[] _marks = new Watermark[Slots];
    private long _latest;
    private int _pins;

    public List<Segment> Segments { get; } = [];

    public bool IsPinned => Volatile.Read(ref _pins) > 0;

    /// <summary>
    /// One writer at a time sets it. Each value goes to a new slot, so a writer that is halted holds up no reader.
    /// </summary>
    public Watermark Watermark
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            while (true)
            {
                long seen = Volatile.Read(ref _latest);
                Watermark mark = _marks[seen & (Slots - 1)];
                Volatile.ReadBarrier();
                if (Volatile.Read(ref _latest) - seen < Slots - 1) return mark;
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            Volatile.WriteBarrier();
            _marks[(_latest + 1) & (Slots - 1)] = value;
            Volatile.Write(ref _latest, _latest + 1);
        }
    }

    public void Pin() => Interlocked.Increment(ref _pins);

    public void Unpin() => Interlocked.Decrement(ref _pins);
}

/// <summary>The number of rows that have been stored, and the latest time that has been given.</summary>
internal readonly record struct Watermark(long End, double Clock);

/// <summary>The rows of one moment, whose pages are not reused until this is disposed.</summary>
internal readonly ref struct PinnedRows(LiveView view, LiveRows rows)
{
    public LiveRows Rows { get; } = rows;

    public void Dispose() => view.Unpin();
}
