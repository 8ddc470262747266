using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Both bounds of the ball test over a tile, for a vector of observations. They are those of
/// <see cref="Ball{TLanes, TVector, TShape}"/>, but share their differences and their registers.
/// </summary>
internal readonly unsafe struct TileBalls<TLanes, TVector, TShape> : IRimTest<TileBalls<TLanes, TVector, TShape>>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly Axis _first, _second, _third;
    private readonly Region _outer;
    private readonly double* _innerScale;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TileBalls(Region outer, double* innerScale)
    {
        _outer = outer;
        _innerScale = innerScale;
        _first = new(outer, innerScale, 0);
        if (TShape.Axes > 1) _second = new(outer, innerScale, 1);
        if (TShape.Axes > 2) _third = new(outer, innerScale, 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TileBalls<TLanes, TVector, TShape> Of(Region outer, double* innerScale) => new(outer, innerScale);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (uint Near, uint Inside) Test(double* columns, nint stride)
    {
        (TVector near, TVector far) = _first.Terms(columns);
        if (TShape.Axes > 1) Join(ref near, ref far, _second.Terms(columns + stride));
        if (TShape.Axes > 2) Join(ref near, ref far, _third.Terms(columns + 2 * stride));
        for (int axis = 3; TShape.Axes > 3 && axis < _outer.Axes; axis++)
            Join(ref near, ref far, new Axis(_outer, _innerScale, axis).Terms(columns + axis * stride));
        TVector limit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit);
        return (TLanes.AtMost(near, limit), TLanes.AtMost(far, limit));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Join(ref TVector near, ref TVector far, (TVector Near, TVector Far) terms)
    {
        near = Ball<TLanes, TVector, TShape>.Join(near, terms.Near);
        far = Ball<TLanes, TVector, TShape>.Join(far, terms.Far);
    }

    private readonly struct Axis
    {
        private readonly TVector _low, _high, _outerScale, _innerScale, _period;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Axis(Region outer, double* innerScale, int axis)
        {
            _low = TLanes.Broadcast(outer.Low[axis]);
            _high = TLanes.Broadcast(outer.High[axis]);
            _outerScale = TLanes.Broadcast(outer.Scale[axis]);
            _innerScale = TLanes.Broadcast(innerScale[axis]);
            if (TShape.IsPeriodic) _period = TLanes.Broadcast(outer.Periods[axis]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public (TVector Near, TVector Far) Terms(double* column)
        {
            TVector x = Unsafe.ReadUnaligned<TVector>(column);
            TVector above = TLanes.Subtract(x, _high), below = TLanes.Subtract(_low, x);

            // The zero comes first, so that the NaN of padding survives on every processor. A square forgets a sign.
            TVector near = TLanes.Max(default, TLanes.Max(above, below)), far = TLanes.Min(above, below);
            if (TShape.Norm != Norm.Euclidean || TShape.IsPeriodic) far = TLanes.Abs(far);
            if (TShape.IsPeriodic)
            {
                (near, far) =
                    (TLanes.Min(TLanes.Subtract(_period, far), near), TLanes.Min(TLanes.Subtract(_period, near), far));
            }
            return (Ball<TLanes, TVector, TShape>.Term(near, _outerScale),
                Ball<TLanes, TVector, TShape>.Term(far, _innerScale));
        }
    }
}
