using System.Runtime.CompilerServices;

namespace TailIndex.Accuracy;

/// <summary>Hill's error against a known γ, by brute force: the judge of a selection shares no code with it.</summary>
internal sealed class TrueErrors
{
    private readonly (double[] Point, double Gamma)[] _truth;

    // The rows, the largest response first.
    private readonly double[][] _covariates;
    private readonly double[] _logs, _periods;

    public TrueErrors(ReadOnlyMemory<double>[] x, double[] y, double[] periods, (double[] Point, double Gamma)[] truth)
    {
        int[] rows = [.. Enumerable.Range(0, y.Length).OrderByDescending(row => y[row])];
        _covariates = [.. x.Select(column => rows.Select(row => column.Span[row]).ToArray())];
        (_logs, _truth) = ([.. rows.Select(row => Math.Log(y[row]))], truth);
        _periods = [.. periods.Select(period => period > 0 ? period : double.PositiveInfinity)];
    }

    /// <summary>The mean squared error at each of some ascending fractions. No estimate counts as 0.</summary>
    public double[] At(double[] h, double[] fractions)
    {
        double[] errors = new double[fractions.Length], window = new double[_logs.Length];
        double[] distances = new double[_logs.Length];
        foreach ((double[] point, double gamma) in _truth)
        {
            int m = Collect(point, h, distances, window);
            double sum = 0;
            for (int i = 0, summed = 0; i < fractions.Length; i++)
            {
                int k = (int)(fractions[i] * m + 1e-9);
                while (summed < k) sum += window[summed++];
                double hill = k > 0 && double.IsFinite(window[k]) ? sum / k - window[k] : 0;
                errors[i] += Math.Pow(hill - gamma, 2) / _truth.Length;
            }
        }
        return errors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Collect(double[] point, double[] h, double[] distances, double[] window)
    {
        Array.Clear(distances);
        for (int axis = 0; axis < h.Length; axis++)
        {
            (double[] x, double t, double scale) = (_covariates[axis], point[axis], 1 / (h[axis] * h[axis]));
            for (int row = 0; row < x.Length; row++)
            {
                double gap = Math.Abs(x[row] - t);
                gap = double.MinNative(gap, _periods[axis] - gap);
                distances[row] += gap * gap * scale;
            }
        }
        int m = 0;
        for (int row = 0; row < distances.Length; row++)
        {
            window[m] = _logs[row];
            m += distances[row] <= 1 + 2e-9 ? 1 : 0;
        }
        return m;
    }
}
