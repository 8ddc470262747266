namespace TailIndex;

/// <summary>
/// Sums over a window's runs. For one run, n is its length, T its scores' total and S their squares'.
/// </summary>
/// <param name="Runs">Their number, at least 2.</param>
/// <param name="Robust">Σ T²: the variance of the sum of all scores, whatever the dependence within a run.</param>
/// <param name="Plain">Σ S: that variance for independent data.</param>
/// <param name="Noise">Σ (T² − S)²: the variance of the difference between the two.</param>
/// <param name="Cross">Σ n·T: the covariance of the number of exceedances with the sum of their scores.</param>
internal readonly record struct RunSums(int Runs, double Robust, double Plain, double Noise, double Cross)
{
    /// <summary>Fewer come only from one dominant run, which has raised the variance already.</summary>
    private const int LeastFreedom = 4;

    /// <summary>Robust/Plain, and at least 1.</summary>
    public double Inflation => Math.Max(Robust / Plain, 1);

    /// <summary>
    /// Robust²/Noise. That is half of Satterthwaite's figure, as a sample of long-tailed totals understates their
    /// fourth moment too.
    /// </summary>
    public int Freedom => (int)Math.Min(Noise > 0 ? Math.Max(Robust * Robust / Noise, LeastFreedom) : Runs, Runs - 1);

    /// <summary>
    /// Cross/(Inflation·√(count·Plain)), times √(1 − 1/Inflation). Only runs can make a correlation, so it fades with
    /// their effect; on independent data it is noise.
    /// </summary>
    public double Correlation(int count) =>
        Math.Clamp(Cross / (Inflation * Math.Sqrt(count * Plain)), 0, 1) * Math.Sqrt(1 - 1 / Inflation);
}
