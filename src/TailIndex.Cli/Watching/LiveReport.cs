namespace TailIndex.Cli;

/// <summary>Writes a live sample's estimates at some points, again and again, and warns of new findings.</summary>
internal sealed class LiveReport : IDisposable
{
    private readonly LiveEstimator _estimator;
    private readonly RecentFindings _findings;
    private readonly Points _points;
    private readonly NumberColumn[] _coordinates;
    private readonly EstimateTable _table;
    private readonly Terminal _terminal;
    private readonly TableWriter _writer;
    private readonly StatusTally _statuses = new();
    private string[] _knownCodes = [];

    public LiveReport(LiveSample sample, EstimateOptions options, Points points, Terminal terminal)
    {
        (Sample, _estimator, _points, _terminal) = (sample, new(sample, options), points, terminal);
        _findings = new(_estimator, points);
        _table = EstimateTable.For(_estimator.Columns, points.Count);
        _coordinates = [.. sample.Options.Names.SkipLast(1).Select((name, axis) =>
        {
            double[] coordinates = new double[points.Count];
            points.CopyCoordinates(axis, coordinates);
            return new NumberColumn(name, coordinates);
        })];
        _writer = new TableWriter(terminal.Output);
    }

    public LiveSample Sample { get; }

    /// <param name="read">The number of rows so far.</param>
    /// <param name="elapsed">The seconds since the start, if reports go by them.</param>
    public void Write(long read, double? elapsed)
    {
        _estimator.Estimate(_points, _table);
        List<OutputColumn> columns = [Repeated("rows", read)];
        if (elapsed is double seconds) columns.Add(Repeated("elapsed", Math.Round(seconds, 3)));
        _writer.Write([.. columns, .. _coordinates, .. PointStream.Columns(_table, _statuses)]);
        _writer.Commit();
        WarnOfNewFindings(read);
    }

    public void ReportStatuses() => _statuses.Report(_terminal);

    public void Dispose() => _writer.Dispose();

    private NumberColumn Repeated(string name, double value) =>
        new(name, Enumerable.Repeat(value, _table.Count).ToArray());

    private void WarnOfNewFindings(long read)
    {
        IReadOnlyList<Finding> findings = _findings.Get();
        _terminal.Subject = $"After {Wording.Count(read, "row")}";
        _terminal.Warn(findings.ExceptBy(_knownCodes, finding => finding.Code), Sample.Options.Names, []);
        _terminal.Subject = null;
        _knownCodes = [.. findings.Select(finding => finding.Code)];
    }
}
