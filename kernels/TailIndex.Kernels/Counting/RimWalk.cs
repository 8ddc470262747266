using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Takes the rim of a walk, a part at a time.</summary>
internal unsafe interface IRimSink
{
    /// <param name="rim">Coordinates, in columns <see cref="Rim.Stride"/> apart that end in a vector of NaN.</param>
    /// <param name="count">At least 1.</param>
    /// <param name="weight">How many observations at one place each stands for.</param>
    void Accept(double* rim, int count, int weight);
}

internal static class Rim
{
    /// <summary>Short enough for the first-level cache, and an odd number of its lines.</summary>
    public const int Stride = 648;

    /// <summary>A rim is handed on once it is this long, which leaves room for one more node.</summary>
    public const int Length = Stride - PriorityTree.LeafSize - PriorityTree.Padding;
}

/// <summary>
/// Walks the tree along the edge of some windows. What lies inside them all is counted, a subtree at a time where
/// possible. What remains is the rim: observations inside some windows only.
/// </summary>
internal sealed unsafe class RimWalk<TLanes, TVector, TShape>(SampleIndex index)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly PriorityTree _tree = index.Tree;
    private readonly int _axes = index.Geometry.Axes;
    private readonly PinnedBuffer<int> _pending = new(index.Tree.Nodes.Length + 2);
    private readonly PinnedBuffer<double> _rim = new((long)Rim.Stride * index.Geometry.Axes);

    /// <summary>Hands on the rim, and returns how many observations are inside every window.</summary>
    /// <param name="outer">Decides what can be in some window.</param>
    /// <param name="inner">Decides what must be in every one.</param>
    /// <param name="sink">Takes the rim.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run<TTest>(in Region outer, in Region inner, IRimSink sink) where TTest : struct, IRimTest<TTest>
    {
        int shared = FindStraddling(outer, inner, out int straddling);
        for (int i = 0; i < straddling;)
        {
            shared += Sift<TTest>(outer, inner, ref i, straddling, out int rim);
            if (rim > 0) HandOn(sink, rim, 1);
            if (i == straddling || !_tree.Nodes.Start[_pending.Start[i]].IsStack) continue;

            // One observation stands for them all.
            TreeNode* node = Straddling(i++, straddling, out double* block);
            for (int axis = 0; axis < _axes; axis++) _rim.Start[axis * Rim.Stride] = block[axis * node->Length];
            HandOn(sink, 1, node->Size);
        }
        return shared;
    }

    /// <summary>The number of observations in one window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountOne(in Region point)
    {
        if (TShape.Axes > 3) return CountByStreaming(point);
        int count = FindStraddling(point, point, out int straddling);
        if (TLanes.Count > 1 && SketchCount<TShape>.IsSupported)
            count += SketchCount<TShape>.Inside(_tree, point, _pending.Start, ref straddling);
        for (int i = 0; i < straddling; i++)
        {
            TreeNode* node = Straddling(i, straddling, out double* block);
            count += CountInside(point, block, node->Length, node->Length);
        }
        return count;
    }

    /// <summary>At least as many observations as <see cref="Run{TTest}"/> would hand on with a weight of 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int LongestRim(in Region outer, in Region inner)
    {
        FindStraddling(outer, inner, out int straddling);
        int length = 0;
        foreach (int node in _pending.Span[..straddling])
            length += _tree.Nodes.Start[node].IsStack ? 0 : _tree.Nodes.Start[node].Length;
        return length;
    }

    /// <summary>Whether the edge of one window crosses most of the nodes.</summary>
    public bool ReadsMuchOfTree(in Region point)
    {
        FindStraddling(point, point, out int straddling);
        return straddling > _tree.Nodes.Length / 2;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountInside(in Region point, double* columns, nint stride, int length)
    {
        var ball = new Ball<TLanes, TVector, TShape>(point);
        int count = 0;
        for (double* end = columns + length; columns < end; columns += TLanes.Count)
            count += BitOperations.PopCount(ball.Test<Exact>(columns, stride));
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void HandOn(IRimSink sink, int rim, int weight)
    {
        for (int axis = 0; axis < _axes; axis++)
            Unsafe.WriteUnaligned(_rim.Start + axis * Rim.Stride + rim, TLanes.Broadcast(double.NaN));
        sink.Accept(_rim.Start, rim, weight);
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

    /// <summary>
    /// Lists the nodes that the windows' edges may cross, and returns the size of the subtrees inside every window.
    /// Breadth first, and with no branch on a test, it keeps many cache misses in flight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FindStraddling(in Region outer, in Region inner, out int straddling)
    {
        var test = new BoxTest<TShape>(outer, inner.Scale);
        nint axes = TShape.Axes < 4 ? TShape.Axes : _axes;
        TreeNode* nodes = _tree.Nodes.Start;
        double* boxes = _tree.Boxes.Start;
        int* next = _pending.Start, last = next;
        int inside = 0;

        // The root comes alone, and then each listed node brings its two children.
        for (nint id = 0, end = 1; id < end; end = id == 0 ? 0 : id + 2)
        {
            for (; id < end; id++)
            {
                (int misses, int holds) = test.Of(boxes + 2 * axes * id);
                inside += nodes[id].Size & -holds;
                *last = (int)id;
                last += (uint)((misses | holds) ^ 1);
            }
            for (id = 0; id == 0 && next < last;) id = nodes[*next++].Children;
        }
        straddling = (int)(last - _pending.Start);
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
    /// Writes the undecided observations of listed nodes to the rim, until it is long or a stack comes. Returns how
    /// many are inside every window.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sift<TTest>(in Region outer, in Region inner, ref int next, int straddling, out int rim)
        where TTest : struct, IRimTest<TTest>
    {
        var balls = TTest.Of(outer, inner.Scale);
        double* to = _rim.Start;
        int shared = 0, i = next;
        for (; i < straddling && to < _rim.Start + Rim.Length; i++)
        {
            nint length = Straddling(i, straddling, out double* from)->Length;
            if (length > PriorityTree.LeafSize) break;
            for (double* end = from + length; from < end; from += TLanes.Count)
            {
                (uint near, uint inside) = balls.Test(from, length);
                uint undecided = near & ~inside;
                TVector first = TLanes.Compress(*(TVector*)from, undecided);
                if (TShape.Axes > 1) TLanes.Compress(from + length, undecided, to + Rim.Stride);
                *(TVector*)to = first;
                if (TShape.Axes > 2) TLanes.Compress(from + 2 * length, undecided, to + 2 * Rim.Stride);
                for (int axis = 3; TShape.Axes > 3 && axis < _axes; axis++)
                    TLanes.Compress(from + axis * length, undecided, to + axis * Rim.Stride);
                to += (uint)BitOperations.PopCount(undecided);
                shared += BitOperations.PopCount(inside);
            }
        }
        (next, rim) = (i, (int)(to - _rim.Start));
        return shared;
    }
}
