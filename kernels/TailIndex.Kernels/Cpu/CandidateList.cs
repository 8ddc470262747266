using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The observations that can be in some window of a tile, best rank first. It is filled only as far as a point has
/// needed to read: by filtering the list of an enclosing tile, or from the tree where there is none.
/// </summary>
/// <remarks>
/// <para>
/// Where order does not matter, the filter also folds. A candidate that is inside every window of the tile, with fewer
/// than k before it, is among the k largest of them all: it joins a count and a sum, and is not listed. What stays
/// is the rim and the ranks in doubt, which halve with the tile's side, whatever k is.
/// </para>
/// <para>
/// The columns are the axes, the log response, the rank (as a 64-bit integer) and the logarithms on their way to the
/// fold, <see cref="Stride"/> apart. A vector of NaN follows the coordinates, so that readers need no scalar tail.
/// </para>
/// </remarks>
internal sealed unsafe class CandidateList<TLanes, TVector, TShape>(
    SampleIndex index, TreeSearch<TLanes, TVector, TShape> search, CandidateList<TLanes, TVector, TShape>? enclosing)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>
    /// How far past its expected length a list may grow. Beyond that the tile is too uneven to share a list (a sparse
    /// window beside a dense cluster, or a steep trend in Y), and its parts do better going to the tree themselves.
    /// </summary>
    private const int Patience = 8;

    /// <summary>About as many cache misses as a core keeps in flight.</summary>
    private const int RecordsAhead = 24;

    private readonly int _axes = index.Geometry.Axes;
    private PinnedBuffer<double> _columns;
    private Tile _tile = null!;
    private CandidateList<TLanes, TVector, TShape>? _parent, _child;
    private int _parentRead;
    private bool _folds, _withSquares;
    private LogSums<Lanes1, double> _foldedSums;

    /// <summary>How many of the candidates so far, folded or listed, are inside every window.</summary>
    private int _certain;

    /// <summary>
    /// How far the parts of this tile have read, and those of the tile before. Where Y has a trend, that foretells the
    /// length of a list from the tree far better than the tile's size does.
    /// </summary>
    private int _needed, _lastNeeded;

    public int Count { get; private set; }

    /// <summary>Whether the list holds every candidate that a point can need.</summary>
    public bool IsComplete { get; private set; }

    /// <summary>How many candidates were folded, here or in an enclosing tile.</summary>
    public int Folded { get; private set; }

    public ref readonly LogSums<Lanes1, double> FoldedSums => ref _foldedSums;

    /// <summary>This list or the nearest above it that has folded nothing, and so has each window's best.</summary>
    public CandidateList<TLanes, TVector, TShape> Unfolded => Folded == 0 ? this : enclosing!.Unfolded;

    public nint Stride { get; private set; }

    public double* Coordinates => _columns.Start;

    public double* Logs { get; private set; }

    public double* Ranks { get; private set; }

    /// <summary>The list that the parts of this one's tile use in turn.</summary>
    public CandidateList<TLanes, TVector, TShape> Child => _child ??= new(index, search, this);

    /// <summary>Starts an empty list, which leaves nothing out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reset(Tile tile)
    {
        (_lastNeeded, _needed) = (_needed, 0);
        (_tile, _parent, _parentRead, Count, IsComplete) = (tile, enclosing, 0, 0, false);
        _folds = false;
        if (enclosing is not null) (Folded, _foldedSums) = (enclosing.Folded, enclosing._foldedSums);
    }

    /// <summary>Fills an empty list beyond the tile's largest k, after which its fold does not change.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FillAndFold(bool withSquares)
    {
        (_folds, _withSquares, _certain) = (true, withSquares, Folded);
        TryExtend(_tile.LargestK);
    }

    /// <summary>
    /// Lengthens the list for a point that needs k+1 hits, unless it is complete or too long already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryExtend(int k)
    {
        // An eighth and 24 more than the mean, so that chance seldom makes a point ask again.
        double expected = (k + 1) * _tile.Spread * 1.125 + 24;
        if (IsComplete || Count > Patience * expected) return false;

        // The tree starts again each time, so it grows a list in larger steps. A target counts the folded too.
        double longer = _parent is null ? 2.0 * (Folded + Count) : Folded + 1.25 * Count + 8;
        if (enclosing is null && Count == 0) longer = double.MinNative(1.25 * _lastNeeded, Patience * expected);
        int target = double.ConvertToIntegerNative<int>(
            double.MinNative(double.MaxNative(expected, longer), index.Ranking.Count + 1));
        if (target - Folded + 2 * TLanes.Count > Stride) Grow(target - Folded + 2 * TLanes.Count);

        while (Folded + Count < target && !IsComplete)
        {
            if (_parent is null) TakeFromTree(target);
            else if (_parentRead < _parent.Count && _folds) FoldFromParent(_parent, target);
            else if (_parentRead < _parent.Count) TakeFromParent(_parent, target);
            else if (_parent.IsComplete) IsComplete = true;
            else if (!_parent.TryExtend(k)) _parent = null;
        }
        _parent?._needed = Math.Max(_parent._needed, _parentRead);
        for (int axis = 0; axis < _axes; axis++)
            Unsafe.WriteUnaligned(Coordinates + axis * Stride + Count, TLanes.Broadcast(double.NaN));
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeFromParent(CandidateList<TLanes, TVector, TShape> parent, int target)
    {
        var ball = new Ball<TLanes, TVector, TShape>(_tile.Outer);
        nint fromStride = parent.Stride, toStride = Stride;
        double* from = parent.Coordinates + _parentRead, fromEnd = parent.Coordinates + parent.Count;
        double* to = Coordinates + Count, toEnd = Coordinates + target;
        do
        {
            to += Keep(ball.Test<Nearest>(from, fromStride), from, fromStride, to, toStride);
            from += TLanes.Count;
        }
        while (from < fromEnd && to < toEnd);
        _parentRead = Math.Min((int)(from - parent.Coordinates), parent.Count);
        Count = (int)(to - Coordinates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FoldFromParent(CandidateList<TLanes, TVector, TShape> parent, int target)
    {
        int folded = Sift(parent, target);
        LogSums<TLanes, TVector>.AddTo(ref _foldedSums, Ranks + Stride, folded, _withSquares);
        Folded += folded;
        IsComplete = _certain > _tile.LargestK;
    }

    /// <summary>Filters, sets aside what can be folded, and returns how many that is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sift(CandidateList<TLanes, TVector, TShape> parent, int target)
    {
        var balls = TileBalls<TLanes, TVector, TShape>.Of(_tile.Outer, _tile.GreatestScale);
        nint fromStride = parent.Stride, toStride = Stride;
        double* from = parent.Coordinates + _parentRead, fromEnd = parent.Coordinates + parent.Count;
        double* to = Coordinates + Count, aside = Ranks + Stride;

        // A whole vector must fit among the least k.
        int spare = _tile.LeastK - Folded - Count - TLanes.Count, lacking = _tile.LargestK - _certain;
        for (; spare >= 0 && from < fromEnd; from += TLanes.Count)
        {
            (uint near, uint inside) = balls.Test(from, fromStride);
            TLanes.Compress(from + (TShape.Axes < 4 ? TShape.Axes : _axes) * fromStride, inside, aside);
            aside += (uint)BitOperations.PopCount(inside);
            spare -= BitOperations.PopCount(near);
            to += Keep(near & ~inside, from, fromStride, to, toStride);
        }
        int folded = (int)(aside - (Ranks + Stride));
        lacking -= folded;
        for (double* toEnd = Coordinates + target - Folded - folded;
            lacking >= 0 && from < fromEnd && to < toEnd;
            from += TLanes.Count)
        {
            (uint near, uint inside) = balls.Test(from, fromStride);
            lacking -= BitOperations.PopCount(inside);
            to += Keep(near, from, fromStride, to, toStride);
        }
        _parentRead = Math.Min((int)(from - parent.Coordinates), parent.Count);
        (Count, _certain) = ((int)(to - Coordinates), _tile.LargestK - lacking);
        return folded;
    }

    /// <summary>Copies the chosen of a vector of candidates, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Keep(uint chosen, double* from, nint fromStride, double* to, nint toStride)
    {
        // Reading all before writing any lets the compiler look up the permutation once.
        TVector first = TLanes.Compress(*(TVector*)from, chosen);
        TVector second = TLanes.Compress(*(TVector*)(from + fromStride), chosen);
        TVector third = TLanes.Compress(*(TVector*)(from + 2 * fromStride), chosen);
        TVector fourth = TShape.Axes > 1 ? TLanes.Compress(*(TVector*)(from + 3 * fromStride), chosen) : default;
        if (TShape.Axes > 2) TLanes.Compress(from + 4 * fromStride, chosen, to + 4 * toStride);
        if (TShape.Axes > 1) *(TVector*)(to + 3 * toStride) = fourth;
        *(TVector*)(to + 2 * toStride) = third;
        *(TVector*)(to + toStride) = second;
        *(TVector*)to = first;
        for (int column = 5; TShape.Axes > 3 && column < _axes + 2; column++)
            TLanes.Compress(from + column * fromStride, chosen, to + column * toStride);
        return (uint)BitOperations.PopCount(chosen);
    }

    /// <summary>What is folded or listed already is a prefix of what the tree finds, whichever way it came.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeFromTree(int target)
    {
        int found = search.Best<Nearest>(_tile.Outer, target) - Folded;
        int* ranks = search.Ranks + Folded;
        int copied = TShape.Axes <= 3 ? CopyLeaders(ranks, found) : Count;
        for (int column = 0; column <= _axes; column++)
        {
            double[] byRank = column < _axes ? index.Covariates[column] : index.Ranking.Logs;
            double* to = Coordinates + column * Stride;
            for (int i = copied; i < found; i++) to[i] = byRank[ranks[i]];
        }
        long* rankColumn = (long*)Ranks;
        for (int i = Count; i < found; i++) rankColumn[i] = ranks[i];
        Count = found;
        IsComplete = Folded + found < target;
    }

    /// <summary>Copies the new candidates that have a record, which come first, and returns where they end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CopyLeaders(int* ranks, int found)
    {
        (int leaders, nint stride, int i) = (index.Leaders.Count, Stride, Count);
        double* records = index.Leaders.Records;
        for (double* to = Coordinates + i; i < found && ranks[i] < leaders; i++, to++)
        {
            if (i + RecordsAhead < found)
                Prefetch.Range(records + (nint)ranks[i + RecordsAhead] * (TShape.Axes + 2), 1);
            double* record = records + (nint)ranks[i] * (TShape.Axes + 2);
            (to[0], to[stride]) = (record[0], record[1]);
            if (TShape.Axes > 1) to[2 * stride] = record[2];
            if (TShape.Axes > 2) to[3 * stride] = record[3];
        }
        return i;
    }

    private void Grow(int length)
    {
        // An odd number of cache lines keeps the columns from competing for the same cache sets.
        int stride = (Scratch.Grown((int)Stride, length) + 7) / 8 * 8 | 8;
        var columns = new PinnedBuffer<double>((long)stride * (_axes + 3));
        for (int column = 0; column < _axes + 2; column++)
            _columns.Span.Slice(column * (int)Stride, Count).CopyTo(columns.Span[(column * stride)..]);
        (_columns, Stride) = (columns, stride);
        Logs = Coordinates + _axes * Stride;
        Ranks = Logs + Stride;
    }
}
