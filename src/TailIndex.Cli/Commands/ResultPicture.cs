using TailIndex.Plots;

namespace TailIndex.Cli;

/// <summary>Keeps as many of the results that stream past as a picture can show, and draws them.</summary>
internal sealed class ResultPicture
{
    private const int MostScattered = 250_000;

    /// <summary>Enough observations to show how often a level is passed, and few enough to tell apart.</summary>
    private const int MostObserved = 300;

    private readonly Data _data;
    private readonly IReadOnlyList<Column> _covariates;
    private readonly MapLayout? _map;
    private readonly RiskKind? _kind;
    private readonly string[] _series;
    private readonly List<double>[] _coordinates;
    private readonly Dictionary<string, List<double>> _values;
    private readonly List<bool> _thin = [];
    private Points _points;
    private long _seen;

    private ResultPicture(
        Data data, IReadOnlyList<Column> covariates, Points points, IEnumerable<string> series, RiskKind? kind)
    {
        (_data, _covariates, _points, _kind) = (data, covariates, points, kind);
        if (covariates.Count == 2) _map = new(covariates, points, data.Sample.Options.Metric == Metric.Haversine);

        // A heat map shows the first series only.
        _series = [.. points.Dimensions == 2 ? series.Take(1) : series];
        _coordinates = [.. covariates.Select(_ => new List<double>())];
        _values = _series.SelectMany(name => new[] { name, $"{name}_lo", $"{name}_hi" })
            .ToDictionary(name => name, _ => new List<double>());
    }

    /// <summary>The risk measures of an estimate if it has any, and otherwise its tail indices.</summary>
    public static ResultPicture Of(Job job)
    {
        (Data data, EstimateOptions options) = (job.Data, job.Options);
        return options.Measures.Count == 0
            ? new(data, data.Covariates, job.Points, options.Estimators.Select(estimator => estimator.Name), null)
            : OfMeasures(data, data.Covariates, job.Points, [.. options.Measures.SelectMany(
                _ => options.Estimators, (measure, estimator) => ($"{estimator}_{measure}", measure))]);
    }

    /// <summary>The first measure, and those that share its unit.</summary>
    /// <param name="data">Has the observations.</param>
    /// <param name="covariates">Those that the points have.</param>
    /// <param name="points">Where the results lie.</param>
    /// <param name="measures">Each with the name of its column.</param>
    public static ResultPicture OfMeasures(
        Data data, IReadOnlyList<Column> covariates, Points points, (string Column, RiskMeasure Measure)[] measures)
    {
        static RiskKind Unit(RiskMeasure m) => m.Kind == RiskKind.Shortfall ? RiskKind.Quantile : m.Kind;
        RiskKind unit = Unit(measures[0].Measure);
        return new(data, covariates, points, measures.Where(m => Unit(m.Measure) == unit).Select(m => m.Column), unit);
    }

    public void Add(NumberColumn[] coordinates, EstimateTable table)
    {
        int[] rows = [.. Enumerable.Range(0, table.Count).Where(row => IsShown(_seen + row))];
        _seen += table.Count;
        for (int axis = 0; axis < coordinates.Length; axis++)
            Keep(coordinates[axis].Values.Span, rows, _coordinates[axis]);
        foreach ((string name, List<double> kept) in _values) Keep(table[name], rows, kept);
        _thin.AddRange(rows.Select(row => Legibility.RestsOnLittle(table.K[row], table.Status[row])));
    }

    /// <summary>Replaces a map on the default grid, which suits a table, by one as fine as the picture.</summary>
    public void Refine(Func<Points, EstimateTable> compute, params IReadOnlyList<double> bandwidth)
    {
        if (_points is not Grid { Axes: [{ Count: > 1 }, { Count: > 1 }] } coarse) return;
        _points = new Grid([.. coarse.Axes.Select((axis, i) => Finer(axis, i, bandwidth))]);
        foreach (List<double> kept in _coordinates.Concat(_values.Values)) kept.Clear();
        _thin.Clear();
        _seen = 0;

        double[][] coordinates = [new double[_points.Count], new double[_points.Count]];
        for (int axis = 0; axis < coordinates.Length; axis++) _points.CopyCoordinates(axis, coordinates[axis]);
        Add([.. coordinates.Select(values => new NumberColumn("", values))], compute(_points));
    }

