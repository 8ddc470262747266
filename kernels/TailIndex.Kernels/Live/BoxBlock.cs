using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>The bounds of the ball test over a block of boxes, as <see cref="PageLayout"/> has them.</summary>
internal static unsafe class BoxBlock<TLanes, TVector, TShape>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>Which of the first boxes lie within a limit, by the measure <typeparamref name="TGap"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Within<TGap>(double* block, int count, in Region point, double limit) where TGap : struct, IGap
    {
        uint within = 0;
        int axes = TShape.Axes < 4 ? TShape.Axes : point.Axes;
        for (int i = 0; i < Math.Min(count, PageLayout.Width); i += TLanes.Count)
        {
            TVector total = Term<TGap>(block + i, point, 0, axes);
            for (int axis = 1; axis < axes; axis++)
                total = Ball<TLanes, TVector, TShape>.Join(total, Term<TGap>(block + i, point, axis, axes));
            within |= TLanes.AtMost(total, TLanes.Broadcast(limit)) << i;
        }
        return within & PageLayout.First(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Term<TGap>(double* boxes, in Region point, int axis, int axes) where TGap : struct, IGap
    {
        TVector from = *(TVector*)(boxes + axis * PageLayout.Width);
        TVector to = *(TVector*)(boxes + (axes + axis) * PageLayout.Width);
        TVector at = TLanes.Broadcast(point.Low[axis]);
        TVector period = TShape.IsPeriodic ? TLanes.Broadcast(point.Periods[axis]) : default;
        TVector gap = Ball<TLanes, TVector, TShape>.Gap<TGap>(from, to, at, at, period);
        return Ball<TLanes, TVector, TShape>.Term(gap, TLanes.Broadcast(point.Scale[axis]));
    }
}
