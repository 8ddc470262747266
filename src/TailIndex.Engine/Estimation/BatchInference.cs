using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Completes rows that hold the weighted estimates: allows for censoring and runs, fits each estimator's tail model,
/// and asks it for the risk measures. One per thread.
/// </summary>
internal sealed class BatchInference(EstimatePlan plan) : IRankSink
{
    private readonly ITailModel[] _models = Array.ConvertAll(plan.Estimators, estimator => estimator.CreateModel());
    private readonly RunFinder? _runs = plan.Timeline is null ? null : new(plan.Timeline);
    private readonly CensoredWindow? _censored = plan.Censoring is null ? null : new(plan);
    private readonly CriticalValues _critical = plan.Critical!;
    private readonly ColumnSlots _slots = plan.Slots;
    private WindowBatch? _windows;
    private EstimateTable? _table;
    private double[]? _variances;
    private int[] _unresolved = [];
    private int _firstRow;
    private bool _pathHasBegun;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Complete(
        WindowBatch windows, double[]? variances, EstimateTable table, int firstRow, WorkMonitor monitor)
    {
        _variances = variances;
        (_windows, _table, _firstRow, _pathHasBegun) = (windows, table, firstRow, false);
        foreach (EstimatorSlots estimator in _slots.Estimators)
        {
            foreach (IntervalSlots measure in estimator.Measures)
            {
                foreach (int column in (ReadOnlySpan<int>)[measure.Value, measure.Lower, measure.Upper]) Clear(column);
            }
        }
        if (_slots.Runs is int runs) Clear(runs);

        if (plan.Censoring is { HasSeveralLimits: true }) windows.SelectWhole(this, monitor);
        else if (plan.NeedsRanks) windows.Select(windows.Wanted, this, monitor);
        else CompleteFromSums(windows, monitor);
        _table = null;
    }

    /// <summary>Selects ranks only for the windows whose variance is needed, and that the backend left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CompleteFromSums(WindowBatch windows, WorkMonitor monitor)
    {
        Span<int> unresolved = Scratch.Take(ref _unresolved, windows.Count);
        ReadOnlySpan<PointStatus> status = _table!.StatusBuffer.Span[_firstRow..];
        for (int point = 0; point < windows.Count; point++)
        {
            monitor.ThrowIfCancelled();
            bool needsRanks = _variances is not null && double.IsNaN(_variances[point])
                && status[point] is PointStatus.Ok or PointStatus.KTooSmall;
            unresolved[point] = needsRanks ? windows.Wanted[point] : 0;
            if (!needsRanks) Accept(point, []);
        }
        if (unresolved.ContainsAnyExcept(0)) windows.Select(_unresolved, this, monitor);
        else if (_variances is not null) monitor.Advance(windows.Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accept(int point, ReadOnlySpan<int> ranks)
    {
        WindowBatch windows = _windows!;
        int row = _firstRow + point, k = windows.K[point];
        ref PointStatus status = ref _table!.StatusBuffer.Span[row];
        if (status is not (PointStatus.Ok or PointStatus.KTooSmall)) return;

        _censored?.Load(ranks, k, windows.Ranking);
        WindowTail window = Describe(ranks.IsEmpty ? ranks : ranks[..(k + 1)], point, k, windows.M[point]);
        _pathHasBegun = windows.IsPath;
        for (int estimator = 0; estimator < _models.Length; estimator++)
        {
            (ITailModel model, EstimatorSlots slots) = (_models[estimator], _slots.Estimators[estimator]);
            var estimate = new IndexEstimate(Read(slots.Gamma, row), Cell(slots.StandardError, row));
            if (_censored is not null) estimate = _censored.Correct(estimator, estimate);
            estimate = model.Fit(window, estimate);

            Write(slots.Gamma, row, estimate.Gamma);
            Cell(slots.StandardError, row) = estimate.StandardError;
            if (double.IsNaN(estimate.Gamma.Value)) status = PointStatus.KTooSmall;
            if (!model.Extrapolates) continue;
            for (int measure = 0; measure < slots.Measures.Length; measure++)
                Write(slots.Measures[measure], row, Evaluate(plan.Measures[measure], model, window.Threshold));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private WindowTail Describe(ReadOnlySpan<int> ranks, int point, int k, int m)
    {
        int row = _firstRow + point;
        double spread = 1, widening = 1, correlation = 0;
        if (_runs is not null)
        {
            Dependence dependence = _runs.Measure(_windows!.Ranking, ranks, m);
            Cell(_slots.Runs.GetValueOrDefault(), row) = dependence.Runs;
            (spread, correlation) = (Math.Sqrt(dependence.Inflation), dependence.Correlation);
            widening = spread * _critical.Student(Math.Max(dependence.Freedom, 1)) / _critical.Normal;
        }
        double score = plan.Widening * widening * _critical.Normal;
        double share = (double)k / m * (_censored?.HiddenExceedances ?? 1);
        double margin = score * Math.Sqrt(Math.Max(1 - share, 0) / k);
        return new WindowTail
        {
            K = k,
            Variance = _variances is null ? double.NaN : _variances[point],
            Ranks = ranks,
            Ranking = _windows!.Ranking,
            ContinuesPath = _pathHasBegun,
            Threshold = new Threshold(Cell(_slots.Threshold, row), share, margin, correlation),
            RunSpread = spread,
            RunWidening = widening,
            Score = score,
        };
    }

    /// <summary>A measure in the user's sign; undefined unless it lies beyond the threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bounded Evaluate(RiskMeasure measure, ITailModel model, Threshold threshold)
    {
        Bounded result = Bounded.Undefined;
        if (measure.Kind == RiskKind.Exceedance)
        {
            double level = plan.IsLowerTail ? -measure.Argument : measure.Argument;
            if (level > threshold.Value) result = model.Exceedance(level);
            result = result with { Upper = Math.Min(result.Upper, 1) };
        }
        else if (measure.Argument < threshold.Share)
        {
            double logRatio = Math.Log(threshold.Share / measure.Argument);
            result = measure.Kind == RiskKind.Quantile ? model.Quantile(logRatio) : model.Shortfall(logRatio);
            if (plan.IsLowerTail) result = result.Negated;
        }
        return double.IsNaN(threshold.Margin) ? Bounded.Undefined with { Value = result.Value } : result;
    }

    private void Clear(int column) =>
        _table!.ValueBuffers[column].Span.Slice(_firstRow, _windows!.Count).Fill(double.NaN);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Bounded Read(IntervalSlots slots, int row) =>
        new(Cell(slots.Value, row), Cell(slots.Lower, row), Cell(slots.Upper, row));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(IntervalSlots slots, int row, Bounded value) =>
        (Cell(slots.Value, row), Cell(slots.Lower, row), Cell(slots.Upper, row)) = value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Cell(int column, int row) => ref _table!.ValueBuffers[column].Span[row];
}
