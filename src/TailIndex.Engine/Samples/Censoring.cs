using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Which responses are only known to reach their recorded value, as at a timeout or a policy limit.</summary>
internal sealed class Censoring
{
    private readonly double _cap;

    private Censoring(double cap) => (ByRank, _cap) = ([], cap);

    private Censoring(bool[] byRank, double[] responses)
    {
        ByRank = byRank;
        HasSeveralLimits = responses[byRank.AsSpan().LastIndexOf(true)] < responses[0];
    }

    /// <summary>Empty for a sample that has no fixed ranks.</summary>
    public bool[] ByRank { get; }

    /// <summary>
    /// Whether a censored response is less than the largest, and so may lie below a window's threshold.
    /// </summary>
    public bool HasSeveralLimits { get; }

    /// <summary>For a sample that has no fixed ranks. Null if it has no cap.</summary>
    public static Censoring? AtCap(SampleOptions options) => options.Cap is null ? null : new(CapOf(options));

    /// <summary>The cap on the ranking's scale, checked; +∞ if there is none.</summary>
    public static double CapOf(SampleOptions options) =>
        options.Cap is not double cap ? double.PositiveInfinity
        : !double.IsFinite(cap) ? throw Guard.Invalid($"The cap must be finite, but is {cap}.")
        : options.Tail == Tail.Lower ? -cap : cap;

    /// <summary>Whether the response of a rank is censored.</summary>
    public bool Covers(Ranking ranking, int rank) => ByRank.Length > 0 ? ByRank[rank] : ranking.Responses[rank] >= _cap;

    /// <summary>Null if no response is censored.</summary>
    public static Censoring? Of(Ranking ranking, SampleOptions options)
    {
        if (options is { Cap: null, Censored.IsEmpty: true }) return null;
        ReadOnlySpan<bool> byRow = options.Censored.Span;
        double cap = CapOf(options);
        bool[] byRank = new bool[ranking.Count];
        for (int rank = 0; rank < byRank.Length; rank++)
            byRank[rank] = ranking.Responses[rank] >= cap || (!byRow.IsEmpty && byRow[ranking.Rows[rank]]);
        return byRank.AsSpan().Contains(true) ? new(byRank, ranking.Responses) : null;
    }

    /// <summary>
    /// Checks the options, and brings responses beyond the cap back to it: by how much they pass is noise.
    /// </summary>
    public static ReadOnlySpan<double> Clamp(ReadOnlySpan<double> response, SampleOptions options)
    {
        if (options.Censored.Length is > 0 and int flags && flags != response.Length)
            throw Guard.Invalid($"There are {flags} flags for censoring, but the response has {response.Length} rows.");
        if (options.Cap is null) return response;
        double cap = CapOf(options);
        Guard.Finite(response, "the response");
        double[] clamped = new double[response.Length];
        for (int row = 0; row < clamped.Length; row++)
            clamped[row] = options.Tail == Tail.Lower ? Math.Max(response[row], -cap) : Math.Min(response[row], cap);
        return clamped;
    }
}
