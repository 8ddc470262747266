namespace TailIndex;

/// <summary>A pair (h, k) and its score.</summary>
public sealed record Candidate
{
    private readonly ValueList<double> _bandwidth = new([]);

    internal Candidate()
    {
    }

    /// <summary>h, with one value per covariate; a single value, in km, for the haversine metric.</summary>
    public IReadOnlyList<double> Bandwidth { get => _bandwidth.Items; internal init => _bandwidth = new(value); }

    /// <summary>k, unless it is a fraction of m.</summary>
    public int? K { get; internal init; }

    /// <summary>k as a fraction of m, unless it is fixed.</summary>
    public double? KFraction { get; internal init; }

    /// <summary>
    /// Lower is better. NaN if the rule bars the pair for leaving too many points without an estimate.
    /// </summary>
    public double Score { get; internal init; }

    /// <summary>How many of the scored points have no estimate.</summary>
    public long Missing { get; internal init; }

    /// <summary>k or its fraction, to compare with those of the same selection.</summary>
    internal double KOrFraction => K ?? KFraction.GetValueOrDefault();
}

/// <summary>Where a chosen value lies among its candidates.</summary>
public enum Edge
{
    /// <summary>Between others, or the only one.</summary>
    None = 0,

    /// <summary>The smallest: a smaller one might be better still.</summary>
    Smallest = 1,

    /// <summary>The largest: a larger one might be better still.</summary>
    Largest = 2,
}
