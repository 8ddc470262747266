using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Partial selection and sorting of distinct ranks. Both may overwrite a vector past the end.</summary>
internal static unsafe class RankOrder<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    /// <summary>Where a sorting network's log² factor starts to lose to a radix sort.</summary>
    private const int LargestNetwork = 2048;

    /// <summary>The counts of a wider digit would not stay in the first-level cache.</summary>
    private const int WidestDigit = 11;

    private static int Width => 2 * TLanes.Count;

    /// <summary>
    /// The job of nth_element: keeps the best <paramref name="wanted"/> ranks and at most <paramref name="slack"/>
    /// more, in any order, and lowers <paramref name="cut"/> so that exactly those lie below it.
    /// </summary>
    /// <remarks>
    /// It searches for the cut rather than moving items round pivots, so each step is a branch-free count. Ranks are
    /// nearly uniform and interpolation ends in a few steps; every third step bisects, which bounds them at 93.
    /// </remarks>
    /// <param name="ranks">At least <paramref name="wanted"/> of them lie below the cut.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="wanted">How many to keep.</param>
    /// <param name="slack">How many more may stay.</param>
    /// <param name="cut">The bound.</param>
    /// <returns>How many were kept.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int KeepBest(int* ranks, int count, int wanted, int slack, ref int cut)
    {
        Bounds(ranks, count, out int low, out int high);
        high = Math.Min(high + 1, cut);
        int belowLow = 0, belowHigh = CountBelow(ranks, count, high);
        for (int step = 1; belowHigh > wanted + slack; step++)
        {
            float share = step % 3 == 0 ? 0.5f : (wanted + slack * 0.5f - belowLow) / (belowHigh - belowLow);
            int guess = Math.Clamp(low + float.ConvertToIntegerNative<int>(share * (high - low)), low + 1, high - 1);
            int below = CountBelow(ranks, count, guess);
            if (below < wanted) (low, belowLow) = (guess, below);
            else (high, belowHigh) = (guess, below);
        }
        cut = high;
        if (belowHigh < count) KeepBelow(ranks, count, high);
        return belowHigh;
    }

    /// <summary>Sorts ascending. <paramref name="spare"/> has room for as many ranks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sort(int* ranks, int count, int* spare)
    {
        if (TLanes.Count > 1 && count <= LargestNetwork) BitonicSort((TVector*)ranks, Pad(ranks, count, int.MaxValue));
        else if (count <= 32) new Span<int>(ranks, count).Sort();
        else RadixSort(ranks, count, spare);
    }

    /// <summary>Fills up the last vector, and returns the number of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pad(int* ranks, int count, int filler)
    {
        TVector fillers = TLanes.Broadcast(BitConverter.Int64BitsToDouble(filler * 0x1_0000_0001));
        Unsafe.WriteUnaligned(ranks + count, fillers);
        return (int)((uint)(count + Width - 1) / (uint)Width);
    }

    /// <summary>The least and the greatest of one or more ranks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Bounds(int* ranks, int count, out int low, out int high)
    {
        if (TLanes.Count == 1)
        {
            (low, high) = (int.MaxValue, 0);
            for (int i = 0; i < count; i++) (low, high) = (Math.Min(low, ranks[i]), Math.Max(high, ranks[i]));
            return;
        }
        int vectors = Pad(ranks, count, ranks[0]);
        TVector least = *(TVector*)ranks, most = least;
        for (int i = 1; i < vectors; i++)
        {
            least = TLanes.MinRanks(least, ((TVector*)ranks)[i]);
            most = TLanes.MaxRanks(most, ((TVector*)ranks)[i]);
        }
        for (int flip = 1; flip < Width; flip *= 2)
        {
            least = TLanes.MinRanks(least, TLanes.SwapRanks(least, flip));
            most = TLanes.MaxRanks(most, TLanes.SwapRanks(most, flip));
        }
        (low, high) = (Unsafe.As<TVector, int>(ref least), Unsafe.As<TVector, int>(ref most));
        Pad(ranks, count, int.MaxValue);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(int* ranks, int count, int cut)
    {
        int below = 0;
        if (TLanes.Count == 1)
        {
            for (int i = 0; i < count; i++) below += (ranks[i] - cut) >>> 31;
            return below;
        }
        for (int i = 0; i < count; i += Width)
            below += BitOperations.PopCount(TLanes.RanksBelow(*(TVector*)(ranks + i), cut));
        return below;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void KeepBelow(int* ranks, int count, int cut)
    {
        int* kept = ranks;
        if (TLanes.Count == 1)
        {
            for (int i = 0; i < count; i++)
            {
                int rank = *kept = ranks[i];
                kept += (rank - cut) >>> 31;
            }
            return;
        }
        for (int* next = ranks; next < ranks + count; next += Width)
        {
            uint chosen = TLanes.RanksBelow(*(TVector*)next, cut);
            uint first = chosen & ((1u << TLanes.Count) - 1);
            TLanes.Compress(next, first, kept);
            TLanes.Compress(next + TLanes.Count, chosen >> TLanes.Count, kept + BitOperations.PopCount(first));
            kept += BitOperations.PopCount(chosen);
        }
    }

    /// <summary>
    /// Batcher's bitonic network in the form where every comparator puts the smaller rank first. A comparator that
    /// reaches past the end would then change nothing, so any number of vectors sorts without padding to a power of 2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BitonicSort(TVector* vectors, int count)
    {
        for (int i = 0; i < count; i++) vectors[i] = SortLanes(vectors[i]);
        for (int half = 1; half < count; half *= 2)
        {
            for (int middle = half; middle < count; middle += 2 * half)
            {
                for (int i = 0, pairs = Math.Min(half, count - middle); i < pairs; i++)
                {
                    TVector left = vectors[middle - 1 - i], right = TLanes.SwapRanks(vectors[middle + i], Width - 1);
                    vectors[middle - 1 - i] = TLanes.MinRanks(left, right);
                    vectors[middle + i] = TLanes.SwapRanks(TLanes.MaxRanks(left, right), Width - 1);
                }
            }
            for (int gap = half / 2; gap > 0; gap /= 2)
            {
                // Visits the vectors whose number has the bit `gap`.
                for (int i = gap; i < count; i = (i + 1) | gap)
                {
                    TVector left = vectors[i - gap], right = vectors[i];
                    vectors[i - gap] = TLanes.MinRanks(left, right);
                    vectors[i] = TLanes.MaxRanks(left, right);
                }
            }
            for (int i = 0; i < count; i++) vectors[i] = MergeLanes(vectors[i], Width / 2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector SortLanes(TVector ranks)
    {
        ranks = MergeLanes(Exchange(Exchange(ranks, 1, 1), 3, 2), 1);
        if (Width > 4) ranks = MergeLanes(Exchange(ranks, 7, 4), 2);
        if (Width > 8) ranks = MergeLanes(Exchange(ranks, 15, 8), 4);
        return ranks;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector MergeLanes(TVector ranks, int widestGap)
    {
        if (widestGap >= 8) ranks = Exchange(ranks, 8, 8);
        if (widestGap >= 4) ranks = Exchange(ranks, 4, 4);
        if (widestGap >= 2) ranks = Exchange(ranks, 2, 2);
        return Exchange(ranks, 1, 1);
    }

    /// <summary>Orders each lane i with lane i XOR <paramref name="flip"/>, whose top bit is the one given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Exchange(TVector ranks, int flip, int bit)
    {
        TVector partners = TLanes.SwapRanks(ranks, flip);
        return TLanes.BlendRanks(TLanes.MinRanks(ranks, partners), TLanes.MaxRanks(ranks, partners), bit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RadixSort(int* ranks, int count, int* spare)
    {
        // The greatest rank has the highest bit.
        Bounds(ranks, count, out _, out int used);

        // As few passes as there can be, with no more digits than the ranks repay.
        int bits = int.Log2(used) + 1, passes = (bits - 1) / Math.Min(WidestDigit, int.Log2(count) + 2) + 1;
        int digitBits = (bits - 1) / passes + 1, last = (1 << digitBits) - 1;
        int* from = ranks, to = spare, starts = stackalloc int[1 << WidestDigit];
        for (int shift = 0; shift < bits; shift += digitBits)
        {
            new Span<int>(starts, last + 1).Clear();
            for (int* rank = from, end = from + count; rank < end; rank++) starts[(uint)(*rank >> shift & last)]++;
            for (int digit = 0, start = 0; digit <= last; digit++)
                (starts[digit], start) = (start, start + starts[digit]);
            for (int* rank = from, end = from + count; rank < end; rank++)
                to[(uint)starts[(uint)(*rank >> shift & last)]++] = *rank;
            int* sorted = to;
            to = from;
            from = sorted;
        }
        if (from != ranks) new Span<int>(from, count).CopyTo(new Span<int>(ranks, count));
    }
}
