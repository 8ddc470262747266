namespace TailIndex;

/// <summary>Which rows a <see cref="LiveSample"/> keeps. Give either limit, or both.</summary>
public sealed record LiveOptions
{
    /// <summary>Keeps only the last so many rows that were appended.</summary>
    public int? Keep { get; init; }

    /// <summary>
    /// Keeps only the rows whose time is later than the clock minus this age. Every row then needs a time, in any unit
    /// and order. The clock is the latest time given so far, with a row or to <see cref="LiveSample.AdvanceTo"/>.
    /// </summary>
    public double? MaxAge { get; init; }
}
