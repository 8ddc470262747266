using System.Diagnostics;

namespace TailIndex.Cli;

internal sealed class EstimateCommand : Subcommand
{
    private readonly JobFlags _job = new(JobKind.Estimate);
    private readonly OutputFlag _out = new();
    private readonly PlotFlag _plot =
        new("the risk measures, or else the tail index: curves with bands over one covariate, or a map over two");
    private readonly Option<bool> _timings = Flag.Switch("--timings", "Print the seconds that each stage took.");

    public EstimateCommand()
        : base("estimate", "Estimate the tail index in a moving window, on a grid or at given points.")
    {
        _job.AddTo(this);
        _out.AddTo(this);
        _plot.AddTo(this);
        Add(_timings);
    }

    public override string Examples => """
        The result has a row for each point: the covariates, m (the size of the window), k, threshold, status, and for
        each estimator the tail index, its standard error and its interval. The Pareto exponent is 1 over the index.

        Examples:
          tailindex estimate flow.csv --y flow --x date:day --h 30 --k 100 --grid 1:365:53 --plot season.png
          tailindex estimate quakes.csv --y moment --x lat,lon --metric haversine --h 1200 --k-fraction 0.1 \
              --grid -90:90:91,-180:180:181 --out map.parquet
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        using TableWriter writer = _out.Open(flags, terminal);
        using PlotFile? plot = _plot.Open(flags);
        if (plot is not null && _job.Data.Covariates(flags).Length is > 2 and int axes)
            throw new InputException($"--plot draws over one or two covariates, but --x has {axes}.");
        Job job = _job.Load(flags, terminal);

        Stopwatch estimating = Stopwatch.StartNew(), total = Stopwatch.StartNew();
        TailEstimator estimator = job.Engine.Estimator;
        var slices = new PointSlices(job, estimator.Columns.Count);
        var table = new EstimateTable(estimator.Columns, slices.Capacity);
        var statuses = new StatusTally();
        ResultPicture? picture = plot is null ? null : ResultPicture.Of(job);
        using (ProgressBar bar = terminal.Progress("Estimating"))
        {
            foreach ((Points points, IProgress<double>? progress) in slices.All(bar))
            {
                estimating.Start();
                estimator.Estimate(points, table, terminal.IsInteractive ? progress : null);
                estimating.Stop();

                NumberColumn[] coordinates = slices.Coordinates(points);
                writer.Write([.. coordinates, .. Columns(table, statuses)]);
                picture?.Add(coordinates, table);
            }
        }
        writer.Commit();
        statuses.Report(terminal);
        picture?.Save(plot!);
        TimeSpan writing = total.Elapsed - estimating.Elapsed;
        terminal.Warn(job.Engine.Findings);

        if (!flags.GetValue(_timings)) return;
        terminal.Tell($"read={job.Data.Reading.TotalSeconds:F4} index={job.Data.Indexing.TotalSeconds:F4} " +
            $"estimate={estimating.Elapsed.TotalSeconds:F4} write={writing.TotalSeconds:F4}");
    }

    /// <summary>The engine names the columns. The status goes after those that describe the window.</summary>
    public static List<OutputColumn> Columns(EstimateTable table, StatusTally statuses)
    {
        List<OutputColumn> columns =
        [
            new CountColumn("m", table.MBuffer[..table.Count]),
            new CountColumn("k", table.KBuffer[..table.Count]),
            .. table.Columns.Select((name, i) => new NumberColumn(name, table.ValueBuffers[i][..table.Count])),
        ];
        columns.Insert(columns.FindIndex(column => column.Name == "threshold") + 1, statuses.Add(table.Status));
        return columns;
    }
}
