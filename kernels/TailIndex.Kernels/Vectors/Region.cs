using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// A box of points, with the scale (1/h) of the balls around them. A single point has both corners equal.
/// </summary>
internal readonly unsafe struct Region(double* low, double* high, double* scale, double* periods, int axes)
{
    public readonly double* Low = low;
    public readonly double* High = high;
    public readonly double* Scale = scale;
    public readonly double* Periods = periods;
    public readonly int Axes = axes;

    /// <summary>Whether no observation in a node's box can be in the window of any point here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Misses<TShape>(double* box) where TShape : struct, IShape =>
        Distance<TShape, Nearest>(box) > Ball<Lanes1, double, TShape>.Limit;

    /// <summary>Whether every observation in a node's box is in the window of every point here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds<TShape>(double* box) where TShape : struct, IShape =>
        Distance<TShape, Farthest>(box) <= Ball<Lanes1, double, TShape>.Limit;

    /// <summary>The total of the ball test for the box of a node, by the given measure.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Distance<TShape, TGap>(double* box) where TShape : struct, IShape where TGap : struct, IGap
    {
        // Written out, because the compiler does not unroll this loop.
        double total = Term<TShape, TGap>(box, 0);
        if (TShape.Axes > 1) total = Ball<Lanes1, double, TShape>.Join(total, Term<TShape, TGap>(box, 1));
        return JoinLaterAxes<TShape, TGap>(total, box);
    }

    /// <summary>Completes that total, given its first two axes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double JoinLaterAxes<TShape, TGap>(double total, double* box)
        where TShape : struct, IShape
        where TGap : struct, IGap
    {
        for (int axis = 2; TShape.Axes > 2 && axis < (TShape.Axes == 3 ? 3 : Axes); axis++)
            total = Ball<Lanes1, double, TShape>.Join(total, Term<TShape, TGap>(box, axis));
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Term<TShape, TGap>(double* box, nint axis)
        where TShape : struct, IShape
        where TGap : struct, IGap
    {
        double from = box[axis], to = box[axis + (TShape.Axes < 4 ? TShape.Axes : Axes)];
        double period = TShape.IsPeriodic ? Periods[axis] : 0;
        double gap = Ball<Lanes1, double, TShape>.Gap<TGap>(from, to, Low[axis], High[axis], period);
        return Ball<Lanes1, double, TShape>.Term(gap, Scale[axis]);
    }
}
