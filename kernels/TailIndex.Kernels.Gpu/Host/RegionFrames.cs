using System.Runtime.CompilerServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>Gives a region its single-precision frame, and the margin within which that cannot decide.</summary>
/// <remarks>
/// <para>
/// Let e = 2^−24, the relative rounding of a float. On one axis, in offsets, let u be an observation, v a point,
/// r ≥ |v| the reach, P the period, and d the true distance. The gap is g = ρ·d, with the point's ratio ρ ≤ 1.
/// </para>
/// <para>
/// If d = |u − v|, then |u| ≤ d + r. Rounding u, v and their difference errs by e·(2d + 2r) at most. If
/// d = P − |u − v|, then |u| ≤ P/2 gives P ≤ 2d + 2r, and rounding u, v, their difference, P and d errs by
/// e·(5d + 6r). Rounding ρ and the product adds 2e·g, so a gap errs by e·(7g + 6r). A box measures from its middle,
/// which is at most r farther (7e·r); its middle and half-width are rounded (3e·r) and one is added to the distance
/// (e·g + 2e·r). That makes e·(8g + 18r). Doubles, here and in the exact test, err by 2^−53 of g or r, which is
/// nothing beside that, and by 2^−53 of P at most five times, which is not if h is a tiny part of the period.
/// </para>
/// <para>
/// No norm exceeds the sum of its components, and adding n terms rounds by n·e. So at the edge, where the norm is 1,
/// it errs by less than δ = e·(n + 10 + 20·Σr) + 2^−50·ΣP; the spare covers products of errors and the 1e-9 of
/// the radius. Farther out the error grows more slowly than the norm. A squared norm errs by 2δ + δ², and the limits
/// 1 ± margin are themselves rounded, so the margin is 4δ. Fusing a product into a sum only removes a rounding, and
/// flushing a denormal number to zero errs by 1e-38.
/// </para>
/// </remarks>
internal static class RegionFrames
{
    private const double FloatRounding = 1.0 / (1 << 24), PeriodRounding = 1.0 / (1L << 50);

    /// <summary>The bound above neglects products of errors, which is safe while they are this small.</summary>
    private const double WidestMargin = 1.0 / 64;

    /// <summary>Within these, no scale, inverse or ratio overflows or underflows in a way that matters.</summary>
    private const double LeastScale = 1e-290, GreatestScale = 1e290, LeastRatio = 1e-6;

    private const float NoPeriod = 1e30f;

    /// <summary>Completes a region's axes, which have their ranges of coordinates and scales.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Complete(Span<RegionAxis> axes, double[] periods)
    {
        double error = FloatRounding * (axes.Length + 10);
        for (int axis = 0; axis < axes.Length; axis++)
        {
            ref RegionAxis own = ref axes[axis];
            double scale = own.GreatestScale, ratio = own.LeastScale / scale, centre = own.Low / 2 + own.High / 2;
            double reach = Math.Max(own.High - centre, centre - own.Low) * scale;
            bool wraps = double.IsFinite(periods[axis]);
            error += FloatRounding * 20 * reach + (wraps ? PeriodRounding * periods[axis] * scale : 0);
            if (!(scale is > LeastScale and < GreatestScale && ratio > LeastRatio)) error = double.NaN;

            (own.Centre, own.Scale, own.InverseScale) = (centre, scale, 1 / scale);
            (own.Reach, own.LeastRatio) = ((float)reach, (float)ratio);
            own.Period = wraps ? (float)(periods[axis] * scale) : NoPeriod;
        }

        double margin = 4 * error;
        foreach (ref RegionAxis own in axes)
        {
            // Without a frame every total is 0, which is within 2 of 1.
            if (margin <= WidestMargin) own.Margin = (float)margin;
            else own = own.Unframed with { LeastRatio = 1, Margin = 2 };
        }
    }
}
