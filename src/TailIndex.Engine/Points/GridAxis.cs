namespace TailIndex;

/// <summary>Evenly spaced coordinates, both ends included. They are those of NumPy's <c>linspace</c>, bit for bit.</summary>
public sealed record GridAxis
{
    /// <summary>Spaces <paramref name="count"/> coordinates. With a count of 1 the only one is <paramref name="from"/>.</summary>
    /// <exception cref="ArgumentException">An end is not finite, or the count is below 1.</exception>
    public GridAxis(double from, double to, int count)
    {
        if (!double.IsFinite(to - from)) throw Check.Invalid($"A grid axis needs a finite range, but runs from {from} to {to}.");
        if (count < 1) throw Check.Invalid($"A grid axis needs at least 1 point, but has {count}.");
        (From, To, Count) = (from, to, count);
        Step = count == 1 ? 0 : (to - from) / (count - 1);
    }

    /// <summary>The first coordinate.</summary>
    public double From { get; }

    /// <summary>The last coordinate, which may be below the first.</summary>
    public double To { get; }

    /// <summary>The number of coordinates.</summary>
    public int Count { get; }

    internal double Step { get; }

    /// <summary>A coordinate, counting from 0.</summary>
    /// <exception cref="ArgumentException">There is no such coordinate.</exception>
    public double this[int index] =>
        (uint)index >= (uint)Count ? throw Check.Invalid($"The axis has {Count} coordinates, and none at {index}.")
        : index == Count - 1 && index > 0 ? To
        : From + index * Step;
}
