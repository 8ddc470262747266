using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>How the points of a batch are arranged, which decides how its tiles are cut and measured.</summary>
/// <remarks>
/// A tile is a range of each of the arrangement's indices. A point is a record of its coordinates, then its scales if
/// it has its own, then its position in the batch.
/// </remarks>
internal abstract unsafe class Arrangement(int axes)
{
    private PinnedBuffer<double> _records;

    /// <summary>The number of indices.</summary>
    public abstract int Rank { get; }

    /// <summary>The length of each index. The last varies fastest.</summary>
    public int[] Lengths { get; } = new int[axes];

    /// <summary>The number of doubles in a record.</summary>
    public int RecordLength { get; private set; }

    protected int Axes { get; } = axes;

    protected Batch Batch { get; private set; } = null!;

    protected double* Records => _records.Start;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(Batch batch)
    {
        (Batch, RecordLength) = (batch, (batch.HasScalePerPoint ? 2 * Axes : Axes) + 1);
        Load();
    }

    /// <summary>Sets a tile's corners, and its range of scales if the points have their own.</summary>
    public abstract void Bound(Tile tile);

    /// <summary>Where to halve a tile of two or more points, across one of the first few indices.</summary>
    public abstract (int Index, int Middle) Cut(Tile tile, int amongIndices);

    /// <summary>The records of a tile's points, valid until the next call.</summary>
    public abstract double* Points(Tile tile);

    /// <summary>Writes the same points, in the same order, as columns. It may write a vector more.</summary>
    public abstract void Unpack(Tile tile, in PointColumns columns);

    /// <summary>Writes the coordinates of the point at a position.</summary>
    public virtual void Locate(int position, double* point)
    {
        for (int axis = 0; axis < Axes; axis++) point[axis] = Batch.Coordinates[axis][position];
    }

    /// <summary>Sets a tile's range of k, which is empty if every point is skipped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void MeasureK(Tile tile, int[] k)
    {
        (tile.LeastK, tile.LargestK) = (int.MaxValue, 0);
        MeasureK(tile, k, 0, 0);
    }

    /// <summary>Sets <see cref="Lengths"/> for a new batch.</summary>
    protected abstract void Load();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void MakeRoom(int points)
    {
        if ((long)points * RecordLength > _records.Length) _records = _records.AtLeast((long)points * RecordLength);
    }

    /// <summary>A coordinate or a scale of every point, where each has its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double[] Field(int field) => field < Axes ? Batch.Coordinates[field] : Batch.Scales[field - Axes];

    /// <summary>Writes consecutive positions, and perhaps a vector more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void Number(int* positions, int first, int count)
    {
        for (int i = 0; i < count; i += Vector<int>.Count)
            (Vector<int>.Indices + new Vector<int>(first + i)).Store(positions + i);
    }

    /// <summary>Copies a short run, without the call that a span would make.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void Copy(double* from, double* to, nint count)
    {
        nint i = 0;
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count) Vector.Load(from + i).Store(to + i);
        for (; i < count; i++) to[i] = from[i];
    }

    /// <summary>Cutting at a power of two makes most tiles whole vectors of points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static (int Index, int Middle) Halve(Tile tile, int index) =>
        (index, tile.From[index] + (1 << int.Log2((int)(2L * tile.Length(index) / 3))));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureK(Tile tile, int[] k, int index, int position)
    {
        int from = position * Lengths[index] + tile.From[index], length = tile.Length(index);
        if (index == Rank - 1) tile.TakeIn(k.AsSpan(from, length));
        else for (int i = 0; i < length; i++) MeasureK(tile, k, index + 1, from + i);
    }
}
