using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>Maps a covariate to a place from 0 to 1, where the widths of windows are measured.</summary>
/// <remarks>
/// A place is the mean of the value's rank and its stretch, both from 0 to 1, so windows widen where rows are sparse.
/// The stretch is the value itself or, for a long-tailed covariate, about its logarithm. A covariate with few values
/// has them evenly spaced, and a periodic one keeps its own spacing.
/// </remarks>
internal sealed class AxisScale
{
    /// <summary>Up to this many distinct values each get a knot of their own.</summary>
    private const int FewValues = 64;

    /// <summary>A normal sample of a million spans 7 interquartile ranges; a longer reach is a long tail.</summary>
    private const double LongReach = 4;

    private readonly double[] _values, _places;
    private readonly double _period, _centre, _unit, _first, _span;

    /// <param name="column">Finite, and wrapped if periodic.</param>
    /// <param name="period">+∞ if there is none.</param>
    public AxisScale(double[] column, double period)
    {
        double[] sorted = column.Pick(ResponseSort.Descending(column, sign: -1));
        double[] few = [.. Distinct(sorted).Take(FewValues + 1)];
        (_period, MostKnots) = (period, few.Length <= FewValues ? few.Length : int.MaxValue);
        if (IsPeriodic && few.Length > 1 && !FillsPeriod(few, period)) MostKnots = int.MaxValue;

        (_centre, _unit) = IsPeriodic ? default : LongTail(sorted);
        _first = Tame(sorted[0]);
        _span = Math.Max(Tame(sorted[^1]) - _first, double.Epsilon);
        _values = few.Length <= FewValues ? few : [.. Landmarks(sorted.Length).Select(i => sorted[i]).Distinct()];
        _places = few.Length <= FewValues
            ? [.. few.Select((_, i) => i / Math.Max(few.Length - 1.0, 1))]
            : MixedPlaces(sorted);
    }

    public bool IsPeriodic => double.IsFinite(_period);

    /// <summary>More knots than this would tell nothing new. It is 1 for a constant.</summary>
    public int MostKnots { get; }

    /// <summary>Values beyond the data take the place of the nearest end.</summary>
    public double Place(double value) => IsPeriodic ? Stretch(value) : Polyline.At(_values, _places, value);

    public double ValueAt(double place) =>
        IsPeriodic ? (_first + place * _period) % _period : Polyline.At(_places, _values, place);

    /// <summary>From 0 to 1 over the data, and further beyond them. Trends are straight on this scale.</summary>
    public double Stretch(double value)
    {
        if (!IsPeriodic) return (Tame(value) - _first) / _span;
        double turns = ((Math.Abs(value) <= _period ? value : value % _period) - _first) / _period;
        return turns - Math.Floor(turns);
    }

    private double Tame(double value) =>
        _unit > 0 ? Math.Asinh(Math.Clamp((value - _centre) / _unit, -double.MaxValue, double.MaxValue)) : value;

    private static IEnumerable<double> Distinct(double[] sorted)
    {
        for (int i = 0; i < sorted.Length; i = Polyline.CountBelow(sorted, Math.BitIncrement(sorted[i])))
            yield return sorted[i];
    }

    private static bool FillsPeriod(double[] values, double period) =>
        values.Index().All(v => Math.Abs((v.Item - values[0]) / period * values.Length - v.Index) < 0.01);

    /// <summary>The centre and unit of asinh((x − centre)/unit); a unit of 0 if the tails are short.</summary>
    private static (double Centre, double Unit) LongTail(double[] sorted)
    {
        double At(double share) => sorted[(int)(share * (sorted.Length - 1))];
        double median = At(0.5), bulk = At(0.75) - At(0.25);
        if (bulk == 0) bulk = At(0.99) - At(0.01);
        bool above = sorted[^1] - median > LongReach * bulk, below = median - sorted[0] > LongReach * bulk;
        if (!above && !below) return default;
        if (!above || median - sorted[0] > 2 * bulk) return (median, bulk);

        // Sizes and amounts: a logarithm from their natural zero, which turns linear among the smallest.
        double zero = sorted[0] >= 0 && sorted[0] < 2 * bulk ? 0 : sorted[0];
        return (zero, Math.Max(At(0.02) - zero, bulk / 100));
    }

    /// <summary>Even ranks, and ever closer ones towards both ends, where values lie far apart.</summary>
    private static IEnumerable<int> Landmarks(int n)
    {
        IEnumerable<int> even = Enumerable.Range(0, FewValues + 1).Select(i => (int)((n - 1L) * i / FewValues));
        int[] ends = [.. Enumerable.Range(0, 31).Select(power => 1 << power).TakeWhile(rank => rank < n / FewValues)];
        return even.Concat(ends).Concat(ends.Select(rank => n - 1 - rank)).Order();
    }

    private double[] MixedPlaces(double[] sorted)
    {
        double[] ranks = Array.ConvertAll(_values, value =>
            (double)Polyline.CountBelow(sorted, value) + Polyline.CountBelow(sorted, Math.BitIncrement(value)));
        return [.. _values.Select((value, i) => (Stretch(value) + (ranks[i] - ranks[0]) / (ranks[^1] - ranks[0])) / 2)];
    }
}
