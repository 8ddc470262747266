namespace TailIndex.Risk;

/// <summary>Where the data are: whether some row lies within about an eighth of the range of a point.</summary>
/// <remarks>
/// It looks along each axis, and at each pair of the first few, or at all three axes of the sphere. With many
/// covariates nearly every point is far from all rows in some direction, and the model does not need them nearer.
/// </remarks>
internal sealed class Support
{
    private const int Knots = 17, PairedAxes = 6;

    /// <summary>A kernel of this width reaches two knots.</summary>
    private const double Width = 0.04;

    /// <summary>How far a point may lie beyond the ends of an axis, as a share of its range.</summary>
    private const double Overhang = 0.1;

    private readonly AxisScale[] _axes;
    private readonly (Lattice Lattice, bool[] IsNear)[] _views;

    public Support(RiskRows sample, bool isSphere, int? ignored)
    {
        _axes = sample.Axes;
        int[] axes = [.. sample.Varying.Where(axis => axis != ignored)];
        IEnumerable<int[]> views = isSphere ? [axes] : axes.Select(axis => new[] { axis }).Concat(
            from a in axes.Take(PairedAxes) from b in axes.Take(PairedAxes) where a < b select new[] { a, b });
        double[][] stretches = [.. sample.Covariates.Select((x, axis) => Array.ConvertAll(x, _axes[axis].Stretch))];
        _views = [.. views.Select(view =>
        {
            var lattice = new Lattice(_axes, view, view.Select(_ => Knots));
            double[] counts = new double[lattice.Size];
            foreach (int knot in lattice.Nearest(stretches, sample.Count)) counts[knot]++;
            double[] near = [.. lattice.Smooth(counts, new double[counts.Length], [.. view.Select(_ => Width)])];
            return (lattice, Array.ConvertAll(near, count => count > 0));
        })];
    }

    /// <param name="point">A coordinate on each axis of the geometry; NaN on the ignored one.</param>
    public bool Covers(ReadOnlySpan<double> point)
    {
        Span<double> stretches = stackalloc double[point.Length];
        for (int axis = 0; axis < point.Length; axis++)
        {
            double stretch = _axes[axis].Stretch(point[axis]);
            if (stretch is < -Overhang or > 1 + Overhang) return false;
            stretches[axis] = Math.Clamp(stretch, 0, 1);
        }
        foreach ((Lattice lattice, bool[] isNear) in _views)
        {
            if (!isNear[lattice.Nearest(stretches)]) return false;
        }
        return true;
    }
}
