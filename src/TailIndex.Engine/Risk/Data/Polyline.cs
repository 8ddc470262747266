using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>Straight lines between points whose first coordinates rise.</summary>
internal static class Polyline
{
    /// <summary>The height at x. It is level beyond both ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double At(ReadOnlySpan<double> xs, ReadOnlySpan<double> ys, double x)
    {
        int next = CountBelow(xs, x);
        if (next == 0) return ys[0];
        if (next == xs.Length) return ys[^1];
        return ys[next] - (ys[next] - ys[next - 1]) * ((xs[next] - x) / (xs[next] - xs[next - 1]));
    }

    /// <summary>How many of some ascending values are less than x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int CountBelow(ReadOnlySpan<double> sorted, double x)
    {
        int low = 0, high = sorted.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (sorted[middle] < x) low = middle + 1;
            else high = middle;
        }
        return low;
    }
}
