using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>The few operations on columns that the stages of the risk model share.</summary>
internal static class ColumnOperations
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Pick<T>(this T[] column, int[] rows)
    {
        T[] picked = new T[rows.Length];
        for (int i = 0; i < picked.Length; i++) picked[i] = column[rows[i]];
        return picked;
    }

    /// <summary>The rows in descending order of the first key, ties by the second, and so on.</summary>
    public static int[] Sort(int[] rows, IEnumerable<double[]> keys) => keys.Reverse()
        .Aggregate(rows, (sorted, key) => sorted.Pick(ResponseSort.Descending(key.Pick(sorted), sign: 1)));

    /// <summary>
    /// An array to add to. A large new one is untouched memory, which takes two page faults if it is read before it is
    /// written, and the second interrupts the other threads.
    /// </summary>
    public static T[] Zeros<T>(int length) where T : unmanaged
    {
        T[] zeros = GC.AllocateUninitializedArray<T>(length);
        zeros.AsSpan().Clear();
        return zeros;
    }

    /// <summary>As many whole vectors as there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Vectors(this Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>sums += factor·values. The spans are too short to repay a call to TensorPrimitives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(this Span<double> sums, ReadOnlySpan<double> values, double factor)
    {
        Span<Vector<double>> to = sums.Vectors();
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (int i = 0; i < to.Length; i++) to[i] += from[i] * factor;
        for (int i = to.Length * Vector<double>.Count; i < sums.Length; i++) sums[i] += values[i] * factor;
    }

    /// <summary>sums = Σ factor·(a run of values), added in registers.</summary>
    /// <param name="sums">One run.</param>
    /// <param name="ring">Runs of that length. After the last comes the first again.</param>
    /// <param name="origin">The start of one of them.</param>
    /// <param name="terms">How far after the origin each run starts, which is less than a turn, and its factor.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SetToSum(
        this Span<double> sums, ReadOnlySpan<double> ring, int origin, ReadOnlySpan<(int Ahead, double Factor)> terms)
    {
        int lanes = Vector<double>.Count, block = 2 * lanes;
        if (sums.Length < block)
        {
            sums.Clear();
            foreach ((int ahead, double factor) in terms)
                sums.AddScaled(ring.Slice(Wrap(origin + ahead, ring.Length), sums.Length), factor);
            return;
        }
        for (int next = 0; next < sums.Length; next += block)
        {
            // The last block overlaps the one before.
            int first = Math.Min(next, sums.Length - block);
            Vector<double> low = default, high = default;
            foreach ((int ahead, double factor) in terms)
            {
                ReadOnlySpan<double> run = ring.Slice(Wrap(origin + first + ahead, ring.Length), block);
                low += new Vector<double>(run) * factor;
                high += new Vector<double>(run[lanes..]) * factor;
            }
            low.CopyTo(sums[first..]);
            high.CopyTo(sums[(first + lanes)..]);
        }
    }

    /// <summary>For a position of less than two turns, and without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Wrap(int position, int turn) => position - (turn & (turn - 1 - position) >> 31);
}
