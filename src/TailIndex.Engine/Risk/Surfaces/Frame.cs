using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>
/// A way to make rows at different places alike, so that wide windows can pool them: height = level(x) + spread(x)·z.
/// In terms of the response, a level alone divides by a local threshold, and a spread evens out the tail index too.
/// </summary>
/// <param name="Level">Null for 0.</param>
/// <param name="Offset">Added to the level.</param>
/// <param name="LogSpread">Null for a spread of 1.</param>
internal sealed record Frame(Surface? Level, double Offset, Surface? LogSpread)
{
    /// <summary>Surfaces only prepare the rows for the windows, which see them all; more would add little.</summary>
    private const int AmpleRows = 1 << 16, LeastShare = 16;

    /// <summary>The responses as they are.</summary>
    public static Frame Plain { get; } = new(null, 0, null);

    /// <summary>A level that about the given share of the rows exceeds.</summary>
    public static Frame OfLevel(RiskRows sample, RowSet all, double share, CancellationToken cancellation)
    {
        RowSet rows = all.Thin(Math.Max((int)Math.Min(AmpleRows / sample.Room, all.Count), all.Count / LeastShare));
        Surface level = Surface.Fit(sample, rows, new LevelLoss(rows.Heights, share), cancellation);
        return new(level, LevelLoss.Top(rows.Heights, level.WholeAt(rows.Places), share).Threshold, null);
    }

    /// <summary>Adds the spread of the excesses over this level, relative to that of a typical one.</summary>
    /// <param name="sample">The axes.</param>
    /// <param name="all">The rows.</param>
    /// <param name="censored">By row, or empty.</param>
    /// <param name="cancellation">Checked between terms.</param>
    public Frame WithSpread(RiskRows sample, RowSet all, bool[] censored, CancellationToken cancellation)
    {
        double[] excesses = Standardise(all);
        int[] above = [.. Enumerable.Range(0, all.Count).Where(row => excesses[row] > 1e-12)];
        if (above.Length == 0) return this;
        int stride = 1 + above.Length / Math.Max(AmpleRows, all.Count / LeastShare);
        above = [.. above.Where((_, i) => i % stride == stride / 2)];
        var loss = new SpreadLoss(excesses.Pick(above), censored.Length > 0 ? censored.Pick(above) : []);
        return this with { LogSpread = Surface.Fit(sample, all.Pick(above), loss, cancellation) };
    }

    /// <summary>z by row, in the replicate that leaves nothing out.</summary>
    public double[] Standardise(RowSet rows)
    {
        double[] z = Level?.WholeAt(rows.Places) ?? new double[rows.Count];
        double[]? logSpread = LogSpread?.WholeAt(rows.Places);
        for (int row = 0; row < z.Length; row++)
            z[row] = (rows.Heights[row] - z[row] - Offset) * (logSpread is null ? 1 : Math.Exp(-logSpread[row]));
        return z;
    }

    public FrameValues At(double[][] places)
    {
        double[]? spreads = LogSpread?.At(places);
        foreach (ref double spread in spreads.AsSpan()) spread = Math.Exp(spread);
        return new(Level?.At(places), Offset, spreads);
    }
}

/// <summary>A <see cref="Frame"/> by row, then replicate. What the frame lacks takes no memory.</summary>
internal readonly struct FrameValues(double[]? levels, double offset, double[]? spreads)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Level, double Spread) At(int i) => ((levels?[i] ?? 0) + offset, spreads?[i] ?? 1);
}
