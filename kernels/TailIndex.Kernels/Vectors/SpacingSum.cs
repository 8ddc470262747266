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

    /// <summary>Three of those, with the same bits, for rows of coefficients that start a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double, double, double) ThreeDots(double* logs, ref double coefficients, nint stride, int k)
    {
        TVector threshold = TLanes.Broadcast(logs[k]);
        Three even = default, odd = default;
        nint i = 0;
        for (; i + 2 * TLanes.Count <= k; i += 2 * TLanes.Count)
        {
            nint j = i + TLanes.Count;
            even.Add(TLanes.Subtract(*(TVector*)(logs + i), threshold), ref Unsafe.Add(ref coefficients, i), stride);
            odd.Add(TLanes.Subtract(*(TVector*)(logs + j), threshold), ref Unsafe.Add(ref coefficients, j), stride);
        }
        for (; i < k; i += TLanes.Count)
        {
            TVector excess = TLanes.KeepFirst(TLanes.Subtract(*(TVector*)(logs + i), threshold), (int)(k - i));
            even.Add(excess, ref Unsafe.Add(ref coefficients, i), stride);
        }
        return (
            TLanes.Sum(TLanes.Add(even.First, odd.First)),
            TLanes.Sum(TLanes.Add(even.Second, odd.Second)),
            TLanes.Sum(TLanes.Add(even.Third, odd.Third)));
    }

    private struct Three
    {
        public TVector First, Second, Third;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(TVector excess, ref double coefficients, nint stride)
        {
            First = TLanes.MultiplyAdd(excess, At(ref coefficients, 0), First);
            Second = TLanes.MultiplyAdd(excess, At(ref coefficients, stride), Second);
            Third = TLanes.MultiplyAdd(excess, At(ref coefficients, 2 * stride), Third);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static TVector At(ref double row, nint i) => Unsafe.As<double, TVector>(ref Unsafe.Add(ref row, i));
    }
}
