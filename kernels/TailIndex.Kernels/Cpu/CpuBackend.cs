using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>The CPU backend at one vector width. It turns a sample's geometry into a worker compiled for it.</summary>
internal sealed class CpuBackend : Backend
{
    private readonly int _lanes;

    private CpuBackend(string name, int lanes) => (Name, _lanes) = (name, lanes);

    public static CpuBackend OneLane { get; } = new("scalar", 1);

    /// <summary>Every width that this process accelerates, narrowest first.</summary>
    public static CpuBackend[] Available { get; } = FindAvailable();

    public static CpuBackend Widest => Available[^1];

    public override string Name { get; }

    // Testing support here as well lets an ahead-of-time compiler drop the widths that its target lacks.
    internal override IBackendWorker CreateWorker(SampleIndex index)
    {
        // Kernels compiled after this see the tables' addresses as constants.
        RuntimeHelpers.RunClassConstructor(typeof(CompressOrders).TypeHandle);
        if (Avx512F.IsSupported && _lanes == 8) return Workers<Lanes512, Vector512<double>>.For(index);
        if (Avx2.IsSupported && _lanes == 4) return Workers<Lanes256, Vector256<double>>.For(index);
        if (_lanes == 2) return Workers<Lanes128, Vector128<double>>.For(index);
        return Workers<Lanes1, double>.For(index);
    }

    private static CpuBackend[] FindAvailable()
    {
        List<CpuBackend> widths = [OneLane];
        if (Vector128.IsHardwareAccelerated) widths.Add(new("simd-128", 2));
        if (Vector256.IsHardwareAccelerated && Avx2.IsSupported) widths.Add(new("simd-avx2", 4));
        if (Vector512.IsHardwareAccelerated && Avx512F.IsSupported) widths.Add(new("simd-avx512", 8));
        return [.. widths];
    }

    private static class Workers<TLanes, TVector> where TLanes : struct, ILanes<TVector> where TVector : unmanaged
    {
        public static IBackendWorker For(SampleIndex index) => index.Geometry.Norm switch
        {
            Norm.Euclidean => For<Zero>(index),
            Norm.Chebyshev => For<One>(index),
            _ => For<Two>(index),
        };

        private static IBackendWorker For<TNorm>(SampleIndex index) where TNorm : struct, IConstant =>
            index.Geometry.Axes switch
            {
                1 => For<TNorm, One>(index),
                2 => For<TNorm, Two>(index),
                3 => For<TNorm, Three>(index),
                _ => For<TNorm, Four>(index),
            };

        private static IBackendWorker For<TNorm, TAxes>(SampleIndex index)
            where TNorm : struct, IConstant
            where TAxes : struct, IConstant =>
            index.Geometry.IsPeriodic
                ? new CpuWorker<TLanes, TVector, Shape<TNorm, TAxes, One>>(index)
                : new CpuWorker<TLanes, TVector, Shape<TNorm, TAxes, Zero>>(index);
    }
}
