using System.Diagnostics;

namespace TailIndex.Cli;

internal sealed class RiskCommand : Subcommand
{
    /// <summary>Points are predicted and written so many at a time, so that memory does not grow with their number.</summary>
    private const int SlicePoints = 1 << 16;

    private readonly RiskFlags _job = new();
    private readonly OutputFlag _out = new();
    private readonly PlotFlag _plot =
        new("the measure with its band and the largest observations, or a map of it over two covariates");
    private readonly Option<bool> _timings = Flag.Switch("--timings", "Print the seconds that each stage took.");

    public RiskCommand()
        : base("risk", "Give quantiles, return levels and other risk measures, with intervals. It needs no h or k.")
    {
        _job.AddTo(this);
        _out.AddTo(this);
        _plot.AddTo(this);
        Add(_timings);
    }

    public override string Examples => """
        The result has a row for each point: the covariates, status, and each measure with the ends of its interval.
        Standard error shows how often rows that were held out of the fit passed its quantiles.

        Examples:
          tailindex risk flow.csv --y flow --x date:day --return-period 10,100 --per-year 365.25 --plot season.png
          tailindex risk flow.csv --y flow --x date:day --over date:day --return-period 100 --per-year 365.25
          tailindex risk requests.csv --y ms --x load --p 0.01,0.001 --cap 2000 --time time
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        using TableWriter writer = _out.Open(flags, terminal);
        using PlotFile? plot = _plot.Open(flags);
        if (plot is not null && _job.Dimensions(flags) is 0 or > 2)
            throw new InputException($"--plot draws over one or two covariates, but there are {_job.Dimensions(flags)}.");
        RiskJob job = _job.Load(flags, terminal);

        var clock = Stopwatch.StartNew();
        RiskModel model;
        using (ProgressBar bar = terminal.Progress("Fitting")) model = RiskModel.Fit(job.Data.Sample, job.Options, bar);
        TimeSpan fitting = clock.Elapsed;

        Points points = job.Points ?? model.DefaultPoints;
        if (job.Points is null && points is Grid grid) terminal.Tell($"Chose {JobReport.GridFlag(grid)}");
        ResultPicture? picture = plot is null ? null : ResultPicture.OfMeasures(
            job.Data, job.Covariates, points, [.. job.Options.Measures.Select(measure => ($"{measure}", measure))]);
        var statuses = new StatusTally();
        TimeSpan predicting = TimeSpan.Zero;
        foreach ((NumberColumn[] coordinates, EstimateTable table, TimeSpan took) in Slices(job, model, points, terminal))
        {
            writer.Write(
            [
                .. coordinates,
                statuses.Add(table.Status),
                .. table.Columns.Select((name, i) => new NumberColumn(name, table.ValueBuffers[i][..table.Count])),
            ]);
            picture?.Add(coordinates, table);
            predicting += took;
        }
        writer.Commit();
        statuses.Report(terminal);
        picture?.Save(plot!);
        foreach (HeldOutCount count in model.Record) terminal.Tell($"Held out, {count}.");
        terminal.Warn(model.Findings);

        if (!flags.GetValue(_timings)) return;
        terminal.Tell($"read={job.Data.Reading.TotalSeconds:F4} index={job.Data.Indexing.TotalSeconds:F4} " +
            $"fit={fitting.TotalSeconds:F4} predict={predicting.TotalSeconds:F4} " +
            $"write={(clock.Elapsed - fitting - predicting).TotalSeconds:F4}");
    }

    private static IEnumerable<(NumberColumn[] Coordinates, EstimateTable Table, TimeSpan Took)> Slices(
        RiskJob job, RiskModel model, Points points, Terminal terminal)
    {
        using ProgressBar bar = terminal.Progress("Predicting");
        var table = new EstimateTable(model.Columns, (int)Math.Min(points.Count, SlicePoints));
        double[][] buffers = Array.ConvertAll(job.Covariates, _ => new double[table.Capacity]);
        for (long first = 0; first < points.Count; first += SlicePoints)
        {
            Points slice = points.Slice(first, Math.Min(SlicePoints, points.Count - first));
            long start = Stopwatch.GetTimestamp();
            model.Predict(slice, table);
            TimeSpan took = Stopwatch.GetElapsedTime(start);
            for (int axis = 0; axis < buffers.Length; axis++) slice.CopyCoordinates(axis, buffers[axis]);
            yield return (
                [.. job.Covariates.Zip(buffers, (column, x) => new NumberColumn(column.Name, x.AsMemory(0, table.Count)))],
                table,
                took);
            bar.Report((double)(first + slice.Count) / points.Count);
        }
    }
}
