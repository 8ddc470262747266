using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Windows in a <see cref="Sample"/>: puts points into the kernels' geometry for a backend.</summary>
internal sealed class IndexedWindowBatch : WindowBatch
{
    private readonly Space _space;
    private readonly IBackendWorker _worker;
    private readonly Batch _batch;
    private readonly double[] _scales;
    private readonly NeighborWindows? _neighbors;

    public IndexedWindowBatch(Sample sample, WindowRule rule)
        : this(
            sample.Space,
            sample.Index.Ranking,
            rule,
            rule.Backend.CreateWorker(sample.Index),
            rule.Neighbors is int neighbors ? rule.Backend.CreateRadiusSearch(sample.Index, neighbors) : null)
    {
    }

    /// <summary>For any index. The search is needed only if the rule asks for neighbours.</summary>
    public IndexedWindowBatch(
        Space space, Ranking ranking, WindowRule rule, IBackendWorker worker, IRadiusSearch? search)
        : base(ranking, rule)
    {
        (_space, _worker) = (space, worker);
        _batch = new Batch(_space.Geometry.Axes);
        _scales = Array.ConvertAll(rule.Bandwidth, _space.ScaleOf);
        if (rule.Neighbors is not null) _neighbors = new NeighborWindows(space, search!);
    }

    /// <summary>Loads one of the runs that <see cref="BatchRunner"/> cuts, counts if need be, and settles k.</summary>
    public void Load(Points points, long first, int count, WorkMonitor monitor)
    {
        Begin(count);
        first += points.Offset;
        bool isGrid = points.Whole is Grid;
        (_batch.Count, _batch.RowLength) = (count, 0);
        _batch.IsGrid = isGrid && !_space.IsSphere && _neighbors is null;
        if (isGrid) ((Grid)points.Whole).CopyBlock(first, count, _batch);
        if (isGrid && _space.IsSphere) Space.ToUnitVectors(_batch, IsInvalid);
        else if (!_batch.IsGrid) points.Whole.Copy(first, count, _batch);
        if (isGrid && !_batch.IsGrid && points.Dimensions == 2) _batch.RowLength = _batch.Shape[1];
        _batch.RowsAreLatitudes = isGrid && _space.IsSphere;

        var list = points.Whole as PointList;
        if (list is { Bandwidth.Length: > 0 }) SetOwnScales(list.Bandwidth, (int)first);
        else SetSharedScales();
        Prepare(list is { K.IsEmpty: false } ? list.K.Span.Slice((int)first, count) : default, monitor);
    }

    /// <summary>Loads a single point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(ReadOnlySpan<double> point)
    {
        Begin(1);
        (_batch.Count, _batch.RowLength, _batch.IsGrid, _batch.RowsAreLatitudes) = (1, 0, false, false);
        for (int axis = 0; axis < point.Length; axis++) _batch.Coordinates[axis][0] = point[axis];
        SetSharedScales();
        Prepare(default, WorkMonitor.None);
    }

    public override void Select(int[] k, IRankSink sink, WorkMonitor monitor)
    {
        _batch.LargestK = LargestK;
        _worker.Select(_batch, k, sink, monitor);
    }

    public override void Sum(int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor)
    {
        _batch.LargestK = LargestK;
        _worker.Sum(_batch, k, coefficients, sums, monitor);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prepare(ReadOnlySpan<int> ownK, WorkMonitor monitor)
    {
        double[][] columns = _batch.Coordinates;
        if (!_batch.IsGrid && !_batch.RowsAreLatitudes) SetAsideInvalidPoints();
        if (_space.IsSphere && !_batch.RowsAreLatitudes)
            Space.ToUnitVectors(columns[0].AsSpan(0, Count), columns[1], Scratch.Take(ref columns[2], Count));
        for (int axis = 0; axis < columns.Length && _space.Geometry.IsPeriodic; axis++)
            _space.Wrap(axis, columns[axis].AsSpan(0, _batch.IsGrid ? _batch.Shape[axis] : Count));

        _neighbors?.Fit(_batch, Radius, M, IsInvalid, monitor);
        if (Rule.CountsWindows && _neighbors is not null) _neighbors.CountRest(_batch, M, _worker, monitor);
        else if (Rule.CountsWindows) _worker.Count(_batch, M, monitor);
        ChooseK(ownK);
    }

    /// <summary>Marks them, and gives them harmless coordinates, since backends take finite points only.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetAsideInvalidPoints()
    {
        for (int axis = 0; axis < _space.Dimensions; axis++)
        {
            double largest = _space.IsSphere && axis == 0 ? 90 : double.MaxValue;
            Span<double> column = _batch.Coordinates[axis].AsSpan(0, Count);
            for (int i = 0; i < column.Length; i++)
            {
                if (!(Math.Abs(column[i]) <= largest)) (IsInvalid[i], column[i]) = (true, 0);
            }
        }
    }

    private void SetSharedScales()
    {
        _batch.HasScalePerPoint = false;
        for (int axis = 0; axis < _batch.Scales.Length; axis++)
            _batch.Scales[axis][0] = _scales[_scales.Length == 1 ? 0 : axis];
    }

    private void SetOwnScales(ReadOnlyMemory<double>[] bandwidth, int first)
    {
        _batch.HasScalePerPoint = true;
        for (int axis = 0; axis < _batch.Scales.Length; axis++)
        {
            ReadOnlySpan<double> h = bandwidth[bandwidth.Length == 1 ? 0 : axis].Span.Slice(first, Count);
            Span<double> scales = Scratch.Take(ref _batch.Scales[axis], Count);
            for (int i = 0; i < h.Length; i++) scales[i] = _space.ScaleOf(h[i]);
        }
    }
}
