namespace TailIndex.Kernels.Gpu;

/// <summary>The axes and the norm of a shape, in both precisions.</summary>
internal static class ShapeMath<TShape> where TShape : struct, IDeviceShape
{
    public static int Axes(in SampleViews sample) => default(TShape).Axes <= 3 ? default(TShape).Axes : sample.Axes;

    /// <summary>
    /// Device compilers fuse a product into the sum that follows, which rounds once where the host rounds twice and so
    /// moves the edge of the ball. Capping the product keeps them apart, and changes no verdict: 2 is outside already.
    /// </summary>
    public static double Term(double gap) => Math.Min(default(TShape).Norm == Norm.Euclidean ? gap * gap : gap, 2);

    public static double Join(double total, double gap) =>
        default(TShape).Norm == Norm.Chebyshev ? Math.Max(total, Term(gap)) : total + Term(gap);

    public static float Term(float gap) => default(TShape).Norm == Norm.Euclidean ? gap * gap : gap;

    public static float Join(float total, float gap) =>
        default(TShape).Norm == Norm.Chebyshev ? Math.Max(total, gap) : total + Term(gap);

    /// <summary>The distance on one axis between two offsets of a <see cref="RegionAxis"/>.</summary>
    public static float Distance(float from, float to, float period)
    {
        float distance = Math.Abs(from - to);
        return default(TShape).IsPeriodic ? Math.Min(period - distance, distance) : distance;
    }
}
