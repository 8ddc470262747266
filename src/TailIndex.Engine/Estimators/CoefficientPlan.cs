using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// One thread's coefficients for a backend. Summation by parts turns Σ w(i)·C(i) into Σ a(i)·log(Z(i)/Z(k+1)) with
/// a(i) = i·w(i) − (i−1)·w(i−1): one dot product with the sorted logarithms.
/// </summary>
internal abstract class CoefficientPlan(int series)
{
    public CoefficientTable Table { get; } = new(series);

    /// <summary>Has <paramref name="windows"/> form the sums of all its wanted points.</summary>
    public abstract void Sum(WindowBatch windows, WindowSums sums, WorkMonitor monitor);

    /// <summary>The series that gives an estimator with the plain sum in series 0; or −1 if its own is γ.</summary>
    public abstract int BasisSeries(int estimator);

    /// <summary>Replaces w(1), …, w(k) by a(1), …, a(k), over <paramref name="total"/>.</summary>
    protected static void SumByParts(Span<double> weights, double total)
    {
        for (int i = weights.Length; i > 1; i--)
            weights[i - 1] = (weights[i - 1] + (i - 1) * (weights[i - 1] - weights[i - 2])) / total;
        weights[0] /= total;
    }
}

/// <summary>For the paper's estimators with a k that varies: the same rows serve every k.</summary>
internal sealed class SharedRowsPlan : CoefficientPlan
{
    private readonly Weighting[] _weightings;
    private readonly int[] _series;

    public SharedRowsPlan(Weighting[] weightings)
        : base(1 + weightings.Count(HasBasis))
    {
        _weightings = weightings;
        int next = 0;
        _series = Array.ConvertAll(weightings, weighting => HasBasis(weighting) ? ++next : 0);
    }

    public override int BasisSeries(int estimator) => _series[estimator];

    public override void Sum(WindowBatch windows, WindowSums sums, WorkMonitor monitor)
    {
        if (windows.LargestK > Table.SharedStride) Lengthen(windows.LargestK);
        windows.Sum(windows.Wanted, Table, sums, monitor);
    }

    private static bool HasBasis(Weighting weighting) => weighting.Estimator != Estimator.Hill;

    private void Lengthen(int k)
    {
        int stride = Table.SharedStride = CoefficientTable.Padded(Scratch.Grown(Table.SharedStride, k));
        Table.Values = new double[checked(stride * Table.Series)];
        Table.Version++;
        Table.Values.AsSpan(0, stride).Fill(1);
        for (int estimator = 0; estimator < _weightings.Length; estimator++)
        {
            if (_series[estimator] == 0) continue;
            Span<double> row = Table.Values.AsSpan(_series[estimator] * stride, stride);
            for (int i = 0; i < stride; i++) row[i] = _weightings[estimator].Basis(i + 1);
            SumByParts(row, 1);
        }
    }
}

/// <summary>For a fixed k, or the user's weights: a row per estimator for each k met, whose sum is γ.</summary>
internal sealed class RowsPerKPlan(Weighting[] weightings) : CoefficientPlan(weightings.Length)
{
    /// <summary>In doubles. A batch with more distinct k than fit takes several passes.</summary>
    private const int Budget = 1 << 22;

    private int[] _offsets = [], _pass = [], _left = [];
    private int _used;

    public override int BasisSeries(int estimator) => -1;

    public override void Sum(WindowBatch windows, WindowSums sums, WorkMonitor monitor)
    {
        if (windows.LargestK >= _offsets.Length)
        {
            Table.OffsetByK = _offsets = new int[Scratch.Grown(_offsets.Length, windows.LargestK + 1)];
            Forget();
        }
        if (!windows.KVaries && TryAdd(windows.LargestK))
        {
            windows.Sum(windows.Wanted, Table, sums, monitor);
            return;
        }

        Span<int> pass = Scratch.Take(ref _pass, windows.Count), left = Scratch.Take(ref _left, windows.Count);
        windows.Wanted.AsSpan(0, windows.Count).CopyTo(left);
        while (true)
        {
            for (int i = 0; i < left.Length; i++) (pass[i], left[i]) = TryAdd(left[i]) ? (left[i], 0) : (0, left[i]);
            windows.Sum(_pass, Table, sums, monitor);
            if (!left.ContainsAnyExcept(0)) return;
            Forget();
        }
    }

    private void Forget()
    {
        _offsets.AsSpan().Fill(-1);
        _used = 0;
    }

    private bool TryAdd(int k)
    {
        if (k == 0 || _offsets[k] >= 0) return true;
        int stride = CoefficientTable.Padded(k), end = checked(_used + stride * Table.Series);
        if (_used > 0 && end > Budget) return false;

        double[] values = Table.Values;
        if (end > values.Length) Array.Resize(ref values, Scratch.Grown(values.Length, end));
        Table.Values = values;
        Table.Version++;
        values.AsSpan(_used..end).Clear();
        for (int estimator = 0; estimator < weightings.Length; estimator++)
        {
            ref readonly WeightSummary summary = ref weightings[estimator].At(k);
            if (!summary.IsUsable) continue;
            Span<double> row = values.AsSpan(_used + estimator * stride, k);
            weightings[estimator].Fill(row);
            SumByParts(row, summary.Total);
        }
        (_offsets[k], _used) = (_used, end);
        return true;
    }
}
