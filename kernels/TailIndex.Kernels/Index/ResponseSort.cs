using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>A stable radix sort of rows by response, in linear time on any input.</summary>
/// <remarks>
/// An item is 64 bits: a prefix of the key above the row. The prefix is the leading bits of the keys' range, 33 or
/// more, so one round settles nearly all the order, and a second on each run of equal prefixes settles the rest.
/// </remarks>
internal static unsafe class ResponseSort
{
    private const int DigitBits = 8;
    private const int Digits = 1 << DigitBits;
    private const int ShortRun = 24;

    /// <summary>The shortest prefix is three of these digits.</summary>
    private const int WideBits = 11, WideDigits = 1 << WideBits;

    /// <summary>Fewer items do not repay the counters of wide digits, and more do not stay in cache.</summary>
    private const int FewestForWide = 1 << 10, MostForWide = 1 << 16;

    public static int[] Descending(ReadOnlySpan<double> response, double sign, CancellationToken cancellation = default)
        => Descending(response, sign, new Buffers(response.Length), cancellation);

    /// <summary>For many sorts of one length. Each overwrites the last one's result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Descending(
        ReadOnlySpan<double> response, double sign, Buffers buffers, CancellationToken cancellation = default)
    {
        (int n, int[] rows) = (response.Length, buffers.Rows);
        fixed (double* values = response)
        fixed (ulong* items = buffers.Items.AsSpan(0, n), spare = buffers.Spare)
        {
            for (int i = 0; i < n; i++) items[i] = (uint)i;
            var keys = new Keys(values, sign, rowBits: BitOperations.Log2((uint)n) + 1);
            SortByKey(keys, items, spare, n, cancellation);
            for (int i = 0; i < n; i++) rows[i] = (int)keys.RowOf(items[i]);
        }
        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByKey(Keys keys, ulong* items, ulong* spare, int count, CancellationToken cancellation)
    {
        ulong least = ulong.MaxValue, most = 0;
        for (int i = 0; i < count; i++)
        {
            ulong key = keys.Of(items[i]);
            least = Math.Min(least, key);
            most = Math.Max(most, key);
        }
        cancellation.ThrowIfCancellationRequested();
        if (least == most) return;

        bool isWide = count is >= FewestForWide and <= MostForWide;
        int lowBits = isWide ? 64 - 3 * WideBits : keys.RowBits, unused = BitOperations.LeadingZeroCount(most - least);
        ulong* prefixed = isWide ? spare : items;
        for (int i = 0; i < count; i++)
            prefixed[i] = (keys.Of(items[i]) - least) << unused >> lowBits << lowBits | keys.RowOf(items[i]);
        if (isWide) SortByWideDigits(spare, items, count);
        else SortByPrefix(items, spare, count, 64 - DigitBits, lowBits, resultInSpare: false, cancellation);
        if (unused >= lowBits) return;

        for (int start = 0, end; start < count; start = end)
        {
            for (end = start + 1; end < count && items[end] >> lowBits == items[start] >> lowBits;) end++;
            if (end - start > 1) SortByKey(keys, items + start, spare, end - start, cancellation);
        }
    }

    /// <summary>Least significant digit first, which has no branch to mispredict. It overwrites both buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SortByWideDigits(ulong* from, ulong* to, int count)
    {
        const int Low = 64 - 3 * WideBits, Middle = Low + WideBits, High = Middle + WideBits, Mask = WideDigits - 1;
        int* low = stackalloc int[3 * WideDigits];
        int* middle = low + WideDigits, high = middle + WideDigits;
        new Span<int>(low, 3 * WideDigits).Clear();
        for (int i = 0; i < count; i++)
        {
            low[from[i] >> Low & Mask]++;
            middle[from[i] >> Middle & Mask]++;
            high[from[i] >> High]++;
        }
        for (int digit = 0, a = 0, b = 0, c = 0; digit < WideDigits; digit++)
        {
            (low[digit], a) = (a, a + low[digit]);
            (middle[digit], b) = (b, b + middle[digit]);
            (high[digit], c) = (c, c + high[digit]);
        }
        for (int i = 0; i < count; i++) to[low[from[i] >> Low & Mask]++] = from[i];
        for (int i = 0; i < count; i++) from[middle[to[i] >> Middle & Mask]++] = to[i];
        for (int i = 0; i < count; i++) to[high[from[i] >> High]++] = from[i];
    }

    /// <summary>Most significant digit first, so that all but the first passes run in cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByPrefix(
        ulong* items, ulong* spare, int count, int shift, int rowBits, bool resultInSpare, CancellationToken cancel)
    {
        if (count <= ShortRun || shift + DigitBits <= rowBits)
        {
            // With no digit left the items are in row order already, and this pass is linear.
            InsertionSort(items, resultInSpare ? spare : items, count);
            return;
        }

        cancel.ThrowIfCancellationRequested();
        int* ends = stackalloc int[Digits];
        new Span<int>(ends, Digits).Clear();
        for (int i = 0; i < count; i++) ends[(byte)(items[i] >> shift)]++;
        for (int digit = 0, start = 0; digit < Digits; digit++) (ends[digit], start) = (start, start + ends[digit]);
        for (int i = 0; i < count; i++) spare[ends[(byte)(items[i] >> shift)]++] = items[i];

        // Neighbouring short buckets are finished together, by one insertion sort that never crosses between them.
        ulong* result = resultInSpare ? spare : items;
        int pending = 0;
        for (int digit = 0, start = 0; digit < Digits; start = ends[digit++])
        {
            if (ends[digit] - start <= ShortRun) continue;
            InsertionSort(spare + pending, result + pending, start - pending);
            SortByPrefix(
                spare + start, items + start, ends[digit] - start, shift - DigitBits, rowBits, !resultInSpare, cancel);
            pending = ends[digit];
        }
        InsertionSort(spare + pending, result + pending, count - pending);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InsertionSort(ulong* from, ulong* to, int count)
    {
        for (int i = 0; i < count; i++)
        {
            ulong item = from[i];
            int j = i;
            for (; j > 0 && to[j - 1] > item; j--) to[j] = to[j - 1];
            to[j] = item;
        }
    }

    /// <summary>The memory of a sort.</summary>
    public sealed class Buffers(int rows)
    {
        public int[] Rows { get; } = GC.AllocateUninitializedArray<int>(rows);

        public ulong[] Items { get; } = GC.AllocateUninitializedArray<ulong>(rows);

        public ulong[] Spare { get; } = GC.AllocateUninitializedArray<ulong>(rows);
    }

    /// <summary>Maps an item's response to an integer that grows as the response falls.</summary>
    private readonly struct Keys(double* values, double sign, int rowBits)
    {
        public int RowBits => rowBits;

        public ulong RowOf(ulong item) => item & ((1UL << rowBits) - 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong Of(ulong item)
        {
            long bits = BitConverter.DoubleToInt64Bits(sign * values[RowOf(item)] + 0.0);
            return (ulong)(bits ^ (~(bits >> 63) & long.MaxValue));
        }
    }
}
