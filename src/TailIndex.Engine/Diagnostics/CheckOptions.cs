namespace TailIndex;

/// <summary>How a <see cref="TailCheck"/> treats responses that rounding has made equal.</summary>
public sealed record CheckOptions
{
    /// <summary>
    /// Whether to spread rounded responses at random within their rounding step. If not, each tie gives a spacing of
    /// zero, and a few of those fail the check whatever the tail.
    /// </summary>
    public bool SpreadTies { get; init; } = true;

    /// <summary>The step that the responses were rounded to; by default it is read off the data.</summary>
    public double? RoundingStep { get; init; }

    /// <summary>Picks the spreading. The order of the rows and the number of threads do not.</summary>
    public ulong Seed { get; init; } = 1;
}
