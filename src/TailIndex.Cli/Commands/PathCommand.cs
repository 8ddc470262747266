using TailIndex.Plots;

namespace TailIndex.Cli;

internal sealed class PathCommand : Subcommand
{
    private readonly JobFlags _job = new(JobKind.Path);
    private readonly OutputFlag _out = new();
    private readonly PlotFlag _plot = new("each estimator against k, at one point");

    public PathCommand()
        : base("path", "Estimate at every k up to --k, at a point, and list the rescaled log-spacings.")
    {
        _job.AddTo(this);
        _out.AddTo(this);
        _plot.AddTo(this);
    }

    public override string Examples => """
        The result has a row for each point and k, with the columns of estimate and then spacing, k log(Z(k)/Z(k+1)).
        Without --k or --k-fraction it runs through the whole window. Choose k where the estimates lie level.

        Example:
          tailindex path flow.csv --y flow --x date:day --h 30 --point 258 --k 400 --estimator hill,zipf --plot path.png
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        bool Given(params string[] names) => names.Any(name => flags.GetResult(name) is not null);
        if (!Given("--point", "--at", "--grid"))
            throw new InputException("Say where: give --point with a value for each covariate, or --at or --grid.");
        using var results = new Results(flags, terminal, _out, _plot);
        _job.Run(flags, terminal, results, job => Trace(job, results, terminal));
    }

    private static void Trace(Job job, Results results, Terminal terminal)
    {
        PlotFile? plot = results.Plot;
        if (plot is not null && job.Points.Count != 1)
            throw new InputException($"--plot draws the path at one point, but there are {job.Points.Count}.");

        var paths = new TailPath(job.Data.Sample, job.Options);
        var statuses = new StatusTally();
        double[] point = [];
        EstimateTable? path = null;
        long empty = 0;
        using (ProgressBar bar = terminal.Progress("Tracing"))
        {
            for (long i = 0; i < job.Points.Count; bar.Report((double)++i / job.Points.Count))
            {
                point = job.Points.At(i);
                path = paths.At(point);
                int rows = path.Count;
                empty += path.Status.Contains(PointStatus.Ok) ? 0 : 1;
                results.StartWriting(
                [
                    .. job.Data.Covariates.Zip(
                        point, (axis, t) => new NumberColumn(axis.Name, Enumerable.Repeat(t, rows).ToArray())),
                    .. PointStream.Columns(path, statuses),
                ]);
            }
        }
        // Most paths start or end with a few bad rows, so only those without a good one are news.
        string all = Wording.Count(job.Points.Count, "point");
        if (empty > 0) terminal.Tell($"No k gives every estimate at {empty} of {all}; see the status column.");
        terminal.Warn(job.Engine.Findings, job.Data);
        if (plot is not null) Draw(plot, job, point, path!);
    }

    private static void Draw(PlotFile file, Job job, double[] point, EstimateTable path)
    {
        IEnumerable<string> place = job.Data.Covariates.Zip(point, (axis, t) => PlotFile.Axis(axis).Describe(t));
        Series[] series = [.. job.Options.Estimators.Select(estimator => estimator.Name).Select(
            name => new Series(name, [.. path[name]], [.. path[$"{name}_lo"]], [.. path[$"{name}_hi"]]))];
        file.Save(Pictures.Path($"Path of {job.Data.Response.Name} at {string.Join(", ", place)}", series));
    }
}
