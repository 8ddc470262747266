namespace TailIndex;

/// <summary>
/// For each distinct positive response, the interval of true values that would have been recorded as it.
/// </summary>
/// <remarks>
/// Each decade is judged alone, since gauges change their habits with size. Where the digits of the values explain
/// their ties, a cell is one step of the last digit. Elsewhere (converted units, multiples of 5, rounded logarithms,
/// records of mixed precision) a tied value's cell reaches halfway to its neighbours.
/// </remarks>
internal sealed class RoundingCells
{
    /// <summary>A neighbour that is this many times rarer is a stray of finer precision, and is looked past.</summary>
    private const int Rarer = 4;

    /// <summary>Enough strays to look past one more digit.</summary>
    private const int MostStrays = 12;

    private readonly double[] _values;
    private readonly int[] _counts;
    private readonly DecimalGrid _grid;
    private readonly bool _explained;
    private readonly HashSet<int> _irregularDecades = [];

    /// <summary>Studies distinct positive values in ascending order, given how often each occurs.</summary>
    public RoundingCells(double[] values, int[] counts)
    {
        (_values, _counts, _grid) = (values, counts, DecimalGrid.Of(values));
        for (int first = 0, end = 0; first < values.Length; first = end)
        {
            int decade = DecimalGrid.Decade(values[first]);
            double step = _grid.Step(decade);
            // On the true grid a value is about as likely to have company one step away as on its own spot.
            long tied = 0, accompanied = 0;
            for (; end < values.Length && DecimalGrid.Decade(values[end]) == decade; end++)
            {
                tied += counts[end] > 1 ? counts[end] : 0;
                long company = Math.Max(Company(end, -1, step), Company(end, 1, step));
                accompanied += Math.Min(counts[end], Rarer * company);
            }
            if (tied == 0) continue;
            if (step > 0 && accompanied >= 0.85 * tied - 2 * Math.Sqrt(tied)) _explained = true;
            else _irregularDecades.Add(decade);
        }
    }

    /// <summary>False if the only ties are piles with no peer near them, such as a constant or a cap.</summary>
    public bool AreRounded => _values.Length > 1 && (_explained || Enumerable.Range(0, _values.Length).Any(
        i => _counts[i] > 1 && (_counts[i] <= Rarer || (HalfGap(i, -1) ?? HalfGap(i, 1)) is not null)));

    /// <summary>What the values were rounded to, in words.</summary>
    public override string ToString() =>
        !_explained ? "uneven steps"
        : _irregularDecades.Count > 0 ? $"{_grid}, and partly to uneven steps"
        : $"{_grid}";

    /// <summary>How far the cell of the value at <paramref name="index"/> reaches on each side.</summary>
    public (double Below, double Above) Reach(int index)
    {
        double value = _values[index];
        int decade = DecimalGrid.Decade(value);
        // Below a power of ten, significant digits give a finer step than above it.
        double above = _grid.Step(decade) / 2, below = _grid.Step(DecimalGrid.Decade(value * (1 - 1e-12))) / 2;
        if (!_irregularDecades.Contains(decade)) return (below, above);
        if (_counts[index] <= Rarer)
        {
            double half = Math.Min(LocalStep(index), value) / 2;
            return (Math.Max(below, half), Math.Max(above, half));
        }

        double? down = HalfGap(index, -1), up = HalfGap(index, 1);
        // A pile with no peer near it, such as a cap on claims, is no rounding, and should fail the check.
        return (Math.Min(down ?? up ?? below, value / 2), Math.Min(up ?? down ?? above, value));
    }

    /// <summary>
    /// Among few ties the next value may be several steps away, so the step is taken to be the least gap, in
    /// proportion, between tied values near here; or between a lone one and its neighbours; or 0 if none is tied.
    /// </summary>
    private double LocalStep(int index)
    {
        double betweenTied = double.PositiveInfinity, besideTied = double.PositiveInfinity, lastTied = 0;
        for (int i = Math.Max(1, index - MostStrays); i < Math.Min(_values.Length, index + MostStrays); i++)
        {
            if (_counts[i - 1] + _counts[i] > 2) besideTied = Math.Min(besideTied, _values[i] / _values[i - 1]);
            if (_counts[i] > 1) (betweenTied, lastTied) = (Math.Min(betweenTied, _values[i] / lastTied), _values[i]);
        }
        double ratio = double.IsFinite(betweenTied) ? betweenTied : double.IsFinite(besideTied) ? besideTied : 1;
        return Math.Log(ratio) * _values[index];
    }

    private int Company(int index, int direction, double step)
    {
        int next = index + direction;
        return (uint)next < _values.Length && Math.Abs(_values[next] - _values[index]) < 1.5 * step ? _counts[next] : 0;
    }

    private double? HalfGap(int index, int direction)
    {
        for (int n = 1; n <= MostStrays; n++)
        {
            int next = index + n * direction;
            if ((uint)next >= _values.Length) break;
            if ((long)Rarer * _counts[next] >= _counts[index]) return Math.Abs(_values[next] - _values[index]) / 2;
        }
        return null;
    }
}
