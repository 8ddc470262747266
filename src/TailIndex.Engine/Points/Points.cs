using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The places in covariate space to estimate at: a <see cref="Grid"/>, a <see cref="PointList"/> or a slice.
/// </summary>
public abstract class Points
{
    private protected Points(long count, int dimensions) => (Count, Dimensions) = (count, dimensions);

    /// <summary>The number of points.</summary>
    public long Count { get; }

    /// <summary>The number of coordinates of each.</summary>
    public int Dimensions { get; }

    /// <summary>The grid or list that these points belong to.</summary>
    internal virtual Points Whole => this;

    /// <summary>Where they start in it.</summary>
    internal virtual long Offset => 0;

    /// <summary>A run of consecutive points, without copying. Estimating slice by slice bounds the memory.</summary>
    /// <exception cref="ArgumentException">The run does not lie within these points.</exception>
    public Points Slice(long start, long count)
    {
        if (start < 0 || count < 0 || count > Count - start)
            throw Guard.Invalid($"A slice of {count} points from {start} does not fit in {Count} points.");
        return new PointSlice(Whole, Offset + start, count);
    }

    /// <summary>Writes every point's coordinate on one axis to the start of <paramref name="destination"/>.</summary>
    /// <exception cref="ArgumentException">There is no such axis, or the destination is too short.</exception>
    public void CopyCoordinates(int axis, Span<double> destination)
    {
        if (axis < 0 || axis >= Dimensions)
            throw Guard.Invalid($"The points have {Dimensions} axes, and no axis {axis}.");
        if (destination.Length < Count) throw Guard.Invalid($"{Count} coordinates do not fit in {destination.Length}.");
        Copy(axis, 0, destination[..(int)Count]);
    }

    /// <summary>
    /// Fills <paramref name="destination"/> with the coordinates of the points from <paramref name="first"/> on.
    /// </summary>
    internal abstract void Copy(int axis, long first, Span<double> destination);

    /// <summary>Writes a run of points to a batch as scattered ones, in the user's coordinates.</summary>
    internal void Copy(long first, int count, Batch batch)
    {
        for (int axis = 0; axis < Dimensions; axis++)
            Copy(axis, first, Scratch.Take(ref batch.Coordinates[axis], count));
    }

    private sealed class PointSlice(Points whole, long offset, long count) : Points(count, whole.Dimensions)
    {
        internal override Points Whole => whole;

        internal override long Offset => offset;

        internal override void Copy(int axis, long first, Span<double> destination) =>
            whole.Copy(axis, offset + first, destination);
    }
}
