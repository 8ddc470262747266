using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Finds the M-th smallest distance by guessing a thin shell that holds it.</summary>
/// <remarks>
/// A walk of the tree counts what lies inside the shell, whole subtrees at a time, and lists only what lies in it, so
/// its cost follows the ball's rim and not M. The last point's answer is the guess. A shell that misses tells by its
/// count where to look next, and the third is open on one side, so the guess affects the time but never the answer.
/// Distances are the totals of the ball test in <see cref="Geometry"/>: squared, if the norm is Euclidean.
/// </remarks>
internal sealed unsafe class ShellSearch<TLanes, TVector, TShape> : RadiusSearch
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly PriorityTree _tree;
    private readonly int _axes, _neighbors;
    private readonly Shell _shell;
    private readonly PinnedBuffer<(int Node, double Nearest)> _pending;

    /// <summary>The point, then its scales, then the periods: one value per axis each.</summary>
    private readonly PinnedBuffer<double> _point;

    /// <summary>The last answer, and the typical relative step from one answer to the next.</summary>
    private double _last, _drift = 0.05;

    public ShellSearch(SampleIndex index, int neighbors)
    {
        (_tree, _axes, _neighbors) = (index.Tree, index.Geometry.Axes, neighbors);
        _shell = new Shell(neighbors);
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
    public override void Run(Batch batch, Span<double> radii, Pulse pulse)
    {
        for (int i = 0; i < batch.Count; i++)
        {
            for (int axis = 0; axis < _axes; axis++)
            {
                _point.Start[axis] = batch.Coordinates[axis][i];
                _point.Start[_axes + axis] = batch.Scales[axis][batch.HasScalePerPoint ? i : 0];
            }
            double distance = Find(), step = Math.Abs(distance - _last) / Math.Max(distance, _last);
            if (step >= 0) _drift += (step - _drift) / 8;
            _last = distance;
            radii[i] = TShape.Norm == Norm.Euclidean ? Math.Sqrt(distance) : distance;
            pulse.Advance(1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Find()
    {
        // The answer lies in [least, most].
        double least = 0, most = double.PositiveInfinity, guess = _last, margin = 1.001 + 4 * _drift;
        for (int attempt = 0; ; attempt++)
        {
            bool open = attempt >= 2 || !(guess > 0 && double.IsFinite(guess * margin));
            double from = open ? least : Math.Clamp(guess / margin, least, most);
            double to = open ? most : Math.Clamp(guess * margin, least, most);
            _shell.Reset(from, to, reaches: to == most);
            Walk();
            if (_shell.TryFinish(out double answer)) return answer;

            bool tooFar = _shell.Inside >= _neighbors;
            (least, most) = tooFar ? (least, from) : (to, most);
            (double edge, int count) = tooFar ? (from, _shell.Inside) : (to, _shell.Total);
            // In an even design the count grows as the radius to the power of the number of axes.
            double factor = Math.Pow((double)_neighbors / count, (TShape.Norm == Norm.Euclidean ? 2.0 : 1.0) / _axes);
            guess = edge * factor;
            margin = Math.Sqrt(Math.Max(factor, 1 / factor)) * (1 + 8.0 / _neighbors);
        }
    }

    /// <summary>Depth first and the nearer child first, so that an open shell soon closes in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk()
    {
        Shell shell = _shell;
        nint axes = Axes;
        (int Node, double Nearest)* bottom = _pending.Start, top = bottom;
        for (*top++ = (0, 0); top > bottom;)
        {
            (int id, double nearest) = *--top;
            if (nearest >= shell.To) continue;
            TreeNode* node = _tree.Nodes.Start + id;
            if (ToBox<Farthest>(id) < shell.From)
            {
                shell.Inside += node->Size;
                continue;
            }
            if (node->IsStack)
            {
                // Adding zero turns −0 into 0, for the shell orders distances by their bits.
                shell.Add(nearest + 0.0, node->Size);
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
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(double* block, nint length)
    {
        Shell shell = _shell;
        nint axes = Axes;
        double* point = _point.Start, listed = shell.End, end = listed;
        TVector belowFrom = TLanes.Broadcast(shell.BelowFrom), belowTo = TLanes.Broadcast(shell.BelowTo);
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
        shell.Inside += inside;
        if (end > listed) shell.Added((int)(end - listed));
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
    private double ToBox<TGap>(int node) where TGap : struct, IConstant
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
}
