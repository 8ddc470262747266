using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>One thread's way from a loaded batch of windows to rows of results.</summary>
internal sealed class BatchEstimator(EstimatePlan plan)
{
    private readonly bool _separable = Array.TrueForAll(plan.Summed, weighting => weighting.Separable is not null);
    private readonly bool _plain = Array.TrueForAll(plan.Summed, weighting => weighting.IsPlain);
    private SharedRowsPlan? _sharedRows;
    private RowsPerKPlan? _rowsPerK;
    private BatchInference? _inference;
    private WindowSums _sums = new(0, 0);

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

        windows.M.AsSpan(0, count).CopyTo(table.MBuffer.Span[firstRow..]);
        windows.K.AsSpan(0, count).CopyTo(table.KBuffer.Span[firstRow..]);
        _sums.Status.AsSpan(0, count).CopyTo(table.StatusBuffer.Span[firstRow..]);
        _sums.Threshold.AsSpan(0, count).CopyTo(table.ValueBuffers[plan.Slots.Threshold].Span[firstRow..]);
        for (int estimator = 0; estimator < plan.Summed.Length; estimator++)
            WriteEstimator(estimator, coefficients, wanted, table, firstRow);
        if (plan.Critical is not null)
            (_inference ??= new(plan)).Complete(windows, _sums.Variances, table, firstRow, monitor);
        if (plan.Slots.Radius is int radius)
            windows.Radius.AsSpan(0, count).CopyTo(table.ValueBuffers[radius].Span[firstRow..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteEstimator(
        int estimator, CoefficientPlan coefficients, ReadOnlySpan<int> k, EstimateTable table, int firstRow)
    {
        Weighting weighting = plan.Summed[estimator];
        EstimatorSlots slots = plan.Slots.Estimators[estimator];
        int count = k.Length;
        Span<double> gammas = table.ValueBuffers[slots.Gamma.Value].Span.Slice(firstRow, count);
        Span<double> errors = table.ValueBuffers[slots.StandardError].Span.Slice(firstRow, count);
        Span<double> lowers = table.ValueBuffers[slots.Gamma.Lower].Span.Slice(firstRow, count);
        Span<double> uppers = table.ValueBuffers[slots.Gamma.Upper].Span.Slice(firstRow, count);
        ReadOnlySpan<PointStatus> found = _sums.Status.AsSpan(0, count);
        bool sumsToGamma = coefficients.SumsToGamma(estimator);
        ReadOnlySpan<double> sums = _sums.Sums.AsSpan(coefficients.SeriesOf(estimator) * _sums.Capacity, count);
        ReadOnlySpan<double> plainSums = _sums.Sums.AsSpan(0, count);

        // On most of a map every window has the same weights and a positive estimate, and vectors serve.
        bool alike = count >= Vector<double>.Count && !k.ContainsAnyExcept(k[0])
            && !MemoryMarshal.AsBytes(found).ContainsAnyExcept((byte)PointStatus.Ok);
        WeightSummary summary = alike ? weighting.At(k[0]) : default;
        int point = 0;
        for (; summary.IsUsable && point + Vector<double>.Count <= count; point += Vector<double>.Count)
        {
            Vector<double> gamma = new(sums[point..]);
            if (!sumsToGamma)
                gamma = summary.PlainFactor * new Vector<double>(plainSums[point..]) + summary.BasisFactor * gamma;
            if (!Vector.GreaterThanAll(gamma, Vector<double>.Zero)) break;
            gamma.CopyTo(gammas[point..]);
            (gamma * summary.RelativeError).CopyTo(errors[point..]);
            (gamma * summary.LowerFactor).CopyTo(lowers[point..]);
            (gamma * summary.UpperFactor).CopyTo(uppers[point..]);
        }
        for (int summaryK = 0; point < count; point++)
        {
            if (found[point] == PointStatus.Ok)
            {
                if (k[point] != summaryK) summary = weighting.At(summaryK = k[point]);
                if (summary.IsUsable)
                {
                    double gamma = gammas[point] = sumsToGamma
                        ? sums[point]
                        : summary.PlainFactor * plainSums[point] + summary.BasisFactor * sums[point];
                    errors[point] = Math.Abs(gamma) * summary.RelativeError;
                    (lowers[point], uppers[point]) = summary.Interval(gamma);
                    continue;
                }
                table.StatusBuffer.Span[firstRow + point] = PointStatus.KTooSmall;
            }
            gammas[point] = errors[point] = lowers[point] = uppers[point] = double.NaN;
        }
    }
}
