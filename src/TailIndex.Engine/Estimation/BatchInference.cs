using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Completes rows that hold the weighted estimates: allows for censoring and runs, fits each estimator's tail model,
/// and asks it for the risk measures. One per thread.
/// </summary>
internal sealed class BatchInference(EstimatePlan plan) : IRankSink
{
    private readonly MeasureBlock _measures = new(plan);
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
                foreach (int column in (ReadOnlySpan<int>)[measure.Value, measure.Lower, measure.Upper])
                    Column(column).Fill(double.NaN);
            }
        }
        if (_slots.Runs is int runs) Column(runs).Fill(double.NaN);

        if (plan.Censoring is { HasSeveralLimits: true }) windows.SelectWhole(this, monitor);
        else if (plan.NeedsRanks) windows.Select(windows.Wanted, this, monitor);
        else CompleteFromSums(windows, monitor);
        _measures.Write(table);
        _table = null;
    }

    /// <summary>Completes the row of one window from its ranks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accept(int point, ReadOnlySpan<int> ranks)
    {
        WindowBatch windows = _windows!;
        int row = _firstRow + point, k = windows.K[point];
        if (!HasEstimate(_table!.StatusBuffer.Span[row])) return;
        _censored?.Load(ranks, k, windows.Ranking);

        RunEffect effect = RunEffect.None;
        if (_runs is not null)
        {
            Dependence dependence = _runs.Measure(windows.Ranking, ranks[..(k + 1)], windows.M[point]);
            Column(_slots.Runs.GetValueOrDefault())[point] = dependence.Runs;
            double spread = Math.Sqrt(dependence.Inflation);
            double student = _critical.Student(Math.Max(dependence.Freedom, 1));
            effect = new(spread, spread * student / _critical.Normal, dependence.Correlation);
        }
        Fit([point], ranks[..(k + 1)], effect);
        _pathHasBegun = windows.IsPath;
    }

    private static bool HasEstimate(PointStatus status) => status is PointStatus.Ok or PointStatus.KTooSmall;

    /// <summary>Selects ranks only for the windows whose variance is needed, and that the backend left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CompleteFromSums(WindowBatch windows, WorkMonitor monitor)
    {
        Span<int> unresolved = Scratch.Take(ref _unresolved, windows.Count), block = stackalloc int[Bulk.Windows];
        ReadOnlySpan<PointStatus> status = _table!.StatusBuffer.Span.Slice(_firstRow, windows.Count);
        unresolved.Clear();
        for (int point = 0; point < status.Length;)
        {
            int count = 0;
            for (; point < status.Length && count < block.Length; point++)
            {
                if (!HasEstimate(status[point])) continue;
                if (_variances is not null && double.IsNaN(_variances[point]))
                    unresolved[point] = windows.Wanted[point];
                else block[count++] = point;
            }
            Fit(block[..count], [], RunEffect.None);
            monitor.ThrowIfCancelled();
        }
        if (_variances is null) return;
        if (unresolved.ContainsAnyExcept(0)) windows.Select(_unresolved, this, monitor);
        else monitor.Advance(windows.Count);
    }

    /// <summary>Fits every model to some windows: one with its ranks, or as many as the block has room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fit(ReadOnlySpan<int> points, ReadOnlySpan<int> ranks, RunEffect runs)
    {
        WindowBatch windows = _windows!;
        ReadOnlySpan<double> values = Column(_slots.Threshold);
        double score = plan.Widening * runs.Widening * _critical.Normal, hidden = _censored?.HiddenExceedances ?? 1;
        int firstSlot = _measures.Count;
        foreach (int point in points)
        {
            double k = windows.K[point], share = k / windows.M[point] * hidden;
            double margin = score * Math.Sqrt(Math.Max(1 - share, 0) / k);
            _measures.Add(_firstRow + point, new(values[point], share, margin, runs.Correlation));
        }

        var window = new WindowTail
        {
            Ranks = ranks,
            Ranking = windows.Ranking,
            ContinuesPath = _pathHasBegun,
            RunSpread = runs.Spread,
            RunWidening = runs.Widening,
            Score = score,
        };
        for (int estimator = 0; estimator < _slots.Estimators.Length; estimator++)
            Fit(estimator, points, firstSlot, ref window);
        if (_measures.Count == Bulk.Windows) _measures.Write(_table!);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fit(int estimator, ReadOnlySpan<int> points, int slot, ref WindowTail window)
    {
        (ITailModel model, EstimatorSlots slots) = (_measures.Models[estimator], _slots.Estimators[estimator]);
        Span<double> gammas = Column(slots.Gamma.Value), errors = Column(slots.StandardError);
        Span<double> lowers = Column(slots.Gamma.Lower), uppers = Column(slots.Gamma.Upper);
        foreach (int point in points)
        {
            (window.K, window.Variance) = (_windows!.K[point], _variances is null ? double.NaN : _variances[point]);
            var estimate = new IndexEstimate(new(gammas[point], lowers[point], uppers[point]), errors[point]);
            if (_censored is not null) estimate = _censored.Correct(estimator, estimate);
            ((gammas[point], lowers[point], uppers[point]), errors[point]) = model.Fit(slot++, window, estimate);
            if (double.IsNaN(gammas[point])) _table!.StatusBuffer.Span[_firstRow + point] = PointStatus.KTooSmall;
        }
    }

    /// <summary>The batch's part of a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Column(int column) => _table!.ValueBuffers[column].Span.Slice(_firstRow, _windows!.Count);

    /// <summary>
    /// What runs multiply a standard error and an interval's reach by, and how they tie u's error to γ's.
    /// </summary>
    private readonly record struct RunEffect(double Spread, double Widening, double Correlation)
    {
        public static RunEffect None => new(1, 1, 0);
    }
}
