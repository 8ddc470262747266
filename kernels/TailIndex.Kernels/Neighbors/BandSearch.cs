using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Finds the M-th smallest distance by way of a thin band that holds it.</summary>
/// <remarks>
/// A walk of the tree counts what lies inside the band, whole subtrees at a time, and lists only what lies in it, so
/// its cost follows the ball's rim and not M. The last point's answer is the first guess. If that misses, walks that
/// only count close in on a band that is sure to hold the answer. So a guess affects the time but never the result.
/// Distances are the totals of the ball test in <see cref="Geometry"/>: squared, if the norm is Euclidean.
/// </remarks>
internal sealed unsafe class BandSearch<TLanes, TVector, TShape> : IRadiusSearch
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private const int MostProbes = 16;

    private readonly PriorityTree _tree;
    private readonly int _axes, _neighbors;
    private readonly DistanceBand _band;
    private readonly PinnedBuffer<(int Node, double Nearest)> _pending;

    /// <summary>The point, then its scales, then the periods: one value per axis each.</summary>
    private readonly PinnedBuffer<double> _point;

    /// <summary>How many observations cost about as much to list as a walk does.</summary>
    private readonly int _thin;

    /// <summary>The last answer and step, the step expected next, and the typical relative error of a guess.</summary>
    private double _last, _step, _trend, _drift = 0.05;

    private WorkMonitor _monitor = WorkMonitor.None;

    public BandSearch(SampleIndex index, int neighbors)
    {
        (_tree, _axes, _neighbors) = (index.Tree, index.Geometry.Axes, neighbors);
        (_band, _thin) = (new DistanceBand(neighbors), 256 + 8 * (int)Math.Sqrt(neighbors));
        _pending = new(_tree.Nodes.Length + 1);
        _point = new(3 * _axes);
        index.Geometry.Periods.CopyTo(_point.Span[(2 * _axes)..]);
    }

    private int Axes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TShape.Axes < 4 ? TShape.Axes : _axes;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Batch batch, Span<double> radii, WorkMonitor monitor)
    {
        _monitor = monitor;
        for (int i = 0; i < batch.Count; i++)
        {
            for (int axis = 0; axis < _axes; axis++)
            {
                _point.Start[axis] = batch.Coordinates[axis][i];
                _point.Start[_axes + axis] = batch.Scales[axis][batch.HasScalePerPoint ? i : 0];
            }
            double guess = _last + _trend, distance = Find(guess), step = distance - _last;
            double miss = Math.Abs(distance - guess) / Math.Max(distance, guess);
            if (miss >= 0) _drift += (Math.Min(miss, 1) - _drift) / 8;
            // Along a row that leads away from the data, one step foretells the next.
            (_last, _step, _trend) = (distance, step, Math.Abs(step - _step) < Math.Abs(step) / 4 ? step : 0);
            radii[i] = TShape.Norm == Norm.Euclidean ? Math.Sqrt(distance) : distance;
            monitor.Advance(1);
        }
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
        for (*top++ = (0, ToBox<Nearest>(0)); top > bottom;)
        {
            (int id, double nearest) = *--top;
            if (nearest >= band.To) continue;
            TreeNode* node = _tree.Nodes.Start + id;
            if (ToBox<Farthest>(id) < band.From)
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
                double first = ToBox<Nearest>(node->Children), second = ToBox<Nearest>(node->Children + 1);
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
        nint axes = Axes;
        double* point = _point.Start, listed = band.End, end = listed;
        TVector belowFrom = TLanes.Broadcast(band.BelowFrom), belowTo = TLanes.Broadcast(band.BelowTo);
        int inside = 0;
        for (double* column = block; column < block + length; column += TLanes.Count)
        {
            TVector total = Term(column, point, axes);
            for (nint axis = 1; axis < axes; axis++)
                total = Ball<TLanes, TVector, TShape>.Join(total, Term(column + axis * length, point + axis, axes));
            uint nearer = TLanes.AtMost(total, belowFrom), within = TLanes.AtMost(total, belowTo) & ~nearer;
            TVector stored = total;
            TLanes.Compress((double*)&stored, within, end);
            end += (uint)BitOperations.PopCount(within);
            inside += BitOperations.PopCount(nearer);
        }
        band.Inside += inside;
        if (end > listed) band.Added((int)(end - listed));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Term(double* column, double* point, nint axes)
    {
        TVector x = Unsafe.ReadUnaligned<TVector>(column), t = TLanes.Broadcast(*point);
        TVector period = TShape.IsPeriodic ? TLanes.Broadcast(point[2 * axes]) : default;
        TVector gap = Ball<TLanes, TVector, TShape>.Gap<Exact>(x, x, t, t, period);
        return Ball<TLanes, TVector, TShape>.Term(gap, TLanes.Broadcast(point[axes]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ToBox<TGap>(int node) where TGap : struct, IGap
    {
        nint axes = Axes;
        double* box = _tree.Boxes.Start + 2 * axes * node, point = _point.Start;
        double total = 0;
        for (nint axis = 0; axis < axes; axis++)
        {
            double gap = Ball<Lanes1, double, TShape>.Gap<TGap>(
                box[axis], box[axes + axis], point[axis], point[axis], point[2 * axes + axis]);
            double term = Ball<Lanes1, double, TShape>.Term(gap, point[axes + axis]);
            total = Ball<Lanes1, double, TShape>.Join(total, term);
        }
        return total;
    }

    /// <summary>A distance, and the number of observations nearer than it.</summary>
    private readonly record struct Edge(double Distance, int Count);
}
