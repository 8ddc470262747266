using System.Runtime.CompilerServices;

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
}
