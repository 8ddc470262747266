namespace TailIndex.Cli;

internal sealed class CheckCommand : Subcommand
{
    private readonly JobFlags _job = new(JobKind.Check);
    private readonly Flag _ties = new("--ties", "WHAT",
        "spread (default) moves rounded responses at random within their rounding step; keep leaves them.");
    private readonly Flag _step =
        new("--rounding-step", "STEP", "What the responses were rounded to. Default: detected.");
    private readonly Flag _seed = new("--seed", "N", "Picks the spreading of ties. Default: 1.");
    private readonly OutputFlag _out = new(hasPoints: true);
    private readonly PlotFlag _plot = new("the histogram of chi2 under its density");
    private readonly Option<bool> _timings = Flag.Switch("--timings", "Print the seconds that each stage took.");

    public CheckCommand()
        : base("check", "Test in each window whether the largest responses look like a Pareto tail.")
    {
        _job.AddTo(this);
        Array.ForEach([_ties, _step, _seed], Add);
        _out.AddTo(this);
        _plot.AddTo(this);
        Add(_timings);
    }

    public override string Examples => """
        The result has a row for each point: the covariates, m, k, threshold, status, then chi2, df and p_value of the
        log-spacings against the exponential law, and trend and trend_p_value for a drift in their mean. Standard
        error gets the share of windows rejected at 1 minus --level. Far more than that: try a smaller k or h.

        Example:
          tailindex check flow.csv --y flow --x date:day --h 30 --k 100 --grid 53 --plot check.png
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        var ties = new CheckOptions
        {
            SpreadTies = _ties.Choice(flags, ("spread", true), ("keep", false)) ?? true,
            RoundingStep = _step.Number(flags, step => step > 0, "a positive number"),
        };
        if (_seed.Integer(flags, 0) is int seed) ties = ties with { Seed = (ulong)seed };
        using var results = new Results(flags, terminal, _out, _plot);
        _job.Run(flags, terminal, results, job => Check(job, ties, results, terminal));
        if (flags.GetValue(_timings)) terminal.Tell(results.Timings.ToString());
    }

    private static void Check(Job job, CheckOptions ties, Results results, Terminal terminal)
    {
        TailCheck check;
        using (results.Timings.Estimating()) check = new TailCheck(job.Data.Sample, job.Options, ties);
        if (check.Rounding is not null)
        {
            terminal.Tell($"{Wording.Quote(job.Data.Response.Name)} has ties from rounding to {check.Rounding}. " +
                $"The check spreads them at random within their step (--seed {ties.Seed}); --ties keep does not.");
        }

        var summary = new CheckSummary(job);
        var stream = new PointStream(job, check.Columns, (points, table, bar) => check.Run(points, table, bar));
        stream.Run("Checking", results, terminal, (_, table) => summary.Add(table));
        summary.Report(terminal);
        terminal.Warn(job.Engine.Findings, job.Data);
        if (results.Plot is not null) summary.Draw(results.Plot);
    }
}
