namespace TailIndex;

/// <summary>Σc², Σc³ and Σc⁴ of weights c that sum to 1.</summary>
internal readonly record struct PowerSums(double Squares, double Cubes, double Fourths)
{
    public static PowerSums Of(ReadOnlySpan<double> weights)
    {
        double squares = 0, cubes = 0, fourths = 0;
        foreach (double c in weights)
            (squares, cubes, fourths) = (squares + c * c, cubes + c * c * c, fourths + c * c * c * c);
        return new(squares, cubes, fourths);
    }
}

/// <summary>A mean, and the sums of the powers of the deviations from it, updated without cancellation.</summary>
internal readonly record struct RunningMoments(double Mean, double M2, double M3, double M4)
{
    /// <summary>Adds the n-th value, by Welford's recurrence as Terriberry extended it.</summary>
    public RunningMoments With(double value, double n)
    {
        double shift = (value - Mean) / n, added = shift * shift * n * (n - 1);
        return new(
            Mean + shift,
            M2 + added,
            M3 + added * shift * (n - 2) - 3 * shift * M2,
            M4 + added * shift * shift * (n * n - 3 * n + 3) + 6 * shift * shift * M2 - 4 * shift * M3);
    }

    /// <summary>The power sums of mean + slope·deviation over the n values.</summary>
    public PowerSums PowersOf(double mean, double slope, int n)
    {
        double m2 = slope * slope * M2, m3 = slope * slope * slope * M3, m4 = slope * slope * slope * slope * M4;
        return new(
            n * mean * mean + m2,
            n * mean * mean * mean + 3 * mean * m2 + m3,
            n * mean * mean * mean * mean + 6 * mean * mean * m2 + 4 * mean * m3 + m4);
    }
}
