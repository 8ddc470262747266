namespace TailIndex;

/// <summary>
/// What the windows need to know of a job's options. <see cref="WindowRule"/> checks and explains them.
/// </summary>
internal interface IWindowOptions
{
    IReadOnlyList<double> Bandwidth { get; }

    int? Neighbors { get; }

    int? K { get; }

    double? KFraction { get; }

    Backend Backend { get; }

    int? Threads { get; }

    /// <summary>Whether m is wanted, or a result depends on it.</summary>
    bool NeedsCount { get; }

    /// <summary>Whether a pass for each window's ranks follows the one for its sums.</summary>
    bool NeedsRanks { get; }
}
