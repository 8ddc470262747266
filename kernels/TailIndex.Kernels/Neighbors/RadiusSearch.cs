using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>
/// Finds how far each point is from its M-th nearest observation. It runs on the host, whatever the backend, and gives
/// the same bits at every vector width. One search serves one thread.
/// </summary>
internal abstract class RadiusSearch
{
    /// <param name="index">The sample.</param>
    /// <param name="neighbors">M, from 1 to the sample's size.</param>
    /// <param name="lanes">The most doubles that a vector may hold.</param>
    public static RadiusSearch For(SampleIndex index, int neighbors, int lanes)
    {
        RuntimeHelpers.RunClassConstructor(typeof(CompressOrders).TypeHandle);
        if (lanes >= 8 && Avx512F.IsSupported && Vector512.IsHardwareAccelerated)
            return Width<Lanes512, Vector512<double>>.For(index, neighbors);
        if (lanes >= 4 && Avx2.IsSupported) return Width<Lanes256, Vector256<double>>.For(index, neighbors);
        if (lanes >= 2 && Vector128.IsHardwareAccelerated)
            return Width<Lanes128, Vector128<double>>.For(index, neighbors);
        return Width<Lanes1, double>.For(index, neighbors);
    }

    /// <summary>Writes the distances, in units of the batch's bandwidths. The batch must not be a grid.</summary>
    public abstract void Run(Batch batch, Span<double> radii, Pulse pulse);

    private static class Width<TLanes, TVector> where TLanes : struct, ILanes<TVector> where TVector : unmanaged
    {
        public static RadiusSearch For(SampleIndex index, int neighbors) => index.Geometry.Norm switch
        {
            Norm.Euclidean => For<Zero>(index, neighbors),
            Norm.Chebyshev => For<One>(index, neighbors),
            _ => For<Two>(index, neighbors),
        };

        // Two axes are unrolled. One loop serves every other number, which keeps a native library small.
        private static RadiusSearch For<TNorm>(SampleIndex index, int neighbors) where TNorm : struct, IConstant =>
            (index.Geometry.Axes, index.Geometry.IsPeriodic) switch
            {
                (2, false) => new ShellSearch<TLanes, TVector, Shape<TNorm, Two, Zero>>(index, neighbors),
                (_, false) => new ShellSearch<TLanes, TVector, Shape<TNorm, Four, Zero>>(index, neighbors),
                _ => new ShellSearch<TLanes, TVector, Shape<TNorm, Four, One>>(index, neighbors),
            };
    }
}
