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

    /// <summary>sums += factor·values. The spans are too short to repay a call to TensorPrimitives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(this Span<double> sums, ReadOnlySpan<double> values, double factor)
    {
        Span<Vector<double>> to = MemoryMarshal.Cast<double, Vector<double>>(sums);
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (int i = 0; i < to.Length; i++) to[i] += from[i] * factor;
        for (int i = to.Length * Vector<double>.Count; i < sums.Length; i++) sums[i] += values[i] * factor;
    }
}
