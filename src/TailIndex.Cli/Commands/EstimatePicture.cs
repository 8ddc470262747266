using TailIndex.Plots;

namespace TailIndex.Cli;

/// <summary>Keeps as many of the estimates that stream past as a picture can show, and draws them.</summary>
internal sealed class EstimatePicture
{
    private const int MostScattered = 250_000;

    private readonly Job _job;
    private readonly string[] _estimators;
    private readonly List<double>[] _coordinates;
    private readonly Dictionary<string, List<double>> _values;
    private long _seen;

    public EstimatePicture(Job job, IReadOnlyList<string> columns)
    {
        _job = job;
        _estimators = [.. job.Options.Estimators.Select(estimator => estimator.Name)];

        // A heat map shows the first estimator only.
        if (job.Points.Dimensions == 2) _estimators = _estimators[..1];
        _coordinates = [.. job.Data.Covariates.Select(_ => new List<double>())];
        _values = _estimators.SelectMany(name => new[] { name, $"{name}_lo", $"{name}_hi" }).Intersect(columns)
            .ToDictionary(name => name, _ => new List<double>());
    }

    public void Add(NumberColumn[] coordinates, EstimateTable table)
    {
        int[] rows = [.. Enumerable.Range(0, table.Count).Where(row => IsShown(_seen + row))];
        _seen += table.Count;
        for (int axis = 0; axis < coordinates.Length; axis++)
            Keep(coordinates[axis].Values.Span, rows, _coordinates[axis]);
        foreach ((string name, List<double> kept) in _values) Keep(table[name], rows, kept);
    }

    public void Save(PlotFile file)
    {
        PlotAxis[] axes = [.. _job.Data.Covariates.Select(PlotFile.Axis)];
        double[][] points = [.. _coordinates.Select(axis => axis.ToArray())];
        SampleOptions options = _job.Data.Sample.Options;
        if (options.Metric == Metric.Haversine)
        {
            // A map has longitude across.
            Array.Reverse(axes);
            Array.Reverse(points);
        }
        double[]? Kept(string name) => _values.GetValueOrDefault(name)?.ToArray();
        Series[] series =
            [.. _estimators.Select(name => new Series(name, Kept(name)!, Kept($"{name}_lo"), Kept($"{name}_hi")))];
        string title = $"{(options.Tail == Tail.Lower ? "Lower" : "Upper")} tail of {_job.Data.Response.Name}";
        file.Save(Pictures.Estimates(title, axes, points, series));
    }

    private bool IsShown(long point)
    {
        if (_job.Points is not Grid grid) return point % Stride(_job.Points.Count, MostScattered) == 0;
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
