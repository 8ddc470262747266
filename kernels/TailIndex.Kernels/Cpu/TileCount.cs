using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Counts the observations in every window of a batch.</summary>
/// <remarks>
/// One walk of the tree serves a tile. Whatever lies inside all its windows is counted once, a subtree at a time where
/// possible. What remains is the rim: observations inside some windows only. Each point of a small tile tests the rim,
/// or, on a fine grid, a <see cref="RowSweep{TLanes, TVector, TShape}"/> spreads it over whole rows.
/// </remarks>
internal sealed unsafe class TileCount<TLanes, TVector, TShape>(SampleIndex index, Tiling tiling)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>
    /// The rim is settled whenever it reaches this length, so that it stays in the first-level cache.
    /// </summary>
    private const int RimLength = RimStride - PriorityTree.LeafSize - PriorityTree.Padding;

    private const int RimStride = RowSweep<TLanes, TVector, TShape>.LongestRim;

    // The costs below are judged by the rows of bench/peers/run that count m: `grid`, `wide`, `narrow` and `scattered`.

    /// <summary>So few points walk the tree one by one: a tile's walk tests two bounds, and lists a rim.</summary>
    private const int MostLonePoints = 3;

    /// <summary>Beyond this spread, testing a tile's rim costs each point more than a walk of its own.</summary>
    private const double WidestSpread = 1.5;

    /// <summary>So many points dilute the cost of a walk enough; more would only widen their rim.</summary>
    private const int PointsPerWalk = 32;

    /// <summary>Up to <see cref="MostPoints"/> share a walk while their rims add up to this many windows.</summary>
    private const double RimsPerWalk = 2;

    private const int MostPoints = 1024;

    /// <summary>Shorter rows do not repay the square root that a sweep takes for each observation.</summary>
    private const int ShortestSweep = 16;

    /// <summary>
    /// In marks of a sweep, a point's share of a walk costs <c>WalkCost · √(m + WalkOverhead)</c>, as the rim of a
    /// window grows with √m. A sweep costs it m · step / h.
    /// </summary>
    private const double WalkCost = 16, WalkOverhead = 256;

    /// <summary>Rows share a walk until the rim that they add to each other is this share of a window.</summary>
    private const double RimsPerSweep = 0.75;

    private readonly PriorityTree _tree = index.Tree;
    private readonly int _axes = index.Geometry.Axes;
    private PinnedBuffer<int> _pending;
    private PinnedBuffer<double> _rim;
    private RowSweep<TLanes, TVector, TShape>? _sweep;
    private int[] _m = [];
    private WorkMonitor _monitor = WorkMonitor.None;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Batch batch, int[] m, WorkMonitor monitor)
    {
        if (_pending.Length == 0)
            (_pending, _rim) = (new(_tree.Nodes.Length + 2), new((long)RimStride * _axes));
        (_m, _monitor) = (m, monitor);
        Tile whole = tiling.Start(batch);
        int last = _axes - 1, swept = batch.IsGrid ? ColumnsToSweep(batch, whole) : 0;
        if (swept == 0)
        {
            Visit(whole);
        }
        else if (swept == batch.Shape[last])
        {
            VisitRows(whole);
        }
        else
        {
            (Tile regular, Tile rest) = tiling.SplitAt(whole, last, swept);
            VisitRows(regular);
            Visit(rest);
        }
    }

    /// <summary>How many of a grid's first columns are best counted by sweeping.</summary>
    private int ColumnsToSweep(Batch batch, Tile whole)
    {
        _sweep ??= new(index.Geometry);
        int last = _axes - 1, columns = _sweep.Start(batch);
        if (columns < ShortestSweep) return 0;

        double* centre = stackalloc double[_axes];
        for (int axis = 0; axis < _axes; axis++) centre[axis] = batch.Coordinates[axis][batch.Shape[axis] / 2];
        int m = CountOne(new Region(centre, centre, whole.LeastScale, whole.Outer.Periods, _axes));
        return batch.LastAxis.Step * whole.LeastScale[last] <= WalkCost / Math.Sqrt(m + WalkOverhead) ? columns : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Tile tile)
    {
        bool close = tile.Spread <= WidestSpread && (tile.Count <= PointsPerWalk
            || (tile.Count <= MostPoints && tile.Count * (tile.Spread - 1) <= RimsPerWalk));
        if (tile.Count > MostLonePoints && !close && !ReadsMuchOfTree(tile))
        {
            (Tile first, Tile second) = tiling.Split(tile, _axes);
            Visit(first);
            Visit(second);
            return;
        }

        double* points = tiling.Points(tile), end = points + tile.Count * tiling.RecordLength;
        for (double* point = points; point < end; point += tiling.RecordLength)
            _m[tiling.PositionOf(point)] = tile.Count <= MostLonePoints ? CountOne(tiling.RegionOf(point)) : 0;
        if (tile.Count > MostLonePoints)
        {
            int shared = Walk(tile, points);
            for (double* point = points; point < end; point += tiling.RecordLength)
                _m[tiling.PositionOf(point)] += shared;
        }
        _monitor.Advance(tile.Count);
    }

    /// <summary>Splits a grid between rows until they are close enough to share a rim.</summary>
    private void VisitRows(Tile tile)
    {
        int last = _axes - 1, rows = tile.Count / (tile.To[last] - tile.From[last]);
        double excess = 0;
        for (int axis = 0; axis < last; axis++) excess += tile.Excess(axis);
        if (rows > 1 && (rows - 1) * excess > RimsPerSweep)
        {
            (Tile first, Tile second) = tiling.Split(tile, last);
            VisitRows(first);
            VisitRows(second);
            return;
        }
        _sweep!.Begin(tile);
        _sweep.Finish(Walk(tile, points: null), _m);
        _monitor.Advance(tile.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountOne(in Region point)
    {
        if (TShape.Axes > 3) return CountByStreaming(point);
        int count = FindStraddling(point, point, out int straddling);
        for (int i = 0; i < straddling; i++)
        {
            TreeNode* node = Straddling(i, straddling, out double* block);
            count += CountInside(point, block, node->Length, node->Length);
        }
        return count;
    }

    /// <summary>Whether a tile's points, however far apart, would each read much the same blocks.</summary>
    private bool ReadsMuchOfTree(Tile tile)
    {
        if (TShape.Axes <= 3 || tile.Count > PointsPerWalk) return false;
        Region first = tiling.RegionOf(tiling.Points(tile));
        FindStraddling(first, first, out int straddling);
        return straddling > _tree.Nodes.Length / 2;
    }

    /// <summary>
    /// With many axes a ball crosses much of the tree, and memory sets the pace. Depth first is the order in which the
    /// blocks lie, and an axis at a time reads each from front to back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CountByStreaming(in Region point)
    {
        TVector limit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit);
        TVector* totals = (TVector*)_rim.Start;
        int* bottom = _pending.Start, top = bottom;
        int count = 0;
        for (*top++ = 0; top > bottom;)
        {
            TreeNode* node = _tree.Nodes.Start + *--top;
            double* box = _tree.Boxes.Start + 2L * _axes * *top;
            if (point.Misses<TShape>(box)) continue;
            if (point.Holds<TShape>(box))
            {
                count += node->Size;
                continue;
            }
            if (node->Children != 0)
            {
                *top++ = node->Children + 1;
                *top++ = node->Children;
                Prefetch.Range(_tree.Boxes.Start + 2L * _axes * node->Children, 4 * _axes);
            }

            // A stack lies wholly inside a point's ball or wholly outside, so it does not come this far.
            double* next = _tree.Coordinates.Start + (nint)node->Start * _axes;
            int vectors = Math.Min(node->Length, PriorityTree.LeafSize) / TLanes.Count;
            for (int v = 0; v < vectors; v++) totals[v] = default;
            for (int axis = 0; axis < _axes; axis++)
            {
                var along = new Ball<TLanes, TVector, TShape>.Axis(point, axis);
                for (int v = 0; v < vectors; v++, next += TLanes.Count)
                {
                    Prefetch.Range(next + 256, 1);
                    totals[v] = Ball<TLanes, TVector, TShape>.Join(totals[v], along.Term<Exact>(next));
                }
            }
            for (int v = 0; v < vectors; v++) count += BitOperations.PopCount(TLanes.AtMost(totals[v], limit));
        }
        return count;
    }

    /// <summary>Settles a tile's rim, and returns how many observations are inside all its windows.</summary>
    /// <param name="tile">The tile.</param>
    /// <param name="points">Its points, or null to sweep.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Walk(Tile tile, double* points)
    {
        Region outer = tile.Outer, inner = tile.Inner;
        int shared = FindStraddling(outer, inner, out int straddling), rim = 0;
        for (int i = 0; i < straddling; i++)
        {
            TreeNode* node = Straddling(i, straddling, out double* block);
            if (node->IsStack)
            {
                // One observation stands for them all.
                Settle(tile, points, rim, 1);
                for (int axis = 0; axis < _axes; axis++) _rim.Start[axis * RimStride] = block[axis * node->Length];
                Settle(tile, points, 1, node->Size);
                rim = 0;
                continue;
            }
            shared += Sift(outer, inner, block, node->Length, ref rim);
            if (rim < RimLength) continue;
            Settle(tile, points, rim, 1);
            rim = 0;
        }
        Settle(tile, points, rim, 1);
        return shared;
    }

    /// <summary>
    /// Lists the nodes that the windows' edges may cross, and returns the size of the subtrees inside every window.
    /// Breadth first and without branches, it keeps many cache misses in flight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindStraddling(in Region outer, in Region inner, out int straddling)
    {
        nint axes = TShape.Axes < 4 ? TShape.Axes : _axes;
        TreeNode* nodes = _tree.Nodes.Start;
        double* boxes = _tree.Boxes.Start;
        int* next = _pending.Start, last = next, listed = next;
        int inside = 0;
        for (*last++ = 0; next < last;)
        {
            int id = *next++, children = nodes[id].Children;
            double* box = boxes + 2 * axes * id;
            int holds = inner.Holds<TShape>(box) ? 1 : 0, straddles = (outer.Misses<TShape>(box) ? 0 : 1) & ~holds;
            inside += nodes[id].Size & -holds;
            *listed = id;
            listed += straddles;
            (last[0], last[1]) = (children, children + 1);
            last += 2 * (straddles & (children != 0 ? 1 : 0));
        }
        straddling = (int)(listed - _pending.Start);
        return inside;
    }

    /// <summary>A listed node and its block. The block of a later one starts loading meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private TreeNode* Straddling(int i, int straddling, out double* block)
    {
        nint axes = TShape.Axes < 4 ? TShape.Axes : _axes;
        TreeNode* node = _tree.Nodes.Start + _pending.Start[i];
        TreeNode* later = _tree.Nodes.Start + _pending.Start[Math.Min(i + 3, straddling - 1)];
        Prefetch.Range(
            _tree.Coordinates.Start + later->Start * axes, Math.Min(later->Length, PriorityTree.LeafSize) * axes);
        block = _tree.Coordinates.Start + node->Start * axes;
        return node;
    }

    /// <summary>
    /// Adds a block's undecided observations to the rim, and returns how many are inside every window.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sift(in Region outer, in Region inner, double* block, nint length, ref int rim)
    {
        Ball<TLanes, TVector, TShape> any = new(outer), all = new(inner);
        nint axes = TShape.Axes < 4 ? TShape.Axes : _axes;
        double* to = _rim.Start + rim;
        int shared = 0;
        for (double* from = block; from < block + length; from += TLanes.Count)
        {
            uint inside = all.Test<Farthest>(from, length), undecided = any.Test<Nearest>(from, length) & ~inside;
            for (int axis = 0; axis < axes; axis++)
                TLanes.Compress(from + axis * length, undecided, to + axis * RimStride);
            to += (uint)BitOperations.PopCount(undecided);
            shared += BitOperations.PopCount(inside);
        }
        rim = (int)(to - _rim.Start);
        return shared;
    }

    /// <summary>
    /// Adds <paramref name="weight"/> to a point's count for each observation of the rim in its window.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle(Tile tile, double* points, int rim, int weight)
    {
        if (rim == 0) return;
        _monitor.ThrowIfCancelled();
        if (points is null)
        {
            _sweep!.Add(_rim.Start, RimStride, rim, weight);
            return;
        }
        for (int axis = 0; axis < _axes; axis++)
            Unsafe.WriteUnaligned(_rim.Start + axis * RimStride + rim, TLanes.Broadcast(double.NaN));
        for (int i = 0; i < tile.Count; i++, points += tiling.RecordLength)
            _m[tiling.PositionOf(points)] += weight * CountInside(tiling.RegionOf(points), _rim.Start, RimStride, rim);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountInside(in Region point, double* columns, nint stride, int length)
    {
        var ball = new Ball<TLanes, TVector, TShape>(point);
        int count = 0;
        for (double* end = columns + length; columns < end; columns += TLanes.Count)
            count += BitOperations.PopCount(ball.Test<Exact>(columns, stride));
        return count;
    }
}
