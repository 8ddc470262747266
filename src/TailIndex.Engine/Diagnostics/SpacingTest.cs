using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>
/// Two tests of what the paper's Theorem 1 says of a Pareto tail: that the rescaled log-spacings C(1) … C(k) are
/// independent and exponential with one mean.
/// </summary>
internal static class SpacingTest
{
    /// <summary>Below this, five bins expect fewer than three spacings each and the χ² law no longer holds.</summary>
    public const int LeastK = 15;

    private const int FewestBins = 5, MostBins = 10;

    /// <summary>
    /// For each number of bins, the inner edges that cut the standard exponential law into equal parts.
    /// </summary>
    private static readonly double[][] Edges = [.. Enumerable.Range(0, MostBins + 1).Select(
        bins => Enumerable.Range(0, bins).Skip(1).Select(j => -Math.Log(1 - (double)j / bins)).ToArray())];

    /// <summary>Five spacings to a bin. More than ten bins would only lose power against smooth departures.</summary>
    public static int Bins(int k) => Math.Clamp(k / 5, FewestBins, MostBins);

    /// <summary>One degree goes to the total and one to the estimated mean.</summary>
    public static int DegreesOfFreedom(int k) => Bins(k) - 2;

    /// <summary>The distance between the values that <see cref="ChiSquare"/> can take.</summary>
    public static double Resolution(int k) => 2.0 * Bins(k) / k;

    /// <summary>Writes C(1), C(2), … of a window; NaN from where the responses are not positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Spacings(Window window, Span<double> spacings)
    {
        double[] logs = window.Ranking.Logs;
        for (int i = 1; i <= spacings.Length; i++)
            spacings[i - 1] = i * (logs[window.Ranks[i - 1]] - logs[window.Ranks[i]]);
    }

    /// <summary>The density of the χ² law at x &gt; 0.</summary>
    public static double Density(double freedom, double x) =>
        Math.Exp(freedom / 2 * Math.Log(x / 2) - x / 2 - SpecialFunctions.LogGamma(freedom / 2)) / x;

    /// <summary>The χ² that is exceeded with chance 1 − <paramref name="level"/>.</summary>
    public static double Critical(double freedom, double level) =>
        2 * SpecialFunctions.GammaQuantile(freedom / 2, level);

    /// <summary>Pearson's distance between the spacings, divided by their mean, and the exponential law.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double ChiSquare(ReadOnlySpan<double> spacings)
    {
        int k = spacings.Length, bins = Bins(k);
        double scale = k / Sum(spacings);
        Span<int> counts = stackalloc int[bins];
        counts.Clear();
        foreach (double spacing in spacings)
        {
            int bin = 0;
            foreach (double edge in Edges[bins]) bin += spacing * scale >= edge ? 1 : 0;
            counts[bin]++;
        }
        double squares = 0;
        foreach (int count in counts) squares += (double)count * count;
        return (squares * bins - (double)k * k) / k;
    }

    /// <summary>
    /// The covariance of C(i) with i, as a standard normal score. χ² ignores the order of the spacings, so it hardly
    /// sees a mean that drifts with i, which is how a light or slowly settling tail shows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Trend(ReadOnlySpan<double> spacings)
    {
        double k = spacings.Length, moment = 0;
        for (int i = 0; i < spacings.Length; i++) moment += (i - (k - 1) / 2) * spacings[i];
        // The spacings' shares of their sum are uniform on the simplex, which gives the variance (k − 1)/12 exactly.
        return moment / Sum(spacings) / Math.Sqrt((k - 1) / 12);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values) sum += value;
        return sum;
    }
}
