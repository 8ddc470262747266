using System.Globalization;

namespace TailIndex;

/// <summary>
/// How often rows exceeded a quantile that was fitted without them. A response equal to its quantile counts as far as
/// is needed, and rows whose quantile lies beyond a cap are left out.
/// </summary>
public sealed record HeldOutCount
{
    internal HeldOutCount(double p, (int Observed, double Expected) all, string region, (int, double) inRegion) =>
        (P, (Observed, Expected), Region, (RegionObserved, RegionExpected)) = (p, all, region, inRegion);

    /// <summary>The quantile's chance of exceedance.</summary>
    public double P { get; }

    /// <summary>
    /// The number of exceedances. More than <see cref="Expected"/> means that the quantiles fall short.
    /// </summary>
    public int Observed { get; }

    /// <summary>p times the number of rows.</summary>
    public double Expected { get; }

    /// <summary>
    /// The quarter of one covariate where the count is furthest out, such as <c>'day' from 1 to 92</c>.
    /// </summary>
    public string Region { get; }

    /// <summary>The exceedances in <see cref="Region"/>.</summary>
    public int RegionObserved { get; }

    /// <summary>p times the number of rows in <see cref="Region"/>.</summary>
    public double RegionExpected { get; }

    /// <summary>The variance of such a count over that for independent rows.</summary>
    internal double RunEffect { get; init; } = 1;

    /// <summary>All of it, on one line.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture,
        $"p = {P:G3}: {Observed} exceedances, {Expected:0.#} expected; " +
        $"worst with {Region}: {RegionObserved}, {RegionExpected:0.#} expected");
}
