using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>Lends the kernels' sorting network to the engine. One per thread.</summary>
internal sealed unsafe class KeySort
{
    /// <summary>A vector of keys may be written past their end, or read before their start.</summary>
    private const int Padding = 16;

    private PinnedBuffer<int> _keys, _spare;

    private int* Keys => _keys.Start + Padding;

    /// <summary>Room for some keys, none of them negative. They stay until a call asks for more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Take(int count)
    {
        if (count + 2 * Padding > _keys.Length)
            (_keys, _spare) = (_keys.AtLeast(count + 2 * Padding), _spare.AtLeast(count + 2 * Padding));
        return new(Keys, count);
    }

    /// <summary>Sorts the first of those keys, the least first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(int count)
    {
        if (Vector512.IsHardwareAccelerated && Avx512F.IsSupported) Sort<Lanes512, Vector512<double>>(count);
        else if (Avx2.IsSupported) Sort<Lanes256, Vector256<double>>(count);
        else if (Vector128.IsHardwareAccelerated) Sort<Lanes128, Vector128<double>>(count);
        else Sort<Lanes1, double>(count);
    }

    /// <summary>
    /// Takes one key out of some sorted ones, whose low bits number them in another order. Later numbers close up.
    /// </summary>
    /// <param name="key">The key.</param>
    /// <param name="count">How many there are with it.</param>
    /// <param name="numberMask">Those low bits.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(int key, int count, int numberMask)
    {
        Vector<int> removed = new(key), mask = new(numberMask), number = removed & mask;
        for (int* keys = Keys, end = keys + count; keys < end; keys += Vector<int>.Count)
        {
            Vector<int> here = Vector.Load(keys);
            Vector<int> kept = Vector.ConditionalSelect(Vector.LessThan(here, removed), here, Vector.Load(keys + 1));
            (kept + Vector.GreaterThan(kept & mask, number)).Store(keys);
        }
    }

    /// <summary>The reverse: puts a key among <paramref name="count"/> others, in room taken before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Insert(int key, int count, int numberMask)
    {
        Vector<int> added = new(key), mask = new(numberMask), earlier = new((key & numberMask) - 1), below = default;
        int* first = Keys;
        new Vector<int>(int.MaxValue).Store(first + count);
        for (int* keys = first + (count & -Vector<int>.Count); keys >= first; keys -= Vector<int>.Count)
        {
            Vector<int> here = Vector.Load(keys), stays = Vector.LessThan(here, added);
            Vector<int> moved = Vector.ConditionalSelect(stays, here, Vector.Load(keys - 1));
            (moved - Vector.GreaterThan(moved & mask, earlier)).Store(keys);
            below -= stays;
        }
        first[Vector.Sum(below)] = key;
    }

    /// <summary>Takes the values above a bound as its keys, and sorts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<int> SortAbove(ReadOnlySpan<int> values, int bound)
    {
        Take(values.Length);
        int* keys = Keys;
        int count = 0, i = 0;
        for (; Avx2.IsSupported && i + 8 <= values.Length; i += 8)
        {
            var eight = Vector256.Create(values[i..]);
            uint above = Vector256.GreaterThan(eight, Vector256.Create(bound)).ExtractMostSignificantBits();
            Vector256<int> order = Avx2.ConvertToVector256Int32((byte*)(CompressOrders.OfEight + above));
            Avx2.PermuteVar8x32(eight, order).Store(keys + count);
            count += (int)uint.PopCount(above);
        }
        for (; i < values.Length; i++) (keys[count], count) = (values[i], count + (values[i] > bound ? 1 : 0));
        Sort(count);
        return new(keys, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sort<TLanes, TVector>(int count) where TLanes : struct, ILanes<TVector> where TVector : unmanaged =>
        RankOrder<TLanes, TVector>.Sort(Keys, count, _spare.Start);
}
