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
        {
            terminal.TellOnce(
                "Hint: 'tailindex risk' blends many windows, and gives better risk measures than any one.");
        }
    }

    /// <summary>A line for each finding, with the flag that deals with it.</summary>
    public static void Warn(this Terminal terminal, IEnumerable<Finding> findings, Data data) => terminal.Warn(
        findings,
        [.. data.Requests, data.ResponseRequest],
        data.GroupOf?.Table.Columns ?? [.. data.Covariates, data.Response, .. data.Extra]);

    /// <summary>The same, given what the covariates and the response were typed as, and all columns in use.</summary>
    public static void Warn(
        this Terminal terminal, IEnumerable<Finding> findings, IReadOnlyList<string> names, IReadOnlyList<Column> all)
    {
        foreach (Finding finding in findings)
        {
            string remedy = finding switch
            {
                { FillValue: double value } when IsAmount(value) => finding.MayBeCap ? " See --cap." : "",
                { FillValue: double value } => MissingAdvice(names[finding.FillAxis ?? names.Count - 1], value, all),
                { Code: "capped" } => " See --cap.",
                { Code: "wrong_tail" } => " See --tail.",
                _ => "",
            };
            terminal.Tell($"Warning: {finding}{remedy}");
        }
    }

    /// <summary>
    /// Looks for fill values in a column that is no part of the sample, where the engine does not see them.
    /// </summary>
    public static void WarnOfCodes(this Terminal terminal, Column column, string request, Table table)
    {
        foreach ((double value, int count) in column.Kind == ColumnKind.Number ? FillCodes.AtEnds(column.Values) : [])
        {
            terminal.Tell($"Warning: {Wording.Quote(column.Name)} holds {Wording.Number(value)} in " +
                $"{Wording.Count(count, "row")}, which looks like a code for a missing value." +
                MissingAdvice(request, value, table.Columns));
        }
    }

    /// <summary>The settings of a job, named like their flags, for the attributes of a map.</summary>
    public static List<(string, object)> Settings(EstimateOptions options)
    {
        (string Name, object? Value)[] all =
        [
            ("h", options.Bandwidth.Count > 0 ? options.Bandwidth.ToArray() : null),
            ("neighbors", options.Neighbors),
            ("k", options.K),
            ("k_fraction", options.KFraction),
            ("rho", options.Estimators.Any(estimator => estimator.UsesRho) ? options.Rho : null),
            ("level", options.Level),
            ("widen", options.Widening > 1 ? options.Widening : null),
        ];
        return [.. all.Where(setting => setting.Value is not null).Select(setting => (setting.Name, setting.Value!))];
    }

    public static string BandwidthFlag(EstimateOptions options) => $"--h {string.Join(',', options.Bandwidth)}";

    public static string KFlag(EstimateOptions options) =>
        options.K is int k ? $"--k {k}" : $"--k-fraction {options.KFraction}";

    public static string WidenFlag(EstimateOptions options) => $"--widen {options.Widening}";

    public static string GridFlag(Grid grid) =>
        $"--grid={string.Join(',', grid.Axes.Select(axis => $"{axis.From}:{axis.To}:{axis.Count}"))}";

    /// <summary>Such as 1 or 2,500,000: more likely a reserve or a limit than a code, converted or not.</summary>
    private static bool IsAmount(double value) =>
        value is >= 1 and < 1e15 && (value < 10 || value % 10 == 0) && Wording.Number(value).TrimEnd('0').Length <= 2;

    /// <summary>A code in one column may be a true value in another.</summary>
    private static string MissingAdvice(string column, double code, IReadOnlyList<Column> all)
    {
        string scope = all.Count(each => each.Values.Contains(code)) != 1 ? $"{column}=" : "";
        return $" To drop it, add --missing {Wording.Argument(scope + Wording.Number(code))}";
    }
}
