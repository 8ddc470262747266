namespace TailIndex;

/// <summary>What a <see cref="RiskModel"/> should answer. It needs no bandwidth and no k.</summary>
public sealed record RiskOptions
{
    private readonly ValueList<RiskMeasure> _measures = new([]);
    private readonly ValueColumn<double> _time;

    /// <summary>
    /// At least one quantile, return level, shortfall, probability or return period; p may be up to 0.5.
    /// </summary>
    public IReadOnlyList<RiskMeasure> Measures { get => _measures.Items; init => _measures = new(value); }

    /// <summary>
    /// The time of each row of the sample, in any unit and order, and as coarse as a year. Give it for any series:
    /// whole blocks of time are then held out, so that runs of extremes neither flatter a fit nor narrow an interval.
    /// </summary>
    public ReadOnlyMemory<double> Time { get => _time.Values; init => _time = new(value); }

    /// <summary>
    /// A covariate, counting from 0, over which to average the chance of exceedance: over the day of the year, a return
    /// level is that of the whole year. Points then leave it out. With a <see cref="Time"/>, return levels and periods
    /// count a run of exceedances as one event.
    /// </summary>
    public int? Over { get; init; }

    /// <summary>The confidence level of the intervals.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>Decides which rows are held out together. The same seed gives the same bits.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>
    /// The most threads for the fit and for many points; by default one per processor. It changes no bit.
    /// </summary>
    public int? Threads { get; init; }
}
