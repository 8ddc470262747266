using System.Diagnostics;

namespace TailIndex.Cli;

/// <summary>Feeds the rows of a stream to a live sample, and has a report written whenever one is due.</summary>
/// <param name="table">Reads the rows: covariates, response, and perhaps a time.</param>
/// <param name="open">Makes the sample and its report, once the columns are known.</param>
/// <param name="everyRows">The rows from one report to the next.</param>
/// <param name="everySeconds">The seconds from one report to the next.</param>
/// <param name="agesByArrival">Whether rows expire by the seconds since they came.</param>
internal sealed class Watch(
    StreamTable table, Func<LiveReport> open, int? everyRows, double? everySeconds, bool agesByArrival) : IDisposable
{
    /// <summary>A wait is given in 32 bits of milliseconds.</summary>
    private const double LongestWait = 86_400;

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private LiveReport? _report;
    private long _read, _reported;

    private double Now => _clock.Elapsed.TotalSeconds;

    /// <summary>Returns the number of rows, when the stream ends.</summary>
    public long Run(LineFeed feed)
    {
        double due = everySeconds ?? double.PositiveInfinity;
        while (feed.Next(TimeSpan.FromSeconds(Math.Clamp(due - Now, 0, LongestWait))) is string lines)
        {
            foreach (double[] row in table.Read(lines)) Add(row);
            if (table.Columns is not []) _report ??= open();
            if (everySeconds is not double step || Now < due) continue;
            Report();
            due = step * (Math.Floor(Now / step) + 1);
        }
        if (_read > _reported) Report();
        table.ReportSkips();
        _report?.ReportStatuses();
        return _read;
    }

    public void Dispose() => _report?.Dispose();

    private void Add(double[] row)
    {
        LiveSample sample = (_report ??= open()).Sample;
        int axes = sample.Dimensions;
        if (sample.Space.IsSphere && Math.Abs(row[0]) > 90)
        {
            table.Skip($"the latitude {Wording.Number(row[0])} is beyond ±90. Are the columns swapped?");
            return;
        }
        sample.Append(row.AsSpan(0, axes), row[axes], agesByArrival ? Now : row.Length > axes + 1 ? row[^1] : null);
        if (++_read % everyRows == 0) Report();
    }

    private void Report()
    {
        if (agesByArrival) _report?.Sample.AdvanceTo(Now);
        _report?.Write(_reported = _read, everySeconds is null ? null : Now);
    }
}
