using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The ball test of <see cref="Geometry"/>, and its bounds over a <see cref="Region"/>, for a vector of observations.
/// Held in a local, its first three axes stay in registers.
/// </summary>
internal readonly unsafe struct Ball<TLanes, TVector, TShape>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly Axis _first, _second, _third;
    private readonly TVector _limit;
    private readonly Region _region;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ball(Region region)
    {
        _region = region;
        _limit = TLanes.Broadcast(Limit);
        _first = new Axis(region, 0);
        if (TShape.Axes > 1) _second = new Axis(region, 1);
        if (TShape.Axes > 2) _third = new Axis(region, 2);
    }

    public static double Limit
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Norm == Norm.Euclidean ? Geometry.Radius * Geometry.Radius : Geometry.Radius;
    }

    /// <summary>The lanes within the radius, by the measure <typeparamref name="TGap"/>.</summary>
    /// <param name="columns">The observations' first coordinates.</param>
    /// <param name="stride">The distance from one axis's column to the next.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Test<TGap>(double* columns, nint stride) where TGap : struct, IGap =>
        TLanes.AtMost(Total<TGap>(columns, stride), _limit);

    /// <summary>What that test compares with its limit: the distance in units of h, squared if Euclidean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TVector Total<TGap>(double* columns, nint stride) where TGap : struct, IGap
    {
        TVector total = _first.Term<TGap>(columns);
        if (TShape.Axes > 1) total = Join(total, _second.Term<TGap>(columns + stride));
        if (TShape.Axes > 2) total = Join(total, _third.Term<TGap>(columns + 2 * stride));
        if (TShape.Axes > 3)
        {
            for (int axis = 3; axis < _region.Axes; axis++)
                total = Join(total, new Axis(_region, axis).Term<TGap>(columns + axis * stride));
        }
        return total;
    }

    /// <summary>The gap on one axis between observations in [from, to] and points in [low, high].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Gap<TGap>(TVector from, TVector to, TVector low, TVector high, TVector period)
        where TGap : struct, IGap
    {
        if (typeof(TGap) == typeof(Exact)) return ExactGap(TLanes.Subtract(from, low), period);

        // The zero comes first, so that the NaN of padding survives on every processor.
        TVector near = TLanes.Max(default, TLanes.Max(TLanes.Subtract(from, high), TLanes.Subtract(low, to)));
        TVector far = TLanes.Max(TLanes.Subtract(to, low), TLanes.Subtract(high, from));
        if (typeof(TGap) == typeof(Nearest))
            return TShape.IsPeriodic ? TLanes.Min(TLanes.Subtract(period, far), near) : near;
        return TShape.IsPeriodic ? TLanes.Min(TLanes.Subtract(period, near), far) : far;
    }

    /// <summary>The gap between an observation and a point, given their difference.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector ExactGap(TVector difference, TVector period)
    {
        if (TShape.Norm != Norm.Euclidean || TShape.IsPeriodic) difference = TLanes.Abs(difference);
        return TShape.IsPeriodic ? TLanes.Min(TLanes.Subtract(period, difference), difference) : difference;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Term(TVector gap, TVector scale)
    {
        TVector scaled = TLanes.Multiply(gap, scale);
        return TShape.Norm == Norm.Euclidean ? TLanes.Multiply(scaled, scaled) : scaled;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Join(TVector total, TVector term) =>
        TShape.Norm == Norm.Chebyshev ? TLanes.Max(total, term) : TLanes.Add(total, term);

    internal readonly struct Axis
    {
        private readonly TVector _low, _high, _scale, _period;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Axis(Region region, int axis)
        {
            _low = TLanes.Broadcast(region.Low[axis]);
            _high = TLanes.Broadcast(region.High[axis]);
            _scale = TLanes.Broadcast(region.Scale[axis]);
            if (TShape.IsPeriodic) _period = TLanes.Broadcast(region.Periods[axis]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Term<TGap>(double* column) where TGap : struct, IGap
        {
            TVector x = Unsafe.ReadUnaligned<TVector>(column);
            return Ball<TLanes, TVector, TShape>.Term(Gap<TGap>(x, x, _low, _high, _period), _scale);
        }
    }
}
