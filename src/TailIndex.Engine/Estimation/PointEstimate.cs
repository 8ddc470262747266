namespace TailIndex;

/// <summary>
/// The first estimator at one point. An undefined count is −1, and an undefined number NaN. The default value is that
/// of an <see cref="PointStatus.InvalidPoint"/>, so one that was never assigned cannot pass for an estimate.
/// </summary>
public readonly record struct PointEstimate
{
    private readonly bool _isValid;

    /// <summary>Reads a table's first row, and copies as many of its numbers as there is room for.</summary>
    internal PointEstimate(EstimateTable table, ColumnSlots slots, Span<double> values = default)
    {
        Memory<double>[] columns = table.ValueBuffers;
        for (int column = 0; column < values.Length; column++) values[column] = columns[column].Span[0];
        if (table.StatusBuffer.Span[0] == PointStatus.InvalidPoint) return;
        (_isValid, Status, M, K) = (true, table.StatusBuffer.Span[0], table.MBuffer.Span[0], table.KBuffer.Span[0]);
        EstimatorSlots first = slots.Estimators[0];
        (Threshold, StandardError) = (columns[slots.Threshold].Span[0], columns[first.StandardError].Span[0]);
        Gamma = columns[first.Gamma.Value].Span[0];
        (Lower, Upper) = (columns[first.Gamma.Lower].Span[0], columns[first.Gamma.Upper].Span[0]);
    }

    /// <summary>Whether there is an estimate, and if not, why.</summary>
    public PointStatus Status => _isValid ? field : PointStatus.InvalidPoint;

    /// <summary>The number of observations in the window.</summary>
    public int M => _isValid ? field : WindowBatch.Undefined;

    /// <summary>The number of log-spacings used.</summary>
    public int K => _isValid ? field : WindowBatch.Undefined;

    /// <summary>The (k+1)-th largest response in the window; of −Y for the lower tail.</summary>
    public double Threshold => _isValid ? field : double.NaN;

    /// <summary>The extreme-value index γ, also written ξ. The Pareto exponent is 1/γ.</summary>
    public double Gamma => _isValid ? field : double.NaN;

    /// <summary>The standard error of <see cref="Gamma"/>.</summary>
    public double StandardError => _isValid ? field : double.NaN;

    /// <summary>The lower end of the confidence interval.</summary>
    public double Lower => _isValid ? field : double.NaN;

    /// <summary>The upper end of the confidence interval; +∞ where k is too small to bound γ.</summary>
    public double Upper => _isValid ? field : double.NaN;
}
