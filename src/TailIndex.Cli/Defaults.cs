namespace TailIndex.Cli;

/// <summary>
/// Chooses the bandwidth, k or points that the flags leave out, and says so in flags that can be pasted back.
/// </summary>
internal static class Defaults
{
    public static Job Complete(Data data, EstimateOptions options, Points? points, Terminal terminal)
    {
        bool lacksH = options is { Bandwidth: [], Neighbors: null };
        bool lacksK = options is { K: null, KFraction: null };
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
            options = selection.Options;
            if (lacksK) chosen.Insert(0, KFlag(selection.Best));
            if (lacksH) chosen.Insert(0, BandwidthFlag(selection.Best));
        }

        if (chosen.Count > 0) terminal.Tell($"Chose {string.Join(' ', chosen)}");
        if (selection is not null) WarnOfEdges(selection, data, searchedH: lacksH, searchedK: lacksK, terminal);
        return new Job(data, options, points);
    }

    public static string BandwidthFlag(Candidate pair) => $"--h {string.Join(',', pair.Bandwidth)}";

    public static string KFlag(Candidate pair) => pair.K is int k ? $"--k {k}" : $"--k-fraction {pair.KFraction}";

    /// <summary>The user's own candidates can be extended. A search has already gone as far as makes sense.</summary>
    public static void WarnOfEdges(Selection selection, Data data, bool searchedH, bool searchedK, Terminal terminal)
    {
        foreach ((int axis, Edge edge) in selection.BandwidthEdges.Index())
        {
            string along =
                selection.BandwidthEdges.Count > 1 ? $" for {Wording.Quote(data.Covariates[axis].Name)}" : "";
            Warn($"h{along}", edge, (searchedH, edge) switch
            {
                (true, Edge.Largest) => "It spans the data: the rule finds no gain in narrower windows.",
                (true, _) => "The search went no lower.",
                _ => null,
            });
        }
        Warn("k", selection.KEdge, (searchedK, selection.KEdge) switch
        {
            (true, Edge.Largest) => "The rule finds no tail bias that outweighs using more of each window.",
            (true, _) => "The tail may not be heavy, or the sample may be too small.",
            _ => null,
        });

        void Warn(string what, Edge edge, string? meaning)
        {
            if (edge == Edge.None) return;
            (string extreme, string further) = edge == Edge.Largest ? ("largest", "larger") : ("smallest", "smaller");
            terminal.Tell($"Warning: the best {what} is at the edge of the candidates (the {extreme}). " +
                (meaning ?? $"Try {further} ones too."));
        }
    }
}
