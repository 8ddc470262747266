using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>One thread's way from a point and the rows of a moment to a row of results.</summary>
internal sealed class LiveWindow
{
    private readonly WindowRule _rule;
    private readonly ILiveWorker _worker;
    private readonly IndexedWindowBatch _windows;
    private readonly BatchEstimator _estimator;
    private readonly double[] _point;
    private readonly List<Segment> _noSegments = [];

    public LiveWindow(Space space, WindowRule rule, EstimatePlan plan)
    {
        _worker = ((CpuBackend)rule.Backend).CreateLiveWorker(space.Geometry, rule.Neighbors ?? 0);
        _windows = new IndexedWindowBatch(space, _worker.Ranking, rule, _worker, _worker);
        (_rule, _estimator, _point) = (rule, new(plan), new double[space.Dimensions]);
        OwnRow = new(plan.Columns, 1);
    }

    public EstimateTable OwnRow { get; }

    /// <summary>Fills <see cref="OwnRow"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Estimate(in LiveRows rows, ReadOnlySpan<double> point)
    {
        bool hasWindow = Begin(rows, _rule.K ?? 0);
        _windows.Load(point);
        Finish(hasWindow, OwnRow, 0);
    }

    /// <summary>Fills the table's row for one of the points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Estimate(in LiveRows rows, Points points, int position, EstimateTable table)
    {
        var list = points.Whole as PointList;
        int? k = list is { K.IsEmpty: false } ? list.K.Span[(int)points.Offset + position] : _rule.K;
        bool hasWindow = Begin(rows, k ?? 0);
        if (list is not null)
        {
            _windows.Load(points, position, 1, WorkMonitor.None);
        }
        else
        {
            for (int axis = 0; axis < _point.Length; axis++) points.Copy(axis, position, _point.AsSpan(axis, 1));
            _windows.Load(_point);
        }
        Finish(hasWindow, table, position);
    }

    /// <summary>With fewer rows than neighbours there is no such ball, and the window is empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Begin(in LiveRows rows, int likelyK)
    {
        bool hasWindow = _rule.Neighbors is not int neighbors || rows.HasAtLeast(neighbors);
        _worker.Begin(hasWindow ? rows : rows with { Segments = _noSegments }, likelyK);
        return hasWindow;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(bool hasWindow, EstimateTable table, int row)
    {
        if (!hasWindow) _windows.Radius[0] = double.NaN;
        _estimator.Estimate(_windows, table, row, WorkMonitor.None);
    }
}
