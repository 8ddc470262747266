using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Turns a window's descending log responses into the sums of a <see cref="CoefficientTable"/>.</summary>
internal static unsafe class SpacingSums<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    /// <summary>
    /// Σ coefficients[i] · (logs[i] − logs[k]) over i &lt; k. The order of the additions depends on k alone, so the
    /// bits do not depend on how the window was found. Both arrays are read up to two vectors past k, where
    /// <see cref="Pad"/> has made the differences zero.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* logs, TVector threshold, double* coefficients, int k)
    {
        TVector even = default, odd = default;
        nint i = 0;
        do
        {
            even = TLanes.MultiplyAdd(TLanes.Subtract(Load(logs + i), threshold), Load(coefficients + i), even);
            i += TLanes.Count;
            odd = TLanes.MultiplyAdd(TLanes.Subtract(Load(logs + i), threshold), Load(coefficients + i), odd);
            i += TLanes.Count;
        }
        while (i < k);
        return TLanes.Sum(TLanes.Add(even, odd));
    }

    /// <summary>Repeats the log threshold past the end, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Pad(double* logs, int k)
    {
        TVector threshold = TLanes.Broadcast(logs[k]);
        Unsafe.WriteUnaligned(logs + k, threshold);
        Unsafe.WriteUnaligned(logs + k + TLanes.Count, threshold);
        return threshold;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Load(double* values) => Unsafe.ReadUnaligned<TVector>(values);
}
