using System.Globalization;

namespace TailIndex;

/// <summary>
/// A quantity beyond a window's threshold, extrapolated from each estimator. It adds three columns for each: the value,
/// such as <c>hill_q_0.001</c>, and its interval, in <c>hill_q_0.001_lo</c> and <c>hill_q_0.001_hi</c>.
/// </summary>
/// <remarks>
/// Responses have the user's sign, for the lower tail too. A value is NaN unless it lies beyond the threshold, which is
/// where p &lt; k/m, and NaN where a weighted estimator gives γ ≤ 0. <see cref="Estimator.Moment"/> extrapolates a
/// generalised Pareto tail, which serves any γ. A label stands for the number in column names; by default it is the
/// shortest text that gives the number back. A risk model takes the same measures, has no threshold to stay beyond,
/// and names its columns without an estimator.
/// </remarks>
public sealed class RiskMeasure : IEquatable<RiskMeasure>
{
    private readonly string _suffix;

    private RiskMeasure(RiskKind kind, double argument, string code, double shown, string? label)
    {
        if (label is not null && string.IsNullOrWhiteSpace(label)) throw Guard.Invalid($"A label must not be blank.");
        (Kind, Argument) = (kind, argument);
        _suffix = $"{code}_{label ?? shown.ToString(CultureInfo.InvariantCulture)}";
    }

    internal RiskKind Kind { get; }

    /// <summary>The level for an exceedance probability or a return period, and otherwise p.</summary>
    internal double Argument { get; }

    /// <summary>The observations in a year, for a measure that is stated in years.</summary>
    internal double? PerYear { get; private init; }

    /// <summary>Whether it tells how rare a given level is, rather than which level has a given chance.</summary>
    internal bool IsOfLevel => Kind is RiskKind.Exceedance or RiskKind.ReturnPeriod;

    /// <summary><c>NAME_q_P</c>: the response exceeded with chance p. It is Weissman's threshold·(k/(m·p))^γ.</summary>
    /// <exception cref="ArgumentException">p is not strictly between 0 and 1.</exception>
    public static RiskMeasure Quantile(double p, string? label = null)
    {
        Guard.Share(p, "The tail probability p of a quantile");
        return new(RiskKind.Quantile, p, "q", p, label);
    }

    /// <summary><c>NAME_rl_YEARS</c>: the quantile that one observation in so many years exceeds, on average.</summary>
    /// <param name="years">The return period.</param>
    /// <param name="perYear">The observations in a year of one series, such as 365.25 for daily data.</param>
    /// <param name="label">Stands for <paramref name="years"/>.</param>
    /// <exception cref="ArgumentException">The period does not span more than one observation.</exception>
    public static RiskMeasure ReturnLevel(double years, double perYear, string? label = null)
    {
        CheckRate(perYear);
        if (!(years * perYear > 1 && double.IsFinite(years * perYear)))
        {
            throw Guard.Invalid(
                $"A return period must be finite and longer than one observation (1/{perYear} years), but is {years}.");
        }
        return new(RiskKind.Quantile, 1 / (years * perYear), "rl", years, label) { PerYear = perYear };
    }

    /// <summary><c>NAME_es_P</c>: the mean response beyond the quantile, quantile/(1 − γ); infinite if γ ≥ 1.</summary>
    /// <exception cref="ArgumentException">p is not strictly between 0 and 1.</exception>
    public static RiskMeasure Shortfall(double p, string? label = null)
    {
        Guard.Share(p, "The tail probability p of an expected shortfall");
        return new(RiskKind.Shortfall, p, "es", p, label);
    }

    /// <summary><c>NAME_p_LEVEL</c>: the chance of a response above the level; below it, for the lower tail.</summary>
    /// <exception cref="ArgumentException">The level is not finite.</exception>
    public static RiskMeasure Exceedance(double level, string? label = null)
    {
        if (!double.IsFinite(level)) throw Guard.Invalid($"The level to exceed must be finite, but is {level}.");
        return new(RiskKind.Exceedance, level, "p", level, label);
    }

    /// <summary>
    /// <c>rp_LEVEL</c>: the mean number of years between exceedances of a level. Only a risk model gives it.
    /// </summary>
    /// <param name="level">A response.</param>
    /// <param name="perYear">The observations in a year of one series, such as 365.25 for daily data.</param>
    /// <param name="label">Stands for <paramref name="level"/>.</param>
    /// <exception cref="ArgumentException">The level is not finite, or the rate not positive.</exception>
    public static RiskMeasure ReturnPeriod(double level, double perYear, string? label = null)
    {
        CheckRate(perYear);
        return new(RiskKind.ReturnPeriod, Exceedance(level).Argument, "rp", level, label) { PerYear = perYear };
    }

    /// <summary>Whether the other is the same quantity under the same name.</summary>
    public bool Equals(RiskMeasure? other) =>
        other is not null && (_suffix, Argument, PerYear) == (other._suffix, other.Argument, other.PerYear);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as RiskMeasure);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(_suffix, Argument, PerYear);

    /// <summary>What follows an estimator's name in the name of the value's column, such as <c>q_0.001</c>.</summary>
    public override string ToString() => _suffix;

    private static void CheckRate(double perYear)
    {
        if (!(perYear > 0 && double.IsFinite(perYear)))
            throw Guard.Invalid($"The number of observations per year must be positive, but is {perYear}.");
    }
}

internal enum RiskKind
{
    Quantile,
    Shortfall,
    Exceedance,
    ReturnPeriod,
}