    public void Save(PlotFile file)
    {
        SampleOptions options = _data.Sample.Options;
        int[] order = Order;
        PlotAxis[] axes = [.. order.Select(axis => PlotFile.Axis(_covariates[axis]))];
        if (_map?.Degrees is not null)
            axes = [axes[0] with { Kind = AxisKind.Longitude }, axes[1] with { Kind = AxisKind.Latitude }];
        double[][] points = [.. order.Select(axis => _coordinates[axis].ToArray())];
        Series[] series = [.. _series.Select(
            name => new Series(name, [.. _values[name]], [.. _values[$"{name}_lo"]], [.. _values[$"{name}_hi"]]))];
        if (order.Length == 2) series = [series[0] with { Uncertain = Legibility.Uncertain(series[0], _thin) }];
        string response = _data.Response.Name;
        string title = $"{(options.Tail == Tail.Lower ? "Lower" : "Upper")} tail of {response}";
        file.Save(_kind switch
        {
            null => Pictures.Estimates(title, axes, points, series),
            RiskKind.Quantile => MeasurePictures.Draw(title, axes, points, series, response, Largest(order)),
            RiskKind.Exceedance => MeasurePictures.Draw(title, axes, points, series, "probability", null),
            _ => MeasurePictures.Draw(title, axes, points, series, "years", null),
        });
    }

    /// <summary>The covariates across and upwards. A map has longitude across.</summary>
    private int[] Order => _map?.AcrossAndUp(0, 1) ?? [.. Enumerable.Range(0, _covariates.Count)];

    /// <summary>Windows narrower than a lattice's step would be empty between its lines, and draw stripes.</summary>
    private GridAxis Finer(GridAxis coarse, int axis, IReadOnlyList<double> bandwidth)
    {
        double[] values = _covariates[axis].Values;
        if (IsLattice(coarse, values)) return coarse;
        int pixels = axis == Order[0] ? Pictures.MapWidth : Pictures.MapHeight;
        var fine = new GridAxis(coarse.From, coarse.To, pixels);
        if (bandwidth.Count == 0 || _map!.IsSphere) return fine;
        double h = bandwidth[Math.Min(axis, bandwidth.Count - 1)];
        return DefaultGrid.AxisThrough(values, pixels, CancellationToken.None) is { } own && Raster.Step(own) > h
            ? own : fine;
    }

    /// <summary>Between the few values of such an axis there is nothing to show, and windows may be empty.</summary>
    private static bool IsLattice(GridAxis axis, double[] values)
    {
        double step = (axis.To - axis.From) / (axis.Count - 1);
        return Array.TrueForAll(values, value => Math.Abs(Math.IEEERemainder((value - axis.From) / step, 1)) < 1e-6);
    }

    private Observed Largest(int[] axes)
    {
        int[] rows = _data.Sample.MostExtremeRows(MostObserved);
        double[] Pick(Column column) => Array.ConvertAll(rows, row => column.Values[row]);
        return new([.. axes.Select(axis => Pick(_covariates[axis]))], Pick(_data.Response));
    }

    private bool IsShown(long point)
    {
        if (_points is not Grid grid) return point % Stride(_points.Count, MostScattered) == 0;
        for (int axis = grid.Dimensions - 1; axis >= 0; axis--)
        {
            int count = grid.Axes[axis].Count;
            (point, long index) = Math.DivRem(point, count);
            if (index % Stride(count, Pictures.Resolution) != 0) return false;
        }
        return true;
    }

    private static long Stride(long count, int most) => (count + most - 1) / most;

    private static void Keep(ReadOnlySpan<double> column, int[] rows, List<double> kept)
    {
        foreach (int row in rows) kept.Add(column[row]);
    }
}
