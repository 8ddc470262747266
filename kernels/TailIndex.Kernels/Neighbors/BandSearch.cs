using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Finds the M-th smallest distance by way of a thin band that holds it.</summary>
/// <remarks>
/// A walk of the tree counts what lies inside the band, whole subtrees at a time, and lists only what lies in it, so
/// its cost follows the ball's rim and not M. A guess gives the first band. If that misses, walks that
/// only count close in on a band that is sure to hold the answer. So a guess affects the time but never the result.
/// Distances are the totals of the ball test in <see cref="Geometry"/>: squared, if the norm is Euclidean.
/// </remarks>
internal sealed unsafe class BandSearch<TLanes, TVector, TShape>
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private const int MostProbes = 16;

    private readonly PriorityTree _tree;
    private readonly int _axes, _neighbors;
    private readonly DistanceBand _band;
    private readonly PinnedBuffer<(int Node, double Nearest)> _pending;

    /// <summary>How many observations cost about as much to list as a walk does.</summary>
    private readonly int _thin;

    /// <summary>The typical relative error of a guess.</summary>
    private double _drift = 0.05;

    private Region _point;
    private WorkMonitor _monitor = WorkMonitor.None;

    public BandSearch(SampleIndex index, int neighbors)
    {
        (_tree, _axes, _neighbors) = (index.Tree, index.Geometry.Axes, neighbors);
        (_band, _thin) = (new DistanceBand(neighbors), 256 + 8 * (int)Math.Sqrt(neighbors));
        _pending = new(_tree.Nodes.Length + 1);
    }

    private int Axes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Axes < 4 ? TShape.Axes : _axes;
    }

    /// <summary>The radius of a point, in units of its bandwidths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Find(in Region point, double guess, WorkMonitor monitor)
    {
        (_point, _monitor) = (point, monitor);
        if (TShape.Norm == Norm.Euclidean) guess *= guess;
        double distance = Find(guess), miss = Math.Abs(distance - guess) / Math.Max(distance, guess);
        if (miss >= 0) _drift += (Math.Min(miss, 1) - _drift) / 8;
        return TShape.Norm == Norm.Euclidean ? Math.Sqrt(distance) : distance;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Find(double guess)
    {
        Edge inner = new(0, 0), outer = new(double.PositiveInfinity, _tree.Nodes.Start->Size);
        double margin = 1.001 + 4 * _drift, answer;
        if (guess > 0 && double.IsFinite(guess * margin))
        {
            if (4 * _drift * _neighbors < _thin)
            {
                _band.Reset(guess / margin, guess * margin, reaches: false);
                if (Walk(budget: 2 * _thin) && _band.TryFinish(out answer)) return answer;
            }
            Narrow(guess, ref inner, ref outer);
        }
        _band.Reset(inner.Distance, outer.Distance, reaches: true);
        Walk(budget: int.MaxValue);
        _band.TryFinish(out answer);
        return answer;
    }

    /// <summary>Closes two edges in on the answer by counting balls, until few observations lie between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Narrow(double distance, ref Edge inner, ref Edge outer)
    {
        for (int probe = 0; probe < MostProbes; probe++)
        {
            _band.Reset(distance, distance, reaches: false);
            Walk(budget: int.MaxValue);
            int count = _band.Inside;
            ref Edge moved = ref count < _neighbors ? ref inner : ref outer;
            bool flat = moved.Count == count;
            moved = new(distance, count);
            // Ties, such as a station's rows, can keep the counts apart however close the edges come.
            if (outer.Count - inner.Count <= _thin || outer.Distance < 1.002 * inner.Distance) return;

            // Aiming a little past M brings in the other edge.
            double target = Math.Max(1, _neighbors + (count < _neighbors ? _thin : -_thin) / 3.0);
            if (inner.Distance > 0 && double.IsFinite(outer.Distance))
            {
                double share = flat ? 0.5 : (target - inner.Count) / (outer.Count - inner.Count);
                distance = inner.Distance + Math.Clamp(share, 0.02, 0.98) * (outer.Distance - inner.Distance);
                continue;
            }
            // In an even design the count grows as the radius to the power of the number of axes.
            double factor = Math.Pow(target / count, (TShape.Norm == Norm.Euclidean ? 2.0 : 1.0) / _axes);
            distance *= flat ? (count < _neighbors ? 8 : 0.125) : Math.Clamp(factor, 0.125, 8);
        }
    }

    /// <summary>Depth first and the nearer child first, so that a thick band soon closes in.</summary>
    /// <returns>False if it gave up, having listed more than the budget.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Walk(int budget)
    {
        DistanceBand band = _band;
        nint axes = Axes;
        (int Node, double Nearest)* bottom = _pending.Start, top = bottom;
        for (*top++ = (0, Distance<Nearest>(0)); top > bottom;)
        {
            (int id, double nearest) = *--top;
            if (nearest >= band.To) continue;
            TreeNode* node = _tree.Nodes.Start + id;
            if (Distance<Farthest>(id) < band.From)
            {
                band.Inside += node->Size;
                continue;
            }
            if (node->IsStack)
            {
                // Adding zero turns −0 into 0, for the band orders distances by their bits.
                band.Add(nearest + 0.0, node->Size);
                continue;
            }
            if (node->Children != 0)
            {
                double first = Distance<Nearest>(node->Children), second = Distance<Nearest>(node->Children + 1);
                int firstIsNearer = first <= second ? 1 : 0;
                top[firstIsNearer] = (node->Children, first);
                top[1 - firstIsNearer] = (node->Children + 1, second);
                top += 2;
            }
            Scan(_tree.Coordinates.Start + node->Start * axes, node->Length);
            if (band.Listed > budget) return false;
            _monitor.ThrowIfCancelled();
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(double* block, nint length)
    {
        DistanceBand band = _band;
        var ball = new Ball<TLanes, TVector, TShape>(_point);
        double* listed = band.End, end = listed;
        TVector belowFrom = TLanes.Broadcast(band.BelowFrom), belowTo = TLanes.Broadcast(band.BelowTo);
        int inside = 0;
        for (double* column = block; column < block + length; column += TLanes.Count)
        {
            TVector total = ball.Total<Exact>(column, length);
            uint nearer = TLanes.AtMost(total, belowFrom), within = TLanes.AtMost(total, belowTo) & ~nearer;
            Unsafe.WriteUnaligned(end, TLanes.Compress(total, within));
            end += (uint)BitOperations.PopCount(within);
            inside += BitOperations.PopCount(nearer);
        }
        band.Inside += inside;
        if (end > listed) band.Added((int)(end - listed));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Distance<TGap>(int node) where TGap : struct, IGap =>
        _point.Distance<TShape, TGap>(_tree.Boxes.Start + 2L * Axes * node);

    /// <summary>A distance, and the number of observations nearer than it.</summary>
    private readonly record struct Edge(double Distance, int Count);
}
