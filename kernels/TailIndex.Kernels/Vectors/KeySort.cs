using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>Lends the kernels' sorting network to the engine. One per thread.</summary>
internal sealed unsafe class KeySort
{
    /// <summary>The sort may write a vector of keys past the end.</summary>
    private const int Padding = 16;

    private PinnedBuffer<int> _keys, _spare;

    /// <summary>Room for some keys, none of them negative. It is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> Take(int count)
    {
        if (count + Padding > _keys.Length)
            (_keys, _spare) = (_keys.AtLeast(count + Padding), _spare.AtLeast(count + Padding));
        return _keys.Span[..count];
    }

    /// <summary>Sorts the first of those keys, the least first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort(int count)
    {
        if (Vector512.IsHardwareAccelerated && Avx512F.IsSupported) Sort<Lanes512, Vector512<double>>(count);
        else if (Avx2.IsSupported) Sort<Lanes256, Vector256<double>>(count);
        else if (Vector128.IsHardwareAccelerated) Sort<Lanes128, Vector128<double>>(count);
        else Sort<Lanes1, double>(count);
    }

    /// <summary>Takes the values above a bound as its keys, and sorts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<int> SortAbove(ReadOnlySpan<int> values, int bound)
    {
        Take(values.Length);
        int* keys = _keys.Start;
        int count = 0, i = 0;
        for (; Avx2.IsSupported && i + 8 <= values.Length; i += 8)
        {
            var eight = Vector256.Create(values[i..]);
            uint above = Vector256.GreaterThan(eight, Vector256.Create(bound)).ExtractMostSignificantBits();
            Vector256<int> order = Avx2.ConvertToVector256Int32((byte*)(CompressOrders.OfEight + above));
            Avx2.PermuteVar8x32(eight, order).Store(keys + count);
            count += (int)uint.PopCount(above);
        }
        for (; i < values.Length; i++) (keys[count], count) = (values[i], count + (values[i] > bound ? 1 : 0));
        Sort(count);
        return new(keys, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Sort<TLanes, TVector>(int count) where TLanes : struct, ILanes<TVector> where TVector : unmanaged =>
        RankOrder<TLanes, TVector>.Sort(_keys.Start, count, _spare.Start);
}
