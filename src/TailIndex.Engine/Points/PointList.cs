namespace TailIndex;

/// <summary>
/// Points anywhere, in any order, each with its own bandwidth and k if wanted. The columns are read in place, and must
/// not change while they are in use.
/// </summary>
public sealed class PointList : Points
{
    private readonly ReadOnlyMemory<double>[] _coordinates;

    /// <summary>Wraps columns of equal length.</summary>
    /// <param name="coordinates">
    /// One column per covariate. A NaN here gives its point a status, not an exception.
    /// </param>
    /// <param name="bandwidth">In place of the options' h: one column for all axes, or one for each.</param>
    /// <param name="k">In place of the options' k or fraction.</param>
    /// <exception cref="ArgumentException">The columns are uneven, or hold an h ≤ 0 or a k &lt; 1.</exception>
    public PointList(
        ReadOnlySpan<ReadOnlyMemory<double>> coordinates,
        ReadOnlySpan<ReadOnlyMemory<double>> bandwidth = default,
        ReadOnlyMemory<int> k = default)
        : base(coordinates.IsEmpty ? 0 : coordinates[0].Length, coordinates.Length)
    {
        if (coordinates.IsEmpty) throw Guard.Invalid($"Points need at least one column of coordinates.");
        _coordinates = coordinates.ToArray();
        Bandwidth = bandwidth.ToArray();
        K = k;

        foreach (ReadOnlyMemory<double> column in coordinates) CheckLength(column.Length, "coordinates");
        foreach (ReadOnlyMemory<double> column in bandwidth)
        {
            CheckLength(column.Length, "bandwidths");
            ReadOnlySpan<double> h = column.Span;
            for (int i = 0; i < h.Length; i++)
            {
                if (!Guard.IsBandwidth(h[i]))
                    throw Guard.Invalid($"The bandwidth h must be a positive number, but is {h[i]} at point {i}.");
            }
        }
        if (k.IsEmpty) return;
        CheckLength(k.Length, "k");
        int point = k.Span.IndexOfAnyInRange(int.MinValue, 0);
        if (point >= 0) throw Guard.Invalid($"k must be at least 1, but is {k.Span[point]} at point {point}.");
    }

    /// <summary>Empty unless the points have their own.</summary>
    internal ReadOnlyMemory<double>[] Bandwidth { get; }

    /// <summary>Empty unless the points have their own.</summary>
    internal ReadOnlyMemory<int> K { get; }

    internal override void Copy(int axis, long first, Span<double> destination) =>
        _coordinates[axis].Span.Slice((int)first, destination.Length).CopyTo(destination);

    private void CheckLength(int length, string what)
    {
        if (length != Count)
            throw Guard.Invalid($"There are {Count} points, but a column of {what} has {length} values.");
    }
}
