namespace TailIndex.Cli;

internal sealed class EstimateCommand : Subcommand
{
    private readonly JobFlags _job = new(JobKind.Estimate);
    private readonly OutputFlag _out = new(hasPoints: true);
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
              --grid -90:90:91,-180:180:181 --out map.tif
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        using var results = new Results(flags, terminal, _out, _plot);
        if (results.Plot is not null && _job.Data.Covariates(flags).Length is > 2 and int axes)
            throw new InputException($"--plot draws over one or two covariates, but --x has {axes}.");
        _job.Run(flags, terminal, results, job => Estimate(job, results, terminal));
        if (flags.GetValue(_timings)) terminal.Tell(results.Timings.ToString());
    }

    private static void Estimate(Job job, Results results, Terminal terminal)
    {
        TailEstimator estimator;
        using (results.Timings.Estimating()) estimator = job.Engine.Estimator;
        ResultPicture? picture = results.Plot is null ? null : ResultPicture.Of(job);
        var stream =
            new PointStream(job, estimator.Columns, (points, table, bar) => estimator.Estimate(points, table, bar));
        stream.Run("Estimating", results, terminal, (coordinates, table) => picture?.Add(coordinates, table));
        using (results.Timings.Writing())
        {
            if (job.Engine.Chosen.HasFlag(Choices.Points))
                picture?.Refine(points => estimator.Estimate(points), job.Options.Bandwidth);
            picture?.Save(results.Plot!);
        }
        terminal.Warn(job.Engine.Findings, job.Data);
    }
}
