using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

internal static class Extremes
{
    /// <summary>The least and the greatest of one or more values, none of them NaN.</summary>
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
