using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The observations that can be in some window of a tile, best rank first. It is filled only as far as a point has
/// needed to read: by filtering the list of an enclosing tile, or from the tree where there is none.
/// </summary>
/// <remarks>
/// The columns are the axes, the log response and the rank (as a 64-bit integer), <see cref="Stride"/> apart. A vector
/// of NaN follows the coordinates, so that readers need no scalar tail.
/// </remarks>
internal sealed unsafe class CandidateList<TLanes, TVector, TShape>(
    SampleIndex index, TreeSearch<TLanes, TVector, TShape> search)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>
    /// How far past its expected length a list may grow. Beyond that the tile is too uneven to share a list (a sparse
    /// window beside a dense cluster, or a steep trend in Y), and its parts do better going to the tree themselves.
    /// </summary>
    private const int Patience = 8;

    private readonly int _axes = index.Geometry.Axes;
    private PinnedBuffer<double> _columns;
    private Tile _tile = null!;
    private CandidateList<TLanes, TVector, TShape>? _parent;
    private int _parentRead;

    public int Count { get; private set; }

    /// <summary>Whether the list holds every candidate there is.</summary>
    public bool IsComplete { get; private set; }

    public nint Stride { get; private set; }

    public double* Coordinates => _columns.Start;

    public double* Ranks { get; private set; }

    public void Reset(Tile tile, CandidateList<TLanes, TVector, TShape>? parent) =>
        (_tile, _parent, _parentRead, Count, IsComplete) = (tile, parent, 0, 0, false);

    /// <summary>
    /// Lengthens the list for a point that needs k+1 hits, unless it is complete or too long already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryExtend(int k)
    {
        double expected = (k + 1) * _tile.Spread * 1.125 + 24;
        if (IsComplete || Count > Patience * expected) return false;

        // The tree starts again each time, so it grows a list in larger steps.
        double longer = Math.Max(expected, Count * (_parent is null ? 2 : 1.25));
        int target = (int)Math.Min(longer, index.Ranking.Count + 1);
        if (target + 2 * TLanes.Count > Stride) Grow(target + 2 * TLanes.Count);

        while (Count < target && !IsComplete)
        {
            if (_parent is null) TakeFromTree(target);
            else if (_parentRead < _parent.Count) TakeFromParent(_parent, target);
            else if (_parent.IsComplete) IsComplete = true;
            else if (!_parent.TryExtend(k)) _parent = null;
        }
        for (int axis = 0; axis < _axes; axis++)
            Unsafe.WriteUnaligned(Coordinates + axis * Stride + Count, TLanes.Broadcast(double.NaN));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeFromParent(CandidateList<TLanes, TVector, TShape> parent, int target)
    {
        var ball = new Ball<TLanes, TVector, TShape>(_tile.Outer);
        nint fromStride = parent.Stride, toStride = Stride, axes = TShape.Axes < 4 ? TShape.Axes : _axes;
        double* from = parent.Coordinates + _parentRead, fromEnd = parent.Coordinates + parent.Count;
        double* to = Coordinates + Count, toEnd = Coordinates + target;
        do
        {
            uint near = ball.Test<Nearest>(from, fromStride);
            for (int column = 0; column < axes + 2; column++)
                TLanes.Compress(from + column * fromStride, near, to + column * toStride);
            to += (uint)BitOperations.PopCount(near);
            from += TLanes.Count;
        }
        while (from < fromEnd && to < toEnd);
        _parentRead = Math.Min((int)(from - parent.Coordinates), parent.Count);
        Count = (int)(to - Coordinates);
    }

    /// <summary>What the list holds already is a prefix of what the tree finds, whichever way it came.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeFromTree(int target)
    {
        int found = search.Best<Nearest>(_tile.Outer, target);
        int* ranks = search.Ranks;
        for (int column = 0; column <= _axes; column++)
        {
            double[] byRank = column < _axes ? index.Covariates[column] : index.Ranking.Logs;
            double* to = Coordinates + column * Stride;
            for (int i = Count; i < found; i++) to[i] = byRank[ranks[i]];
        }
        long* rankColumn = (long*)Ranks;
        for (int i = Count; i < found; i++) rankColumn[i] = ranks[i];
        Count = found;
        IsComplete = found < target;
    }

    private void Grow(int length)
    {
        // An odd number of cache lines keeps the columns from competing for the same cache sets.
        int stride = (Scratch.Grown((int)Stride, length) + 7) / 8 * 8 | 8;
        var columns = new PinnedBuffer<double>((long)stride * (_axes + 2));
        for (int column = 0; column < _axes + 2; column++)
            _columns.Span.Slice(column * (int)Stride, Count).CopyTo(columns.Span[(column * stride)..]);
        (_columns, Stride) = (columns, stride);
        Ranks = Coordinates + (_axes + 1) * Stride;
    }
}
