using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pair = System.Runtime.Intrinsics.Vector128<double>;

namespace TailIndex.Kernels;

/// <summary>
/// <see cref="Region.Misses{TShape}"/> and <see cref="Region.Holds{TShape}"/> for a walk of the tree, as 1 or 0. Held
/// in a local, it keeps the first two axes in one vector.
/// </summary>
internal readonly unsafe struct BoxTest<TShape> where TShape : struct, IShape
{
    private readonly Pair _low, _high, _outerScale, _innerScale, _periods;
    private readonly Region _outer, _inner;

    /// <param name="outer">Decides what can be in some window.</param>
    /// <param name="innerScale">With the same corners, decides what must be in every one.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public BoxTest(Region outer, double* innerScale)
    {
        _outer = outer;
        _inner = new(outer.Low, outer.High, innerScale, outer.Periods, outer.Axes);
        if (!HasPair) return;
        _low = Vector128.Create(outer.Low[0], outer.Low[1]);
        _high = Vector128.Create(outer.High[0], outer.High[1]);
        _outerScale = Vector128.Create(outer.Scale[0], outer.Scale[1]);
        _innerScale = Vector128.Create(innerScale[0], innerScale[1]);
        if (TShape.IsPeriodic) _periods = Vector128.Load(outer.Periods);
    }

    private static bool HasPair
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Axes > 1 && Vector128.IsHardwareAccelerated;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Misses(double* box) =>
        Distance<Nearest>(_outer, _outerScale, box) > Ball<Lanes1, double, TShape>.Limit ? 1 : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Misses, int Holds) Of(double* box) =>
        (Misses(box), Ball<Lanes1, double, TShape>.Limit >= Distance<Farthest>(_inner, _innerScale, box) ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Distance<TGap>(in Region region, Pair scale, double* box) where TGap : struct, IGap
    {
        if (!HasPair) return region.Distance<TShape, TGap>(box);
        Pair from = Vector128.Load(box), to = Vector128.Load(box + (TShape.Axes < 4 ? TShape.Axes : region.Axes));
        Pair terms = Ball<Lanes128, Pair, TShape>.Term(
            Ball<Lanes128, Pair, TShape>.Gap<TGap>(from, to, _low, _high, _periods), scale);
        return region.JoinLaterAxes<TShape, TGap>(Ball<Lanes1, double, TShape>.Join(terms[0], terms[1]), box);
    }
}
