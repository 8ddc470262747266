using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Stretches each ball of a batch until it just holds M observations. The result is an ordinary window with its own
/// bandwidth, so every backend serves it, and the slack of the ball test takes in the ties at its edge.
/// </summary>
internal sealed class NeighborWindows(Space space, IRadiusSearch search)
{
    /// <summary>Scales stay within these, so that a radius of 0 or of +∞ still gives a ball.</summary>
    private const double LeastScale = 1e-309, GreatestScale = double.MaxValue;

    /// <summary>
    /// The search squares distances, which keeps all their digits between this and its reciprocal. It is 2^−450: a
    /// power of two, so that a change of units by it rounds nothing.
    /// </summary>
    private const double LeastRadius = 3.4395525670743494e-136;

    private readonly Batch _onePoint = new(space.Geometry.Axes) { Count = 1 };
    private readonly Batch _uncounted = new(space.Geometry.Axes) { HasScalePerPoint = true };
    private readonly double[] _oneRadius = new double[1];
    private int[] _counts = new int[1];

    /// <summary>Replaces the scales of a batch of scattered points by those of their windows.</summary>
    /// <param name="batch">The points, with the scales of the axes; the sphere has none.</param>
    /// <param name="radii">Takes each radius: a multiple of h, or km on the sphere.</param>
    /// <param name="m">Takes the sizes of those windows that need no count, and −1 for the others.</param>
    /// <param name="invalid">The points whose radius is undefined.</param>
    /// <param name="monitor">Advances by one for each point.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(Batch batch, double[] radii, int[] m, bool[] invalid, WorkMonitor monitor)
    {
        Span<double> found = radii.AsSpan(0, batch.Count);
        if (space.IsSphere)
        {
            batch.HasScalePerPoint = false;
            foreach (double[] column in batch.Scales) column[0] = 1;
        }
        search.Run(batch, radii, m, monitor);
        FitBalls(batch, found, m);
        if (space.IsSphere) FitCaps(batch, found);
        batch.HasScalePerPoint = true;
        for (int i = 0; i < found.Length; i++)
        {
            if (invalid[i]) found[i] = double.NaN;
        }
    }

    /// <summary>Counts the windows of a fitted batch whose m is not known yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CountRest(Batch batch, int[] m, IBackendWorker worker, WorkMonitor monitor)
    {
        int count = _uncounted.Count = m.AsSpan(0, batch.Count).Count(-1);
        if (count > batch.Count / 2)
        {
            worker.Count(batch, m, monitor);
            return;
        }
        for (int axis = 0; axis < batch.Scales.Length; axis++)
        {
            Gather(batch.Coordinates[axis], m, Scratch.Take(ref _uncounted.Coordinates[axis], count));
            Gather(batch.Scales[axis], m, Scratch.Take(ref _uncounted.Scales[axis], count));
        }
        Scratch.Take(ref _counts, count);
        if (count > 0) worker.Count(_uncounted, _counts, monitor);
        for (int point = 0, next = 0; next < count; point++)
        {
            if (m[point] < 0) m[point] = _counts[next++];
        }
        monitor.Advance(batch.Count - count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(double[] values, int[] m, Span<double> uncounted)
    {
        for (int point = 0, next = 0; next < uncounted.Length; point++)
        {
            if (m[point] < 0) uncounted[next++] = values[point];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitBalls(Batch batch, Span<double> radii, int[] m)
    {
        for (int axis = 0; axis < batch.Scales.Length && !batch.HasScalePerPoint; axis++)
        {
            double shared = batch.Scales[axis][0];
            Scratch.Take(ref batch.Scales[axis], radii.Length).Fill(shared);
        }
        for (int i = 0; i < radii.Length; i++)
        {
            if (radii[i] is < LeastRadius or > 1 / LeastRadius)
                (radii[i], m[i]) = (FitInOtherUnits(batch, i, radii[i]), -1);
            else Stretch(batch, i, radii[i]);
        }
    }

    /// <summary>Searches again for a ball whose size is too far from h, in units that suit it.</summary>
    private double FitInOtherUnits(Batch batch, int point, double radius)
    {
        // A ball spans at most 2^±2100 of h: five changes. A scale that runs out of range on the way belongs to an axis
        // where any difference, or none, puts an observation outside, and does so still when it is clamped.
        const int MostChanges = 5;
        double factor = radius < 1 ? 1 / LeastRadius : LeastRadius;
        int changes = 0;
        for (; changes < MostChanges && (factor > 1 ? radius < LeastRadius : radius > 1 / LeastRadius); changes++)
        {
            for (int axis = 0; axis < batch.Scales.Length; axis++)
            {
                ref double scale = ref batch.Scales[axis][point];
                _onePoint.Scales[axis][0] = scale = Math.Clamp(scale * factor, LeastScale, GreatestScale);
                _onePoint.Coordinates[axis][0] = batch.Coordinates[axis][point];
            }
            search.Run(_onePoint, _oneRadius, _counts, WorkMonitor.None);
            radius = _oneRadius[0];
        }
        Stretch(batch, point, radius);
        while (changes-- > 0) radius /= factor;
        return radius;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Stretch(Batch batch, int point, double radius)
    {
        foreach (double[] scales in batch.Scales)
            scales[point] = Math.Clamp(scales[point] / radius, LeastScale, GreatestScale);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitCaps(Batch batch, Span<double> radii)
    {
        Span<double> scales = batch.Scales[0].AsSpan(0, radii.Length);
        for (int i = 0; i < radii.Length; i++)
        {
            double chord = radii[i];
            radii[i] = 2 * Space.EarthRadiusKm * Math.Asin(Math.Min(chord / 2, 1));
            // Near the antipode the arc's slack adds nothing to the chord, so rounding gets a little of its own.
            double widest = Math.Min(Geometry.Radius / (chord * (1 + 1e-14)), GreatestScale);
            scales[i] = Math.Min(space.ScaleOf(radii[i]), widest);
        }
        for (int axis = 1; axis < batch.Scales.Length; axis++) scales.CopyTo(batch.Scales[axis]);
    }
}
