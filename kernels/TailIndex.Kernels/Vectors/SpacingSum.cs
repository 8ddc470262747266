using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Turns a window's descending log responses into a sum of a <see cref="CoefficientTable"/>.</summary>
internal static unsafe class SpacingSum<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    /// <summary>
    /// Σ coefficients[i] · (logs[i] − logs[k]) over i &lt; k. The order of the additions depends on k alone, so the
    /// bits do not depend on how the window was found.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* logs, ref double coefficients, int k)
    {
        TVector threshold = TLanes.Broadcast(logs[k]), even = default, odd = default;
        TVector* log = (TVector*)logs, lastPair = (TVector*)(logs + k) - 2;
        ref TVector coefficient = ref Unsafe.As<double, TVector>(ref coefficients);
        for (; log <= lastPair; log += 2, coefficient = ref Unsafe.Add(ref coefficient, 2))
        {
            even = TLanes.MultiplyAdd(TLanes.Subtract(log[0], threshold), coefficient, even);
            odd = TLanes.MultiplyAdd(TLanes.Subtract(log[1], threshold), Unsafe.Add(ref coefficient, 1), odd);
        }
        for (; log < logs + k; log++, coefficient = ref Unsafe.Add(ref coefficient, 1))
        {
            TVector excess = TLanes.KeepFirst(TLanes.Subtract(*log, threshold), (int)(logs + k - (double*)log));
            even = TLanes.MultiplyAdd(excess, coefficient, even);
        }
        return TLanes.Sum(TLanes.Add(even, odd));
    }
}
