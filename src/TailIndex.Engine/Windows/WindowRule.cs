namespace TailIndex;

/// <summary>The options that say how many of a window's responses are used and how the work is run, checked.</summary>
internal sealed class WindowRule
{
    /// <param name="options">What the user asks for.</param>
    /// <param name="censoring">That of the sample, if estimates are to allow for it.</param>
    public WindowRule(IWindowOptions options, Censoring? censoring = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(options.Backend);
        Bandwidth = options.Neighbors is not null && options.Bandwidth.Count == 0 ? [1] : [.. options.Bandwidth];
        Guard.Bandwidths(Bandwidth);
        if (options.K is not null && options.KFraction is not null)
            throw Guard.Invalid($"Give k or a fraction for k, not both.");
        if (options.K < 1) throw Guard.Invalid($"k must be at least 1, but is {options.K}.");
        if (options.KFraction is double fraction) Guard.Share(fraction, "The fraction for k");
        if (options.Threads < 1)
            throw Guard.Invalid($"The number of threads must be at least 1, but is {options.Threads}.");
        if (options.Neighbors < 2)
            throw Guard.Invalid($"The number of neighbors must be at least 2, but is {options.Neighbors}.");

        (K, KFraction, Neighbors, Backend) = (options.K, options.KFraction, options.Neighbors, options.Backend);
        CountsWindows = options.NeedsCount || KFraction is not null || censoring is { HasSeveralLimits: true };
        bool ranksToo = options.NeedsRanks || censoring is not null;
        Passes = 1 + (CountsWindows ? 1 : 0) + (Neighbors is null ? 0 : 1) + (ranksToo ? 1 : 0);
        Threads = Math.Min(options.Threads ?? Environment.ProcessorCount, Backend.MostWorkers);
    }

    /// <summary>Empty if the points must bring their own.</summary>
    public double[] Bandwidth { get; }

    public int? K { get; }

    public double? KFraction { get; }

    public int? Neighbors { get; }

    public bool CountsWindows { get; }

    public Backend Backend { get; }

    public int Threads { get; }

    /// <summary>How many passes an estimate makes over each point, for progress.</summary>
    public int Passes { get; }

    /// <summary>The slack keeps 0.29 · 100 from falling to 28.</summary>
    public static int KOf(double fraction, int m) => (int)(fraction * m + 1e-9);

    /// <summary>Refuses a sample that the bandwidths do not fit, or that has too few rows for the neighbours.</summary>
    public void CheckSample(Sample sample)
    {
        if (Bandwidth.Length > 0) sample.Space.CheckBandwidthCount(Bandwidth.Length);
        if (Neighbors > sample.Count)
            throw Guard.Invalid($"A window cannot hold {Neighbors} neighbors: the sample has {sample.Count} rows.");
    }

    /// <summary>Refuses a rule that cannot serve a point without its own h and k.</summary>
    public void CheckComplete(Space space)
    {
        if (Bandwidth.Length == 0) throw Guard.Invalid($"The options give neither a bandwidth h nor neighbors.");
        if (K is null && KFraction is null) throw Guard.Invalid($"The options give neither k nor a fraction for k.");
        space.CheckBandwidthCount(Bandwidth.Length);
    }

    /// <summary>Refuses points that do not fit a sample's space, or for which nothing gives h or k.</summary>
    /// <param name="space">The sample's space.</param>
    /// <param name="dimensions">The number of the points' coordinates.</param>
    /// <param name="list">The list that they belong to, if any.</param>
    public void CheckPoints(Space space, int dimensions, PointList? list)
    {
        Guard.Dimensions(dimensions, space.Dimensions);
        if (list is { Count: 0 }) return;
        if (list is { Bandwidth.Length: > 0 }) space.CheckBandwidthCount(list.Bandwidth.Length);
        else if (Bandwidth.Length == 0)
            throw Guard.Invalid($"No bandwidth h is given, in the options or with the points.");
        if (K is null && KFraction is null && list is not { K.IsEmpty: false })
            throw Guard.Invalid($"Neither k nor a fraction for k is given, in the options or with the points.");
    }
}
