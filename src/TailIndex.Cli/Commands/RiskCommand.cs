namespace TailIndex.Cli;

internal sealed class RiskCommand : Subcommand
{
    /// <summary>
    /// Points are predicted and written so many at a time, so that memory does not grow with their number.
    /// </summary>
    private const int SlicePoints = 1 << 16;

    private readonly RiskFlags _job = new();
    private readonly OutputFlag _out = new(hasPoints: true);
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
        using var results = new Results(flags, terminal, _out, _plot);
        if (results.Plot is not null && _job.Dimensions(flags) is > 2 and int axes)
            throw new InputException($"--plot draws over one or two covariates, but there are {axes}.");
        _job.Run(flags, terminal, results, job => Fit(job, results, terminal));
        if (flags.GetValue(_timings)) terminal.Tell(results.Timings.ToString());
    }

    private static void Fit(RiskJob job, Results results, Terminal terminal)
    {
        RiskModel model;
        using (results.Timings.Of("fit"))
        using (ProgressBar bar = terminal.Progress("Fitting"))
            model = RiskModel.Fit(job.Data.Sample, job.Options, bar);

        Points points = job.Points ?? model.DefaultPoints;
        if (job.Points is null && points is Grid grid) terminal.Tell($"Chose {JobReport.GridFlag(grid)}");
        results.Describe(job.Data, job.Covariates, points, ("level", job.Options.Level), ("seed", job.Options.Seed));
        ResultPicture? picture = results.Plot is null || model.Dimensions == 0 ? null : Picture(job, points);
        Write(job, model, points, results, picture, terminal);
        if (results.Plot is not null)
        {
            using Timings.Stage drawing = results.Timings.Writing();
            if (job.Points is null) picture?.Refine(fine => model.Predict(fine));
            (picture ?? LevelPicture(job, model)).Save(results.Plot);
        }
        foreach (HeldOutCount count in model.Record) terminal.Tell($"Held out, {count}.");
        terminal.Warn(model.Findings, job.Data);
    }

    private static void Write(
        RiskJob job, RiskModel model, Points points, Results results, ResultPicture? picture, Terminal terminal)
    {
        using ProgressBar bar = terminal.Progress("Predicting");
        var statuses = new StatusTally();
        var table = new EstimateTable(model.Columns, (int)Math.Min(points.Count, SlicePoints));
        double[][] buffers = Array.ConvertAll(job.Covariates, _ => new double[table.Capacity]);
        for (long first = 0; first < points.Count; first += SlicePoints)
        {
            Points slice = points.Slice(first, Math.Min(SlicePoints, points.Count - first));
            using (results.Timings.Of("predict")) model.Predict(slice, table);

            using Timings.Stage writing = results.Timings.Writing();
            NumberColumn[] coordinates = [.. buffers.Select((buffer, axis) =>
            {
                slice.CopyCoordinates(axis, buffer);
                return new NumberColumn(job.Covariates[axis].Name, buffer.AsMemory(0, table.Count));
            })];
            results.Write(
            [
                .. coordinates,
                statuses.Add(table.Status),
                .. table.Columns.Select((name, i) => new NumberColumn(name, table.ValueBuffers[i][..table.Count])),
            ]);
            picture?.Add(coordinates, table);
            bar.Report((double)(first + slice.Count) / points.Count);
        }
        statuses.Report(terminal);
    }

    private static ResultPicture Picture(RiskJob job, Points points) => ResultPicture.OfMeasures(
        job.Data, job.Covariates, points, [.. job.Options.Measures.Select(measure => ($"{measure}", measure))]);

    /// <summary>A single result is drawn as a level line along the covariate that it is the average over.</summary>
    private static ResultPicture LevelPicture(RiskJob job, RiskModel model)
    {
        Column over = job.Data.Covariates[0];
        double[] ends = [over.Values.Min(), over.Values.Max()], values = new double[model.Columns.Count];
        model.Predict([], values);
        var table = new EstimateTable(model.Columns, ends.Length) { Count = ends.Length };
        foreach ((Memory<double> column, double value) in table.ValueBuffers.Zip(values)) column.Span.Fill(value);

        ResultPicture picture = Picture(job with { Covariates = [over] }, new Grid(new GridAxis(ends[0], ends[1], 2)));
        picture.Add([new NumberColumn(over.Name, ends)], table);
        return picture;
    }
}
