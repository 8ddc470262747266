using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// A regular grid of points, the last axis varying fastest. It is never materialised, so it can be huge.
/// </summary>
public sealed class Grid : Points
{
    private readonly GridAxis[] _axes;

    /// <summary>How many points lie between one coordinate of an axis and the next.</summary>
    private readonly long[] _strides;

    /// <summary>The product of one axis per covariate.</summary>
    /// <exception cref="ArgumentException">There is no axis, or there are more than 2⁶³ − 1 points.</exception>
    public Grid(params ReadOnlySpan<GridAxis> axes)
        : base(CountOf(axes), axes.Length)
    {
        _axes = axes.ToArray();
        Axes = Array.AsReadOnly(_axes);
        _strides = new long[axes.Length];
        _strides[^1] = 1;
        for (int axis = axes.Length - 1; axis > 0; axis--) _strides[axis - 1] = _strides[axis] * axes[axis].Count;
    }

    /// <summary>The axes, in the order of the covariates.</summary>
    public IReadOnlyList<GridAxis> Axes { get; }

    /// <summary>
    /// The length of the longest run from <paramref name="first"/>, within the limit, that is itself a grid.
    /// </summary>
    internal int BlockLength(long first, int limit)
    {
        int axis = 0;
        while (first % _strides[axis] != 0 || _strides[axis] > limit) axis++;
        return (int)(Math.Min(limit / _strides[axis], _axes[axis].Count - IndexOn(axis, first)) * _strides[axis]);
    }

    /// <summary>Writes such a run to a batch as a grid, in the user's coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void CopyBlock(long first, int count, Batch batch)
    {
        for (int axis = 0; axis < _axes.Length; axis++)
        {
            int start = IndexOn(axis, first), length = IndexOn(axis, first + count - 1) - start + 1;
            Span<double> coordinates = Scratch.Take(ref batch.Coordinates[axis], length);
            for (int i = 0; i < length; i++) coordinates[i] = _axes[axis][start + i];
            batch.Shape[axis] = length;
        }
        batch.LastAxis = _axes[^1].StartingAt(IndexOn(_axes.Length - 1, first));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal override void Copy(int axis, long first, Span<double> destination)
    {
        GridAxis coordinates = _axes[axis];
        long stride = _strides[axis], repeats = stride - first % stride;
        int index = IndexOn(axis, first);

        // The coordinates repeat once the axis has gone round, so the rest is copied.
        int written = 0, cycle = (int)Math.Min(destination.Length, stride * coordinates.Count);
        while (written < cycle)
        {
            int length = (int)Math.Min(repeats, cycle - written);
            if (length == 1) destination[written] = coordinates[index];
            else destination.Slice(written, length).Fill(coordinates[index]);
            (written, repeats, index) = (written + length, stride, index + 1 == coordinates.Count ? 0 : index + 1);
        }
        for (int length; written < destination.Length; written += length)
        {
            length = Math.Min(cycle, destination.Length - written);
            destination[..length].CopyTo(destination[written..]);
        }
    }

    private int IndexOn(int axis, long point) => (int)(point / _strides[axis] % _axes[axis].Count);

    private static long CountOf(ReadOnlySpan<GridAxis> axes)
    {
        if (axes.IsEmpty) throw Guard.Invalid($"A grid needs at least one axis.");
        long count = 1;
        foreach (GridAxis axis in axes)
        {
            ArgumentNullException.ThrowIfNull(axis, nameof(axes));
            if (count > long.MaxValue / axis.Count) throw Guard.Invalid($"A grid has at most {long.MaxValue} points.");
            count *= axis.Count;
        }
        return count;
    }
}
