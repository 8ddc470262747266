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

    internal override IBackendWorker CreateWorker(SampleIndex index) => KernelsFor(index.Geometry).CreateWorker(index);

    internal override IRadiusSearch CreateRadiusSearch(SampleIndex index, int neighbors) =>
        KernelsFor(index.Geometry).CreateRadiusSearch(index, neighbors);

    /// <summary>Makes a worker for a live sample, which searches for so many neighbours if it is asked to.</summary>
    public ILiveWorker CreateLiveWorker(Geometry geometry, int neighbors) =>
        KernelsFor(geometry).CreateLiveWorker(geometry, neighbors);

    public ISegmentBuilder CreateSegmentBuilder(Geometry geometry, PageLayout layout) =>
        KernelsFor(geometry).CreateSegmentBuilder(layout);

    // Testing support here as well lets an ahead-of-time compiler drop the widths that its target lacks.
    private IKernels KernelsFor(Geometry geometry)
    {
        if (Avx512F.IsSupported && _lanes == 8) return Width<Lanes512, Vector512<double>>.For(geometry);
        if (Avx2.IsSupported && _lanes == 4) return Width<Lanes256, Vector256<double>>.For(geometry);
        if (_lanes == 2) return Width<Lanes128, Vector128<double>>.For(geometry);
        return Width<Lanes1, double>.For(geometry);
    }

    private static CpuBackend[] FindAvailable()
    {
        List<CpuBackend> widths = [OneLane];
        if (Vector128.IsHardwareAccelerated) widths.Add(new("simd-128", 2));
        if (Vector256.IsHardwareAccelerated && Avx2.IsSupported) widths.Add(new("simd-avx2", 4));
        if (Vector512.IsHardwareAccelerated && Avx512F.IsSupported) widths.Add(new("simd-avx512", 8));
        return [.. widths];
    }

    private static class Width<TLanes, TVector> where TLanes : struct, ILanes<TVector> where TVector : unmanaged
    {
        public static IKernels For(Geometry geometry) => geometry.Norm switch
        {
            Norm.Euclidean => For<EuclideanNorm>(geometry),
            Norm.Chebyshev => For<ChebyshevNorm>(geometry),
            _ => For<ManhattanNorm>(geometry),
        };

        private static IKernels For<TNorm>(Geometry geometry) where TNorm : struct, IConstant<Norm> =>
            geometry.Axes switch
            {
                1 => For<TNorm, OneAxis>(geometry),
                2 => For<TNorm, TwoAxes>(geometry),
                3 => For<TNorm, ThreeAxes>(geometry),
                _ => For<TNorm, ManyAxes>(geometry),
            };

        private static IKernels For<TNorm, TAxes>(Geometry geometry)
            where TNorm : struct, IConstant<Norm>
            where TAxes : struct, IConstant<int> =>
            geometry.IsPeriodic
                ? new Kernels<BallShape<TNorm, TAxes, Periodic>>()
                : new Kernels<BallShape<TNorm, TAxes, NotPeriodic>>();

        private sealed class Kernels<TShape> : IKernels where TShape : struct, IShape
        {
            public IBackendWorker CreateWorker(SampleIndex index) => new CpuWorker<TLanes, TVector, TShape>(index);

            public IRadiusSearch CreateRadiusSearch(SampleIndex index, int neighbors) =>
                new TileRadiusSearch<TLanes, TVector, TShape>(index, neighbors);

            public ILiveWorker CreateLiveWorker(Geometry geometry, int neighbors) =>
                new LiveWorker<TLanes, TVector, TShape>(geometry, neighbors);

            public ISegmentBuilder CreateSegmentBuilder(PageLayout layout) =>
                new SegmentBuilder<TLanes, TVector>(layout);
        }
    }
}

/// <summary>The kernels for one vector width and one shape of ball.</summary>
internal interface IKernels
{
    IBackendWorker CreateWorker(SampleIndex index);

    IRadiusSearch CreateRadiusSearch(SampleIndex index, int neighbors);

    ILiveWorker CreateLiveWorker(Geometry geometry, int neighbors);

    ISegmentBuilder CreateSegmentBuilder(PageLayout layout);
}
