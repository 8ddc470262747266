using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TailIndex.Kernels;

internal static class Extremes
{
    /// <summary>The least and the greatest of one or more values, none of them NaN.</summary>
    /// <remarks>
    /// Callers bring a tile's side or a node's block. On 16 values, TensorPrimitives' Min and Max together take 1.5
    /// times as long as this loop; on a million they gain a tenth, after 12 ms of compiling.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Low, double High) Of(ReadOnlySpan<double> values)
    {
        double low = values[0], high = low;
        foreach (double value in values)
        {
            low = double.MinNative(low, value);
            high = double.MaxNative(high, value);
        }
        return (low, high);
    }

    /// <summary>The same for a block of rows that start a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Low, double High) Of(ReadOnlySpan<double> values, int rows, int columns, int stride)
    {
        Vector128<double> low = Vector128.Create(values[0]), high = low;
        for (int row = 0; row < rows; row++)
        {
            ref double first = ref MemoryMarshal.GetReference(values.Slice(row * stride, columns));
            Vector128<double> least = Vector128.Create(Unsafe.Add(ref first, columns - 1)), most = least;
            for (nuint i = 0; (int)i < columns - 1; i += 2)
            {
                Vector128<double> pair = Vector128.LoadUnsafe(ref first, i);
                (least, most) = (Vector128.MinNative(least, pair), Vector128.MaxNative(most, pair));
            }
            (low, high) = (Vector128.MinNative(low, least), Vector128.MaxNative(high, most));
        }
        return (double.MinNative(low[0], low[1]), double.MaxNative(high[0], high[1]));
    }
}
