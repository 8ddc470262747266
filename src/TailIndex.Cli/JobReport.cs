namespace TailIndex.Cli;

/// <summary>Puts the engine's choices and findings into the words of the command, on standard error.</summary>
internal static class JobReport
{
    /// <summary>Says what was chosen, in flags that can be pasted back.</summary>
    public static void TellChoices(this Terminal terminal, EstimateJob job)
    {
        EstimateOptions options = job.Options;
        List<string> flags = [];
        if (job.Chosen.HasFlag(Choices.Bandwidth)) flags.Add(BandwidthFlag(options));
        if (job.Chosen.HasFlag(Choices.K)) flags.Add(KFlag(options));
        if (job.Chosen.HasFlag(Choices.Widening)) flags.Add(WidenFlag(options));
        if (job.Chosen.HasFlag(Choices.Points)) flags.Add(GridFlag((Grid)job.Points));
        if (flags.Count > 0) terminal.Tell($"Chose {string.Join(' ', flags)}");
        if (job.Chosen.HasFlag(Choices.Rho))
        {
            terminal.Tell($"Chose --rho {options.Rho}");
            if (!options.Estimators.Any(estimator => estimator.UsesRho)) terminal.Tell("Only hz and opt use rho.");
        }
        if (job.Chosen.HasFlag(Choices.Bandwidth) && job.Selection!.BandwidthEdges.Contains(Edge.Largest))
            terminal.Tell("h spans the data on an axis, at the edge of the search: narrower windows gain nothing.");
        if (job.Selection is not null && options.Measures.Count > 0)
            terminal.Tell("Hint: 'tailindex risk' blends many windows, and gives better risk measures than any one.");
    }

    /// <summary>A line for each finding, with the flag that deals with it.</summary>
    public static void Warn(this Terminal terminal, IEnumerable<Finding> findings)
    {
        foreach (Finding finding in findings)
        {
            string remedy = finding switch
            {
                { FillValue: double value } => $" To drop it, add --missing {Wording.Number(value)}",
                { Code: "capped" } => " See --cap.",
                { Code: "wrong_tail" } => " See --tail.",
                _ => "",
            };
            terminal.Tell($"Warning: {finding}{remedy}");
        }
    }

    public static string BandwidthFlag(EstimateOptions options) => $"--h {string.Join(',', options.Bandwidth)}";

    public static string KFlag(EstimateOptions options) =>
        options.K is int k ? $"--k {k}" : $"--k-fraction {options.KFraction}";

    public static string WidenFlag(EstimateOptions options) => $"--widen {options.Widening}";

    public static string GridFlag(Grid grid) =>
        $"--grid={string.Join(',', grid.Axes.Select(axis => $"{axis.From}:{axis.To}:{axis.Count}"))}";
}
