using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>One thread's way from a loaded batch of windows to rows of results.</summary>
internal sealed class BatchEstimator(EstimatePlan plan)
{
    /// <summary>Fewer windows do not repay a pass for each column.</summary>
    private const int FewestAlike = 32;

    private readonly bool _separable = Array.TrueForAll(plan.Summed, weighting => weighting.Separable is not null);
    private readonly bool _plain = Array.TrueForAll(plan.Summed, weighting => weighting.IsPlain);
    private SharedRowsPlan? _sharedRows;
    private RowsPerKPlan? _rowsPerK;
    private BatchInference? _inference;
    private WindowSums _sums = new(0, 0);
    private double[] _gammas = [];

    /// <summary>Fills the table's rows from <paramref name="firstRow"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Estimate(WindowBatch windows, EstimateTable table, int firstRow, WorkMonitor monitor)
    {
        int count = windows.Count;
        CoefficientPlan coefficients = _plain || (windows.KVaries && _separable)
            ? _sharedRows ??= new SharedRowsPlan(plan.Summed)
            : _rowsPerK ??= new RowsPerKPlan(plan.Summed);
        if (count > _sums.Capacity) _sums = new WindowSums(plan.Summed.Length + 1, count, plan.NeedsVariances);
        _sums.Variances?.AsSpan(0, count).Fill(double.NaN);
        coefficients.Sum(windows, _sums, monitor);

        ReadOnlySpan<int> wanted = windows.Wanted.AsSpan(0, count);
        for (int point = wanted.IndexOf(0); (uint)point < (uint)wanted.Length; point++)
        {
            if (wanted[point] != 0) continue;
            _sums.Status[point] = windows.IsInvalid[point] ? PointStatus.InvalidPoint : PointStatus.TooFewPoints;
            _sums.Threshold[point] = double.NaN;
        }

        Streaming.Copy(windows.M.AsSpan(0, count), table.MBuffer.Span[firstRow..]);
        Streaming.Copy(windows.K.AsSpan(0, count), table.KBuffer.Span[firstRow..]);
        _sums.Status.AsSpan(0, count).CopyTo(table.StatusBuffer.Span[firstRow..]);
        Streaming.Copy(_sums.Threshold.AsSpan(0, count), table.ValueBuffers[plan.Slots.Threshold].Span[firstRow..]);
        bool shareWeights = count >= FewestAlike && !windows.KVaries && windows.LargestK > 0;
        for (int estimator = 0; estimator < plan.Summed.Length; estimator++)
        {
            var columns = new Columns(table, plan.Slots.Estimators[estimator], firstRow, count);
            if (shareWeights && plan.Summed[estimator].At(windows.LargestK) is { IsUsable: true } summary)
                WriteAlike(estimator, coefficients, summary, columns);
            else WriteEach(estimator, coefficients, wanted, columns);
        }
        if (plan.Critical is not null)
            (_inference ??= new(plan)).Complete(windows, _sums.Variances, table, firstRow, monitor);
        if (plan.Slots.Radius is int radius)
            windows.Radius.AsSpan(0, count).CopyTo(table.ValueBuffers[radius].Span[firstRow..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteEach(int estimator, CoefficientPlan coefficients, ReadOnlySpan<int> k, in Columns columns)
    {
        Weighting weighting = plan.Summed[estimator];
        Span<double> gammas = columns.Gammas, errors = columns.Errors, lowers = columns.Lowers, uppers = columns.Uppers;
        ReadOnlySpan<PointStatus> found = _sums.Status.AsSpan(0, k.Length);
        ReadOnlySpan<double> sums = Series(coefficients.SeriesOf(estimator), k.Length), plainSums = Series(0, k.Length);
        bool sumsToGamma = coefficients.SumsToGamma(estimator);
        WeightSummary summary = default;
        for (int point = 0, summaryK = 0; point < k.Length; point++)
        {
            if (found[point] == PointStatus.Ok)
            {
                if (k[point] != summaryK) summary = weighting.At(summaryK = k[point]);
                if (summary.IsUsable)
                {
                    double gamma = gammas[point] =
                        sumsToGamma ? sums[point] : summary.Gamma(plainSums[point], sums[point]);
                    errors[point] = Math.Abs(gamma) * summary.RelativeError;
                    (lowers[point], uppers[point]) = summary.Interval(gamma);
                    continue;
                }
                columns.Status[point] = PointStatus.KTooSmall;
            }
            gammas[point] = errors[point] = lowers[point] = uppers[point] = double.NaN;
        }
    }

    /// <summary>The same for windows that share their weights. Where γ is positive, each column is a multiple of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteAlike(int estimator, CoefficientPlan coefficients, WeightSummary summary, in Columns columns)
    {
        Span<double> gammas = Scratch.Take(ref _gammas, columns.Gammas.Length);
        ReadOnlySpan<PointStatus> found = _sums.Status.AsSpan(0, gammas.Length);
        ReadOnlySpan<double> sums = Series(coefficients.SeriesOf(estimator), gammas.Length);
        ReadOnlySpan<double> plainSums = Series(0, gammas.Length);
        bool sumsToGamma = coefficients.SumsToGamma(estimator), allPositive = true;
        for (int point = 0; point < gammas.Length; point++)
        {
            double gamma = sumsToGamma ? sums[point] : summary.Gamma(plainSums[point], sums[point]);
            if (found[point] != PointStatus.Ok) gamma = double.NaN;
            else if (gamma <= 0) allPositive = false;
            gammas[point] = gamma;
        }
        Streaming.Copy(gammas, columns.Gammas);
        Streaming.Scale(gammas, summary.RelativeError, columns.Errors);
        Streaming.Scale(gammas, summary.LowerFactor, columns.Lowers);
        Streaming.Scale(gammas, summary.UpperFactor, columns.Uppers);
        for (int point = 0; point < gammas.Length && !allPositive; point++)
        {
            if (!(gammas[point] <= 0)) continue;
            columns.Errors[point] = Math.Abs(columns.Errors[point]);
            (columns.Lowers[point], columns.Uppers[point]) = summary.Interval(gammas[point]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Series(int series, int count) => _sums.Sums.AsSpan(series * _sums.Capacity, count);

    /// <summary>A batch's part of one estimator's columns.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref struct Columns(EstimateTable table, EstimatorSlots slots, int firstRow, int count)
    {
        public readonly Span<double> Gammas = table.ValueBuffers[slots.Gamma.Value].Span.Slice(firstRow, count);
        public readonly Span<double> Errors = table.ValueBuffers[slots.StandardError].Span.Slice(firstRow, count);
        public readonly Span<double> Lowers = table.ValueBuffers[slots.Gamma.Lower].Span.Slice(firstRow, count);
        public readonly Span<double> Uppers = table.ValueBuffers[slots.Gamma.Upper].Span.Slice(firstRow, count);
        public readonly Span<PointStatus> Status = table.StatusBuffer.Span.Slice(firstRow, count);
    }
}
