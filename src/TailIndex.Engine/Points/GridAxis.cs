namespace TailIndex;

/// <summary>Evenly spaced coordinates, both ends included: those of NumPy's <c>linspace</c>, bit for bit.</summary>
public sealed class GridAxis
{
    private readonly Kernels.Progression _progression;

    /// <summary>Spaces some coordinates. With a count of 1 the only one is <paramref name="from"/>.</summary>
    /// <exception cref="ArgumentException">An end is not finite, or the count is below 1.</exception>
    public GridAxis(double from, double to, int count)
    {
        if (!double.IsFinite(to - from))
            throw Guard.Invalid($"A grid axis needs a finite range, but runs from {from} to {to}.");
        if (count < 1) throw Guard.Invalid($"A grid axis needs at least 1 point, but has {count}.");
        _progression = new(from, count == 1 ? 0 : (to - from) / (count - 1), 0);
        (To, Count) = (count == 1 ? from : to, count);
    }

    private GridAxis(GridAxis whole, int start, int count) =>
        (_progression, To, Count) = (whole.StartingAt(start), whole[start + count - 1], count);

    /// <summary>The first coordinate.</summary>
    public double From => this[0];

    /// <summary>The last coordinate, which may be below the first.</summary>
    public double To { get; }

    /// <summary>The number of coordinates.</summary>
    public int Count { get; }

    /// <summary>A coordinate, counting from 0.</summary>
    /// <exception cref="ArgumentException">There is no such coordinate.</exception>
    public double this[int index] =>
        (uint)index >= (uint)Count ? throw Guard.Invalid($"The axis has {Count} coordinates, and none at {index}.")
        : index == Count - 1 ? To
        : _progression[index];

    /// <summary>A run of these coordinates, with the same bits, for cutting a grid into rectangular blocks.</summary>
    /// <exception cref="ArgumentException">The run is empty, or does not lie within the axis.</exception>
    public GridAxis Slice(int start, int count) => start >= 0 && count >= 1 && count <= Count - start
        ? new(this, start, count)
        : throw Guard.Invalid($"A slice of {count} coordinates from {start} does not fit in {Count}.");

    internal Kernels.Progression StartingAt(int index) => _progression with { First = _progression.First + index };
}
