namespace TailIndex.Cli;

/// <summary>
/// Chooses the bandwidth, k or points that the flags leave out, and says so in flags that can be pasted back.
/// </summary>
internal static class Defaults
{
    /// <summary>Completes a job. Unless it <paramref name="needsK"/>, a k that is left out stays out.</summary>
    public static Job Complete(Data data, EstimateOptions options, Points? points, bool needsK, Terminal terminal)
    {
        bool lacksH = options is { Bandwidth: [], Neighbors: null };
        bool lacksK = needsK && options is { K: null, KFraction: null };
        List<string> chosen = [];
        if (points is null)
        {
            Grid grid = Selection.GridFor(data.Sample);
            chosen.Add($"--grid={string.Join(',', grid.Axes.Select(axis => $"{axis.From}:{axis.To}:{axis.Count}"))}");
            points = grid;
        }

        Selection? selection = null;
        if (lacksH || lacksK)
        {
            using ProgressBar bar = terminal.Progress("Tuning");
            selection = Selection.Run(data.Sample, options, points, progress: bar);
            options = lacksK ? selection.Options : options with { Bandwidth = selection.Best.Bandwidth };
            if (lacksK) chosen.Insert(0, KFlag(selection.Best));
            if (lacksH) chosen.Insert(0, BandwidthFlag(selection.Best));
        }

        if (chosen.Count > 0) terminal.Tell($"Chose {string.Join(' ', chosen)}");
        if (lacksH) WarnOfBandwidth(selection!, data, searched: true, terminal);
        if (lacksK) WarnOfK(selection!, searched: true, terminal);
        return new Job(data, options, points) { BandwidthWasChosen = lacksH, KWasChosen = lacksK };
    }

    public static string BandwidthFlag(Candidate pair) => $"--h {string.Join(',', pair.Bandwidth)}";

    public static string KFlag(Candidate pair) => pair.K is int k ? $"--k {k}" : $"--k-fraction {pair.KFraction}";

    public static void WarnOfBandwidth(Selection selection, Data data, bool searched, Terminal terminal)
    {
        foreach ((int axis, Edge edge) in selection.BandwidthEdges.Index())
        {
            string name =
                selection.BandwidthEdges.Count > 1 ? $"h for {Wording.Quote(data.Covariates[axis].Name)}" : "h";
            Warn(name, edge, terminal, !searched ? null
                : edge == Edge.Largest ? "It spans the data: narrower windows do not improve the tail index."
                : "The search went no lower.");
        }
    }

    public static void WarnOfK(Selection selection, bool searched, Terminal terminal) =>
        Warn("k", selection.KEdge, terminal, !searched ? null
            : selection.KEdge == Edge.Largest ? "The rule finds no tail bias that outweighs using more of each window."
            : "The tail may not be heavy, or the sample may be too small.");

    /// <summary>The user's own candidates can be extended. The edge of a search has a meaning instead.</summary>
    private static void Warn(string name, Edge edge, Terminal terminal, string? meaning)
    {
        if (edge == Edge.None) return;
        (string extreme, string further) = edge == Edge.Largest ? ("largest", "larger") : ("smallest", "smaller");
        terminal.Tell($"Warning: the best {name} is at the edge of the candidates (the {extreme}). " +
            (meaning ?? $"Try {further} ones too."));
    }
}
