using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Picks where to cut a cell: near the median of its widest axis, judged from a pseudo-random draw so that no order of
/// the input is a bad one. Equal coordinates stay on one side, which keeps a station's rows together.
/// </summary>
internal sealed class SplitChooser
{
    private const int SmallDraw = 15;
    private const int LargeDraw = 255;

    private readonly double[][] _columns;
    private readonly double[] _unit;
    private readonly int[] _drawn = new int[LargeDraw];
    private readonly double[] _values = new double[LargeDraw];
    private ulong _state;

    /// <param name="columns">The builder's columns, which it keeps reordering.</param>
    public SplitChooser(double[][] columns)
    {
        // Axes come in different units, so widths are compared as shares of the whole sample's. Leaving out its outer
        // twentieths keeps a fill value such as 9.97e36 from making the rest of its axis look like a point.
        _columns = columns;
        _unit = new double[columns.Length];
        Draw(0, columns[0].Length, LargeDraw);
        for (int axis = 0; axis < columns.Length; axis++)
        {
            Span<double> values = Values(axis, LargeDraw);
            values.Sort();
            double inner = Width(values[LargeDraw / 20], values[^(LargeDraw / 20 + 1)]);
            (double low, double high) = inner > 0 ? (0, inner) : Extremes.Of(columns[axis]);
            _unit[axis] = Math.Max(Width(low, high), double.Epsilon);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsOnePlace(int from, int to)
    {
        foreach (double[] column in _columns)
        {
            if (FirstOther(column, from, to) < to) return false;
        }
        return true;
    }

    /// <summary>Finds a cut with observations both at or below the pivot and above it, unless there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryChoose(int from, int to, out int axis, out double pivot)
    {
        int draws = Math.Clamp((to - from) / 32, SmallDraw, LargeDraw) | 1;
        Draw(from, to, draws);
        axis = -1;
        double widest = -1;
        for (int candidate = 0; candidate < _columns.Length; candidate++)
        {
            (double low, double high) = Extremes.Of(Values(candidate, draws));
            double width = Width(low, high) / _unit[candidate];
            if (low < high && width > widest) (axis, widest) = (candidate, width);
        }
        if (axis >= 0)
        {
            pivot = NearMedian(Values(axis, draws));
            return true;
        }

        // The draw met one place only; a few observations may still lie elsewhere.
        for (axis = 0; axis < _columns.Length; axis++)
        {
            int other = FirstOther(_columns[axis], from, to);
            if (other == to) continue;
            pivot = Math.Min(_columns[axis][from], _columns[axis][other]);
            return true;
        }
        pivot = 0;
        return false;
    }

    /// <summary>The value just before the change of value that lies nearest the middle.</summary>
    private static double NearMedian(Span<double> values)
    {
        values.Sort();
        int middle = values.Length / 2;
        for (int step = 0; ; step++)
        {
            if (values[middle + step] < values[middle + step + 1]) return values[middle + step];
            if (values[middle - step - 1] < values[middle - step]) return values[middle - step - 1];
        }
    }

    /// <summary>Half the distance, which cannot overflow.</summary>
    private static double Width(double low, double high) => high / 2 - low / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FirstOther(double[] column, int from, int to)
    {
        int i = from + 1;
        while (i < to && column[i] == column[from]) i++;
        return i;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(int from, int to, int draws)
    {
        for (int i = 0; i < draws; i++)
        {
            _state = _state * 6364136223846793005 + 1442695040888963407;
            _drawn[i] = from + (int)((_state >> 32) * (uint)(to - from) >> 32);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<double> Values(int axis, int draws)
    {
        double[] column = _columns[axis];
        for (int i = 0; i < draws; i++) _values[i] = column[_drawn[i]];
        return _values.AsSpan(0, draws);
    }
}
