using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Stretches each ball of a batch until it just holds M observations. The result is an ordinary window with its own
/// bandwidth, so every backend serves it, and the slack of the ball test takes in the ties at its edge.
/// </summary>
internal sealed class NeighborWindows(Sample sample, WindowRule rule)
{
    /// <summary>Scales stay within these, so that a radius of 0 or of +∞ still gives a ball.</summary>
    private const double LeastScale = 1e-308, GreatestScale = 1e300;

    private readonly RadiusSearch _search = RadiusSearch.For(sample.Index, rule.Neighbors!.Value, rule.Backend);

    /// <summary>Replaces the scales of a batch of scattered points by those of their windows.</summary>
    /// <param name="batch">The points, with the scales of the axes; the sphere has none.</param>
    /// <param name="radii">Takes each radius: a multiple of h, or km on the sphere.</param>
    /// <param name="invalid">The points whose radius is undefined.</param>
    /// <param name="monitor">Advances by one for each point.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fit(Batch batch, double[] radii, bool[] invalid, WorkMonitor monitor)
    {
        Span<double> found = radii.AsSpan(0, batch.Count);
        if (sample.Space.IsSphere) FitCaps(batch, found, monitor);
        else FitBalls(batch, found, monitor);
        batch.HasScalePerPoint = true;
        for (int i = 0; i < found.Length; i++)
        {
            if (invalid[i]) found[i] = double.NaN;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitBalls(Batch batch, Span<double> radii, WorkMonitor monitor)
    {
        _search.Run(batch, radii, monitor);
        for (int axis = 0; axis < batch.Scales.Length; axis++)
        {
            double shared = batch.Scales[axis][0];
            Span<double> scales = Scratch.Take(ref batch.Scales[axis], radii.Length);
            if (!batch.HasScalePerPoint) scales.Fill(shared);
            for (int i = 0; i < radii.Length; i++)
                scales[i] = Math.Clamp(scales[i] / radii[i], LeastScale, GreatestScale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitCaps(Batch batch, Span<double> radii, WorkMonitor monitor)
    {
        batch.HasScalePerPoint = false;
        foreach (double[] column in batch.Scales) column[0] = 1;
        _search.Run(batch, radii, monitor);

        Span<double> scales = Scratch.Take(ref batch.Scales[0], radii.Length);
        for (int i = 0; i < radii.Length; i++)
        {
            double chord = radii[i];
            radii[i] = 2 * Space.EarthRadiusKm * Math.Asin(Math.Min(chord / 2, 1));
            // Near the antipode the arc's slack adds nothing to the chord, so rounding gets a little of its own.
            double widest = Math.Min(Geometry.Radius / (chord * (1 + 1e-14)), GreatestScale);
            scales[i] = Math.Min(sample.Space.ScaleOf(radii[i]), widest);
        }
        for (int axis = 1; axis < batch.Scales.Length; axis++)
            scales.CopyTo(Scratch.Take(ref batch.Scales[axis], radii.Length));
    }
}
