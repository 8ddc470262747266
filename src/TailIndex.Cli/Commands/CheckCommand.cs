using System.Diagnostics;

namespace TailIndex.Cli;

internal sealed class CheckCommand : Subcommand
{
    private readonly JobFlags _job = new(JobKind.Check);
    private readonly Flag _ties = new("--ties", "WHAT",
        "spread (default) moves rounded responses at random within their rounding step; keep leaves them.");
    private readonly Flag _step =
        new("--rounding-step", "STEP", "What the responses were rounded to. Default: detected.");
    private readonly Flag _seed = new("--seed", "N", "Picks the spreading of ties. Default: 1.");
    private readonly OutputFlag _out = new();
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
        using TableWriter writer = _out.Open(flags, terminal);
        using PlotFile? plot = _plot.Open(flags);
        Job job = _job.Load(flags, terminal);

        Stopwatch checking = Stopwatch.StartNew(), total = Stopwatch.StartNew();
        var check = new TailCheck(job.Data.Sample, job.Options, ties);
        checking.Stop();
        if (check.Rounding is not null)
        {
            terminal.Tell($"{Wording.Quote(job.Data.Response.Name)} has ties from rounding to {check.Rounding}. " +
                $"The check spreads them at random within their step (--seed {ties.Seed}); --ties keep does not.");
        }

        var slices = new PointSlices(job, check.Columns.Count);
        var table = new EstimateTable(check.Columns, slices.Capacity);
        var statuses = new StatusTally();
        var summary = new CheckSummary(job);
        using (ProgressBar bar = terminal.Progress("Checking"))
        {
            foreach ((Points points, IProgress<double>? progress) in slices.All(bar))
            {
                checking.Start();
                check.Run(points, table, terminal.IsInteractive ? progress : null);
                checking.Stop();
                writer.Write([.. slices.Coordinates(points), .. EstimateCommand.Columns(table, statuses)]);
                summary.Add(table);
            }
        }
        writer.Commit();
        statuses.Report(terminal);
        summary.Report(terminal);
        terminal.Warn(job.Engine.Findings);
        if (plot is not null) summary.Draw(plot);
        if (!flags.GetValue(_timings)) return;
        terminal.Tell($"read={job.Data.Reading.TotalSeconds:F4} index={job.Data.Indexing.TotalSeconds:F4} " +
            $"estimate={checking.Elapsed.TotalSeconds:F4} write={(total.Elapsed - checking.Elapsed).TotalSeconds:F4}");
    }
}
