using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Completes rows that hold the weighted estimates: the moment estimator, errors that allow for runs, and risk
/// measures. The first two need each window's ranks, which take a second pass of the backend. One per thread.
/// </summary>
internal sealed class BatchInference(EstimatePlan plan) : IRankSink
{
    private readonly RunFinder? _runs = plan.Timeline is null ? null : new(plan.Timeline);
    private readonly CriticalValues _critical = plan.Critical!;
    private WindowBatch? _windows;
    private EstimateTable? _table;
    private int _firstRow;
    private MomentSums _moments;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Complete(WindowBatch windows, EstimateTable table, int firstRow, WorkMonitor monitor)
    {
        (_windows, _table, _firstRow, _moments) = (windows, table, firstRow, default);
        for (int column = plan.FirstMeasureColumn; column < plan.Columns.Count; column++)
            table.ValueBuffers[column].Span.Slice(firstRow, windows.Count).Fill(double.NaN);
        if (plan.Moment >= 0 || _runs is not null) windows.Select(windows.Wanted, this, monitor);
        else for (int point = 0; point < windows.Count; point++) Accept(point, []);
        _table = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Accept(int point, ReadOnlySpan<int> ranks)
    {
        WindowBatch windows = _windows!;
        int row = _firstRow + point, k = windows.K[point], m = windows.M[point];
        ref PointStatus status = ref _table!.StatusBuffer.Span[row];
        if (status is not (PointStatus.Ok or PointStatus.KTooSmall)) return;
        if (!windows.IsPath) _moments = default;

        // Runs multiply a standard error by `spread`, and the reach of an interval by `widening`.
        double spread = 1, widening = 1, correlation = 0;
        if (_runs is not null)
        {
            Dependence dependence = _runs.Measure(windows.Ranking, ranks, m);
            Cell(plan.RunsColumn, row) = dependence.Runs;
            (spread, correlation) = (Math.Sqrt(dependence.Inflation), dependence.Correlation);
            widening = spread * _critical.Student(Math.Max(dependence.Freedom, 1)) / _critical.Normal;
        }
        double score = widening * _critical.Normal, share = (double)k / m;
        var threshold = new Threshold(Cell(0, row), share, score * Math.Sqrt((1 - share) / k), correlation);

        for (int estimator = 0; estimator < plan.Summed.Length; estimator++)
        {
            int column = EstimatePlan.ColumnOf(estimator);
            if (estimator != plan.Moment)
            {
                var gamma = new Bounded(Cell(column, row), Cell(column + 2, row), Cell(column + 3, row));
                if (_runs is not null)
                    Write(column, row, gamma = Widen(gamma, widening), spread * Cell(column + 1, row));
                if (gamma.Value > 0) WriteMeasures(estimator, row, threshold, new WeissmanTail(threshold, gamma));
            }
            else if (_moments.Fit(ranks, windows.Ranking.Logs) is { IsDefined: true } fit)
            {
                Bounded gamma = fit.Interval(score, spread * spread);
                Write(column, row, gamma, spread * fit.StandardError);
                if (plan.Measures.Length > 0)
                    WriteMeasures(estimator, row, threshold, new GeneralisedParetoTail(threshold, fit, gamma, score));
            }
            else
            {
                Write(column, row, Bounded.Undefined, double.NaN);
                status = PointStatus.KTooSmall;
            }
        }
    }

    /// <summary>Stretches an interval on the log scale. One that is unbounded on both sides stays so.</summary>
    private static Bounded Widen(Bounded gamma, double factor)
    {
        if (double.IsNaN(factor)) return Bounded.Undefined with { Value = gamma.Value };
        return new(gamma.Value, End(gamma.Lower), End(gamma.Upper));

        double End(double end) => end / gamma.Value > 0 ? gamma.Value * Math.Pow(end / gamma.Value, factor) : end;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteMeasures<TTail>(int estimator, int row, Threshold threshold, TTail tail)
        where TTail : struct, IFittedTail
    {
        int column = plan.FirstMeasureColumn + estimator * plan.Measures.Length * EstimatePlan.ColumnsPerMeasure;
        foreach (RiskMeasure measure in plan.Measures)
        {
            Bounded result = Bounded.Undefined;
            if (measure.Kind == RiskKind.Exceedance)
            {
                double level = plan.IsLowerTail ? -measure.Argument : measure.Argument;
                if (level > threshold.Value) result = tail.Exceedance(level);
                result = result with { Upper = Math.Min(result.Upper, 1) };
            }
            else if (measure.Argument < threshold.Share)
            {
                double depth = Math.Log(threshold.Share / measure.Argument);
                result = measure.Kind == RiskKind.Quantile ? tail.Quantile(depth) : tail.Shortfall(depth);
                if (plan.IsLowerTail) result = result.Negated;
            }
            if (double.IsNaN(threshold.Margin)) result = Bounded.Undefined with { Value = result.Value };
            (Cell(column, row), Cell(column + 1, row), Cell(column + 2, row)) = result;
            column += EstimatePlan.ColumnsPerMeasure;
        }
    }

    private void Write(int column, int row, Bounded gamma, double error)
    {
        (Cell(column, row), Cell(column + 2, row), Cell(column + 3, row)) = gamma;
        Cell(column + 1, row) = error;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Cell(int column, int row) => ref _table!.ValueBuffers[column].Span[row];
}
