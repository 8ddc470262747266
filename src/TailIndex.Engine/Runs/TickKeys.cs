using System.Numerics;
using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// A window's exceedances in order of time, as keys that hold a tick above a position. Neighbouring windows differ by a
/// few, so the last one's keys are amended where that costs less than a sort. One per thread.
/// </summary>
internal sealed class TickKeys
{
    /// <summary>Each change is one pass over the keys, and making and sorting them costs about this many.</summary>
    private const int MostChanges = 20;

    private readonly KeySort _keys = new();
    private int[] _ranks = [];
    private int _count, _positionBits, _tied;

    /// <summary>Whether any exceedance has a response that another row shares.</summary>
    public bool MayTie => _tied > 0;

    /// <summary>The sorted keys, and then a vector of anything.</summary>
    /// <param name="ranks">Ascending.</param>
    /// <param name="ticksByRank">The same in every call.</param>
    /// <param name="positionBits">Enough for the ranks' number, and leaving room for any tick.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Sort(ReadOnlySpan<int> ranks, int[] ticksByRank, int positionBits)
    {
        // The room depends on the bits alone, so the keys survive while those stay.
        Span<int> keys = _keys.Take((1 << positionBits) + Vector<int>.Count);
        if (positionBits != _positionBits || !TryAmend(ranks, ticksByRank))
        {
            int tied = 0;
            for (int i = 0; i < ranks.Length; i++)
            {
                int tick = ticksByRank[ranks[i]];
                (keys[i], tied) = (Key(tick, i, positionBits), tied + CountOfTied(tick));
            }
            _keys.Sort(ranks.Length);
            (_positionBits, _tied) = (positionBits, tied);
        }
        ranks.CopyTo(Scratch.Take(ref _ranks, _count = ranks.Length));
        return keys;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Key(int tick, int position, int bits) => (tick & ~Timeline.Tied) << bits | position;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountOfTied(int tick) => (tick & Timeline.Tied) != 0 ? 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryAmend(ReadOnlySpan<int> ranks, int[] ticksByRank)
    {
        ReadOnlySpan<int> last = _ranks.AsSpan(0, _count);
        Span<int> gone = stackalloc int[MostChanges], come = stackalloc int[MostChanges];
        int removed = 0, added = 0;
        for (int was = 0, now = 0; ;)
        {
            int same = last[was..].CommonPrefixLength(ranks[now..]);
            (was, now) = (was + same, now + same);
            if (was == last.Length && now == ranks.Length) break;
            if (removed + added == MostChanges) return false;
            if (now == ranks.Length || (was < last.Length && last[was] < ranks[now])) gone[removed++] = was++;
            else come[added++] = now++;
        }

        // In these orders, no change moves a position that a later one names.
        (int count, int mask) = (last.Length, (1 << _positionBits) - 1);
        while (removed-- > 0)
        {
            int tick = ticksByRank[last[gone[removed]]];
            _keys.Remove(Key(tick, gone[removed], _positionBits), count--, mask);
            _tied -= CountOfTied(tick);
        }
        foreach (int position in come[..added])
        {
            int tick = ticksByRank[ranks[position]];
            _keys.Insert(Key(tick, position, _positionBits), count++, mask);
            _tied += CountOfTied(tick);
        }
        return true;
    }
}
