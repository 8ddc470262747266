using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>
/// Holds the fitted windows whose risk measures are still to come, and has the models compute them a block at a time.
/// </summary>
internal sealed class MeasureBlock(EstimatePlan plan)
{
    private readonly int[] _rows = Bulk.NewBlock<int>();
    private readonly Threshold[] _thresholds = Bulk.NewBlock<Threshold>();
    private readonly double[] _logRatios = Bulk.NewBlock<double>();
    private readonly Bounded[] _results = Bulk.NewBlock<Bounded>();

    /// <summary>By estimator.</summary>
    public ITailModel[] Models { get; } = Array.ConvertAll(plan.Estimators, estimator => estimator.CreateModel());

    /// <summary>The number of windows, and so the slot of the next.</summary>
    public int Count { get; private set; }

    /// <summary>Takes in a window, which every model must then fit at its slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, in Threshold threshold) => (_rows[Count], _thresholds[Count++]) = (row, threshold);

    /// <summary>Writes the measures that are defined, and empties the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(EstimateTable table)
    {
        ReadOnlySpan<Threshold> thresholds = _thresholds.AsSpan(0, Count);
        for (int index = 0; index < plan.Measures.Length && Count > 0; index++)
        {
            RiskMeasure measure = plan.Measures[index];
            double level = plan.IsLowerTail ? -measure.Argument : measure.Argument;
            FindLogRatios(measure, level);
            for (int estimator = 0; estimator < Models.Length; estimator++)
            {
                ITailModel model = Models[estimator];
                if (measure.Kind == RiskKind.Exceedance) model.Exceedances(thresholds, _logRatios, _results);
                else model.Responses(thresholds, _logRatios, measure.Kind == RiskKind.Shortfall, _results);
                IntervalSlots slots = plan.Slots.Estimators[estimator].Measures[index];
                Write(table, slots, model, measure.Kind == RiskKind.Exceedance);
            }
        }
        Count = 0;
    }

    /// <summary>How far a measure lies beyond each threshold, on the log scale; NaN where it does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindLogRatios(RiskMeasure measure, double level)
    {
        for (int slot = 0; slot < Count; slot++)
        {
            (double far, double near) = measure.Kind == RiskKind.Exceedance
                ? (level, _thresholds[slot].Value)
                : (_thresholds[slot].Share, measure.Argument);
            _logRatios[slot] = far > near ? far / near : double.NaN;
        }
        Bulk.Log(_logRatios, Count);
    }

    /// <summary>Puts the results in the user's sign.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(EstimateTable table, IntervalSlots slots, ITailModel model, bool isChance)
    {
        Span<double> values = table.ValueBuffers[slots.Value].Span;
        Span<double> lowers = table.ValueBuffers[slots.Lower].Span, uppers = table.ValueBuffers[slots.Upper].Span;
        for (int slot = 0; slot < Count; slot++)
        {
            if (double.IsNaN(_logRatios[slot]) || !model.Extrapolates(slot)) continue;
            Bounded result = _results[slot];
            if (isChance) result = result with { Upper = Math.Min(result.Upper, 1) };
            else if (plan.IsLowerTail) result = result.Negated;
            int row = _rows[slot];
            values[row] = result.Value;
            if (!double.IsNaN(_thresholds[slot].Margin)) (lowers[row], uppers[row]) = (result.Lower, result.Upper);
        }
    }
}
