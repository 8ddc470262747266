using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// One thread's coefficients for a backend. Summation by parts turns Σ w(i)·C(i) into Σ a(i)·log(Z(i)/Z(k+1)) with
/// a(i) = i·w(i) − (i−1)·w(i−1): one dot product with the sorted logarithms.
/// </summary>
/// <remarks>Hill's a(i) are all 1. Where that plain sum is needed it is series 0, and the others follow it.</remarks>
internal abstract class CoefficientPlan
{
    private readonly int[] _series;

    protected CoefficientPlan(Weighting[] weightings, bool withPlainSum)
    {
        int next = withPlainSum ? 1 : 0;
        _series = Array.ConvertAll(weightings, weighting => weighting.IsPlain ? 0 : next++);
        (Weightings, Table) = (weightings, new(next) { StartsWithOnes = withPlainSum });
    }

    public CoefficientTable Table { get; }

    protected Weighting[] Weightings { get; }

    /// <summary>Has <paramref name="windows"/> form the sums of all its wanted points.</summary>
    public abstract void Sum(WindowBatch windows, WindowSums sums, WorkMonitor monitor);

    public int SeriesOf(int estimator) => _series[estimator];

    /// <summary>Whether an estimator's series is γ. If not, it is a basis, which gives γ with the plain sum.</summary>
    public abstract bool SumsToGamma(int estimator);

    /// <summary>Replaces w(1), …, w(k) by a(1), …, a(k), over <paramref name="total"/>.</summary>
    protected static void SumByParts(Span<double> weights, double total)
    {
        for (int i = weights.Length; i > 1; i--)
            weights[i - 1] = (weights[i - 1] + (i - 1) * (weights[i - 1] - weights[i - 2])) / total;
        weights[0] /= total;
    }
}

/// <summary>For Hill's estimator, or the paper's with a k that varies: the same rows serve every k.</summary>
internal sealed class SharedRowsPlan(Weighting[] weightings) : CoefficientPlan(weightings, withPlainSum: true)
{
    public override bool SumsToGamma(int estimator) => false;

    public override void Sum(WindowBatch windows, WindowSums sums, WorkMonitor monitor)
    {
        if (windows.LargestK > Table.SharedStride) Lengthen(windows.LargestK);
        windows.Sum(windows.Wanted, Table, sums, monitor);
    }

    private void Lengthen(int k)
    {
        int stride = Table.SharedStride = CoefficientTable.Padded(Scratch.Grown(Table.SharedStride, k));
        Table.Values = new double[checked(stride * Table.Series)];
        Table.Version++;
        Table.Values.AsSpan(0, stride).Fill(1);
        for (int estimator = 0; estimator < Weightings.Length; estimator++)
        {
            if (Weightings[estimator].IsPlain) continue;
            Span<double> row = Table.Values.AsSpan(SeriesOf(estimator) * stride, stride);
            for (int i = 0; i < stride; i++) row[i] = Weightings[estimator].Basis(i + 1);
            SumByParts(row, 1);
        }
    }
}

/// <summary>For a fixed k, or the user's weights: a row per estimator for each k met.</summary>
internal sealed class RowsPerKPlan(Weighting[] weightings)
    : CoefficientPlan(weightings, withPlainSum: Array.Exists(weightings, weighting => weighting.IsPlain))
{
    /// <summary>In doubles. A batch with more distinct k than fit takes several passes.</summary>
    private const int Budget = 1 << 22;

    private int[] _offsets = [], _pass = [], _left = [];
    private int _used;

    public override bool SumsToGamma(int estimator) => !Weightings[estimator].IsPlain;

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
        if (Table.StartsWithOnes) values.AsSpan(_used, k).Fill(1);
        for (int estimator = 0; estimator < Weightings.Length; estimator++)
        {
            ref readonly WeightSummary summary = ref Weightings[estimator].At(k);
            if (!summary.IsUsable || Weightings[estimator].IsPlain) continue;
            Span<double> row = values.AsSpan(_used + SeriesOf(estimator) * stride, k);
            Weightings[estimator].Fill(row);
            SumByParts(row, summary.Total);
        }
        (_offsets[k], _used) = (_used, end);
        return true;
    }
}
