using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Sorts a vector of observations into those beyond some windows, inside them all, and on their rim.</summary>
/// <typeparam name="TSelf">The test itself. Held in a local, it stays in registers.</typeparam>
internal unsafe interface IRimTest<TSelf> where TSelf : struct, IRimTest<TSelf>
{
    /// <param name="outer">Decides what can be in some window.</param>
    /// <param name="innerScale">With the same corners, decides what must be in every one.</param>
    static abstract TSelf Of(Region outer, double* innerScale);

    /// <summary>The lanes that can be in some window, and those that are in every one.</summary>
    (uint Near, uint Inside) Test(double* columns, nint stride);
}

/// <summary>
/// The test for two balls round one point, whose scales are in one proportion on every axis. One distance serves both,
/// so the inner ball is only right to within rounding.
/// </summary>
internal readonly unsafe struct ConcentricBalls<TLanes, TVector, TShape>
    : IRimTest<ConcentricBalls<TLanes, TVector, TShape>>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly Ball<TLanes, TVector, TShape> _outer;
    private readonly TVector _outerLimit, _innerLimit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ConcentricBalls(Region outer, double share)
    {
        _outer = new(outer);
        _outerLimit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit);
        _innerLimit = TLanes.Broadcast(TShape.Norm == Norm.Euclidean ? share * share : share);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ConcentricBalls<TLanes, TVector, TShape> Of(Region outer, double* innerScale) =>
        new(outer, *outer.Scale / *innerScale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (uint Near, uint Inside) Test(double* columns, nint stride)
    {
        TVector total = _outer.Total<Exact>(columns, stride);
        return (TLanes.AtMost(total, _outerLimit), TLanes.AtMost(total, _innerLimit));
    }
}
