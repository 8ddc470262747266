namespace TailIndex.Cli;

internal sealed class WatchCommand : Subcommand
{
    private readonly DataFlags _data = new();
    private readonly Flag _keep = new("--keep", "N", "Use the last N rows.");
    private readonly Flag _maxAge = new("--max-age", "AGE",
        "Use the rows that came in the last AGE seconds; with --time, those within AGE of the latest time.");
    private readonly Flag _time = new("--time", "COL",
        "For --max-age: each row's time, as a number, or as a date that counts in seconds.");
    private readonly Flag _every = new("--every", "N", "Write the estimates after every N rows.");
    private readonly Flag _everySeconds = new("--every-seconds", "S",
        "In place of --every: write them every S seconds, also while no row comes. Default: 1.");
    private readonly WindowFlags _window = new();
    private readonly PointFlags _points = new();
    private readonly EstimatorFlags _estimators = new();
    private readonly MeasureFlags _measures = new(prefix: "NAME_");

    public WatchCommand()
        : base("watch", "Read rows from a pipe as they come, and keep writing the estimates from the latest.")
    {
        _data.AddStreamFlagsTo(this);
        Array.ForEach([_keep, _maxAge, _time, _every, _everySeconds], Add);
        _window.AddTo(this);
        _points.AddTo(this);
        _estimators.AddTo(this);
        _measures.AddTo(this);
    }

    public override string Examples => """
        Each report has a row for each point: rows (how many have come), elapsed (seconds, unless --every is given), and
        then the columns of estimate. The last is written when the input ends. A bad row is skipped with a warning.

        Example:
          tail -n +1 -f requests.csv | tailindex watch --y ms --x load --max-age 300 --h 5 --k 100 --p 0.001 \
              --point 20 --point 80 --every-seconds 10
        """;

    public override void Run(ParseResult flags, Terminal terminal)
    {
        (LiveOptions limits, EstimateOptions options) = (ParseLimits(flags), ParseOptions(flags));
        _points.CheckForStream(flags, _data);
        _every.Exclude(flags, _everySeconds);
        int? everyRows = _every.Integer(flags, 1);
        double? everySeconds = _everySeconds.Number(flags, seconds => seconds >= 0.001, "at least 0.001")
            ?? (everyRows is null ? 1 : null);

        string path = _data.Paths(flags)[0], name = path == TableReader.StandardStream ? "standard input" : path;
        string[] x = _data.Covariates(flags), time = _time.Text(flags) is { } column ? [column] : [];
        ReadOptions format = _data.Format(flags);
        var table = new StreamTable(name, [.. x, _data.Response(flags), .. time], time is not [], format, terminal);
        using Stream? file = path == TableReader.StandardStream ? null : Open(path);
        using var feed = new LineFeed(file ?? terminal.Input, name);
        using var watch = new Watch(table, Start, everyRows, everySeconds, limits.MaxAge is not null && time is []);
        if (watch.Run(feed) == 0) throw new InputException($"{name} ended without a row that could be used.");

        LiveReport Start()
        {
            Column[] columns = [.. table.Columns.Take(x.Length + 1).Select(each => each.Column)];
            var sample = new LiveSample(x.Length, limits, _data.Options(flags, columns));
            return new(sample, options, _points.LoadForStream(flags, columns[..^1], x, format, terminal), terminal);
        }
    }

    private static FileStream Open(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"Cannot read {path}: {e.Message}", e);
        }
    }

    private LiveOptions ParseLimits(ParseResult flags)
    {
        if (!_keep.IsGiven(flags) && !_maxAge.IsGiven(flags))
            throw new InputException("Say which rows to use, with --keep N or --max-age AGE.");
        if (_time.IsGiven(flags) && !_maxAge.IsGiven(flags)) throw new InputException("--time goes with --max-age.");
        return new() { Keep = _keep.Integer(flags, 1), MaxAge = _maxAge.Number(flags, age => age > 0, "positive") };
    }

    private EstimateOptions ParseOptions(ParseResult flags)
    {
        const string Advice = "watch chooses nothing, but 'tailindex select' can, on some saved rows.";
        EstimateOptions options = _estimators.Apply(flags, _window.Apply(flags, new(), _data));
        if (options is { Bandwidth: [], Neighbors: null })
            throw new InputException($"Give --h or --neighbors: {Advice}");
        if (options is { K: null, KFraction: null }) throw new InputException($"Give --k or --k-fraction: {Advice}");
        return options with { Measures = _measures.Parse(flags) };
    }
}
