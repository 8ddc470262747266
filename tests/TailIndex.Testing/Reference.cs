namespace TailIndex.Testing;

/// <summary>
/// The definitions, by brute force and sharing no code with the engine: test every row, sort the window, add up the
/// weighted spacings. Every fast path is compared with this.
/// </summary>
public static class Reference
{
    /// <summary>The distance of a row from a point, in units of h.</summary>
    public static double Distance(double[][] x, int row, SampleOptions options, double[] point, double[] h)
    {
        if (options.Metric == Metric.Haversine)
        {
            double north = Radians(x[0][row] - point[0]), east = Radians(x[1][row] - point[1]);
            double haversine = Math.Pow(Math.Sin(north / 2), 2)
                + Math.Cos(Radians(x[0][row])) * Math.Cos(Radians(point[0])) * Math.Pow(Math.Sin(east / 2), 2);
            return 2 * 6371.0088 * Math.Asin(Math.Sqrt(Math.Min(haversine, 1))) / h[0];
        }

        double total = 0;
        for (int axis = 0; axis < x.Length; axis++)
        {
            double gap = Math.Abs(x[axis][row] - point[axis]);
            double period = options.Periods.Count > 0 ? options.Periods[axis] : 0;
            if (period > 0) gap = Math.Min(gap % period, period - gap % period);
            gap /= h[h.Length == 1 ? 0 : axis];
            total = options.Metric switch
            {
                Metric.Euclidean => double.Hypot(total, gap),
                Metric.Chebyshev => Math.Max(total, gap),
                _ => total + gap,
            };
        }
        return total;
    }

    /// <summary>The rows in a point's window, the most extreme response first and ties in row order.</summary>
    public static int[] WindowRows(double[][] x, double[] y, SampleOptions options, double[] point, double[] h) =>
        [.. Enumerable.Range(0, y.Length)
            .Where(row => Distance(x, row, options, point, h) <= 1 + 1e-9)
            .OrderByDescending(row => options.Tail == Tail.Lower ? -y[row] : y[row])];

    /// <summary>Z(1) ≥ Z(2) ≥ … for a point's window.</summary>
    public static double[] Window(double[][] x, double[] y, SampleOptions options, double[] point, double[] h) =>
        [.. WindowRows(x, y, options, point, h).Select(row => options.Tail == Tail.Lower ? -y[row] : y[row])];

    public static bool IsInvalid(double[] point, Metric metric) =>
        !point.All(double.IsFinite) || (metric == Metric.Haversine && Math.Abs(point[0]) > 90);

    /// <summary>w(1), …, w(k) for one of the paper's estimators, or for <see cref="Bump"/>.</summary>
    public static double[] Weights(string estimator, int k, double rho)
    {
        double[] weights = new double[k];
        double harmonicTail = 0;
        for (int i = k; i >= 1; harmonicTail += 1.0 / i--)
        {
            double s = (double)i / k;
            weights[i - 1] = estimator switch
            {
                "hill" => 1,
                "zipf" => harmonicTail,
                "hz" => 1 / rho - (1 - 1 / rho) * Math.Log(s),
                "opt" => (rho - 1) / (rho * rho) * (rho - 1 + (1 - 2 * rho) * Math.Pow(s, -rho)),
                "bump" => Bump(s),
                _ => throw new ArgumentException($"No reference for {estimator}."),
            };
        }
        return weights;
    }

    /// <summary>A weight function that stands for the user's own.</summary>
    public static double Bump(double s) => 0.1 + 6 * s * (1 - s);

    /// <summary>The status of a window at k, before the weights are looked at.</summary>
    public static PointStatus Status(double[] window, int k) =>
        k < 1 || k >= window.Length ? PointStatus.TooFewPoints
        : window[k] <= 0 ? PointStatus.NonpositiveThreshold
        : window[0] == window[k] ? PointStatus.TiedTail
        : PointStatus.Ok;

    /// <summary>γ and its standard error, or NaN where the weights nearly cancel.</summary>
    public static (double Gamma, double StandardError) Estimate(double[] window, double[] weights)
    {
        if (weights.Sum() <= 0.01 * weights.Sum(Math.Abs)) return (double.NaN, double.NaN);
        double gamma =
            weights.Select((w, i) => w * (i + 1) * Math.Log(window[i] / window[i + 1])).Sum() / weights.Sum();
        return (gamma, Math.Abs(gamma) * Math.Sqrt(weights.Sum(w => w * w)) / weights.Sum());
    }

    private static double Radians(double degrees) => degrees * Math.PI / 180;
}
