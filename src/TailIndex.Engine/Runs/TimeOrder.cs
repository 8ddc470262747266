using System.Numerics;
using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Puts a window's exceedances in order of time, and measures the gaps between them. One per thread.</summary>
internal sealed class TimeOrder(Timeline timeline)
{
    /// <summary>The longest gaps may be seasons that the window leaves out, so they count as this one does.</summary>
    private const int LongGaps = 8;

    private readonly TickKeys _packed = new();
    private readonly KeySort _network = new();
    private int[] _positions = [], _gaps = [];
    private long[] _keys = [], _spare = [];
    private int _count;

    /// <summary>The shortest of the long gaps in the last window, whose neighbour will have much the same.</summary>
    private int _lastLongGap;

    /// <summary>In order of time, each exceedance's position by response.</summary>
    public ReadOnlySpan<int> Positions => _positions.AsSpan(0, _count);

    /// <summary>The ticks from the exceedance before; 0 for the first.</summary>
    public Span<int> Gaps => _gaps.AsSpan(0, _count);

    /// <summary>The ticks from the first exceedance to the last.</summary>
    public int Duration { get; private set; }

    /// <summary>Sorts some ranks, and says whether any has a response that another row shares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Sort(ReadOnlySpan<int> ranks, int[] ticksByRank)
    {
        _count = ranks.Length;
        Scratch.Take(ref _positions, _count + Vector<int>.Count);
        Scratch.Take(ref _gaps, _count + Vector<int>.Count);

        // Where a tick and a position fit in 31 bits, a sorting network takes a quarter of the time.
        int positionBits = int.Log2(_count) + 1;
        bool mayTie = int.Log2(timeline.LastTick) + 1 + positionBits <= 31
            ? SortByNetwork(ranks, ticksByRank, positionBits)
            : SortByRadix(ranks, ticksByRank);
        _gaps[0] = 0;
        return mayTie;
    }

    /// <summary>The mean gap between two or more exceedances, with the long gaps cut to the shortest of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MeanGap()
    {
        int wanted = Math.Min(LongGaps, _count - 1);
        Span<int> gaps = _network.SortAbove(_gaps.AsSpan(1, _count - 1), _lastLongGap - _lastLongGap / 8 - 1);
        if (gaps.Length < wanted) gaps = _network.SortAbove(_gaps.AsSpan(1, _count - 1), _lastLongGap / 2 - 1);
        if (gaps.Length < wanted) gaps = _network.SortAbove(_gaps.AsSpan(1, _count - 1), -1);

        int total = Duration, shortest = _lastLongGap = gaps[^wanted];
        foreach (int gap in gaps[^wanted..]) total -= gap - shortest;
        return total / (_count - 1.0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SortByNetwork(ReadOnlySpan<int> ranks, int[] ticksByRank, int positionBits)
    {
        ReadOnlySpan<int> keys = _packed.Sort(ranks, ticksByRank, positionBits);
        Duration = (keys[ranks.Length - 1] >> positionBits) - (keys[0] >> positionBits);
        (int[] positions, int[] gaps, Vector<int> mask) = (_positions, _gaps, new((1 << positionBits) - 1));
        for (int i = 0; i < ranks.Length; i += Vector<int>.Count)
        {
            Vector<int> key = new(keys[i..]), next = new(keys[(i + 1)..]);
            (key & mask).CopyTo(positions, i);
            ((next >> positionBits) - (key >> positionBits)).CopyTo(gaps, i + 1);
        }
        return _packed.MayTie;
    }

    /// <summary>A byte at a time: comparisons would cost several times the rest of an estimate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SortByRadix(ReadOnlySpan<int> ranks, int[] ticksByRank)
    {
        Span<long> keys = Scratch.Take(ref _keys, ranks.Length), sorted = Scratch.Take(ref _spare, ranks.Length);
        int flags = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            int tick = ticksByRank[ranks[i]];
            (keys[i], flags) = ((long)(tick & ~Timeline.Tied) << 32 | (uint)i, flags | tick);
        }

        Span<int> starts = stackalloc int[256];
        for (int shift = 32; shift < 64 && (flags & ~Timeline.Tied) >> (shift - 32) != 0; shift += 8)
        {
            starts.Clear();
            foreach (long key in keys) starts[(byte)(key >> shift)]++;
            int start = 0;
            foreach (ref int digit in starts) (digit, start) = (start, start + digit);
            foreach (long key in keys) sorted[starts[(byte)(key >> shift)]++] = key;
            Span<long> used = keys;
            keys = sorted;
            sorted = used;
        }

        Duration = (int)((keys[^1] >> 32) - (keys[0] >> 32));
        for (int i = 0; i < keys.Length; i++) _positions[i] = (int)keys[i];
        for (int i = 1; i < keys.Length; i++) _gaps[i] = (int)((keys[i] >> 32) - (keys[i - 1] >> 32));
        return (flags & Timeline.Tied) != 0;
    }
}
