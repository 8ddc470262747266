namespace TailIndex.Cli;

/// <summary>Data, options and points: all that is needed to fit a risk model and read it.</summary>
/// <param name="Data">The sample.</param>
/// <param name="Options">Complete.</param>
/// <param name="Covariates">Those that the points have.</param>
/// <param name="Points">Null if the user named none.</param>
internal sealed record RiskJob(Data Data, RiskOptions Options, Column[] Covariates, Points? Points);

/// <summary>The flags of <c>risk</c> that make a <see cref="RiskJob"/>.</summary>
internal sealed class RiskFlags
{
    private const int MostThreads = 4096;

    private static readonly string[] DateSuffixes = [":year", ":day", ":month", ":hour"];

    private readonly DataFlags _data = new();
    private readonly MeasureFlags _measures = new(prefix: "", hasReturnPeriods: true);
    private readonly PointFlags _points = new();
    private readonly TimeFlag _time =
        new("Whole blocks of time are then held out, which allows for runs. Default: a date among the covariates.");
    private readonly Flag _over = new("--over", "COL",
        "Average the chance of exceedance over one of the covariates. Over date:day, a return level is that of the " +
        "whole year. With a time, return levels and periods count a run as one event.");
    private readonly Flag _level = new("--level", "P", "The confidence level of the intervals. Default: 0.95.");
    private readonly Flag _seed = new("--seed", "N", "Decides which rows are held out together. Default: 1.");
    private readonly Flag _threads = new("--threads", "N", "The most threads to use. Default: one for each processor.");

    public void AddTo(Command command)
    {
        _data.AddTo(command);
        _data.OfferOnlySphere();
        _measures.AddTo(command);
        _time.AddTo(command);
        command.Add(_over);
        _points.AddTo(command);
        Array.ForEach([_level, _seed, _threads], command.Add);
    }

    /// <summary>The number of coordinates of a point.</summary>
    public int Dimensions(ParseResult flags) => _data.Covariates(flags).Length - (_over.IsGiven(flags) ? 1 : 0);

    /// <summary>Checks every flag, reads the files, and runs the job of each group.</summary>
    public void Run(ParseResult flags, Terminal terminal, Results results, Action<RiskJob> run)
    {
        RiskOptions options = Options(flags);
        _points.Check(flags, _data, dropping: _over);

        string[] time = _time.Column(flags) is [_] given ? given : DateBehind(_data.Covariates(flags));
        results.Produce(_data.Load(flags, terminal, time), data => run(Complete(flags, options, data, terminal)));
    }

    private RiskJob Complete(ParseResult flags, RiskOptions options, Data data, Terminal terminal)
    {
        _measures.CheckRate(flags, data, terminal);
        double[] times = data.Extra.Count > 0
            ? TimeFlag.Values(data)
            : data.Covariates.FirstOrDefault(column => column.Kind == ColumnKind.Date)?.Values ?? [];

        int? over = _over.Text(flags) is { } name ? Axis(name, data) : null;
        Data shown = data with
        {
            Covariates = [.. data.Covariates.Where((_, axis) => axis != over)],
            Requests = [.. data.Requests.Where((_, axis) => axis != over)],
        };
        Points? points = _points.Load(flags, shown, terminal);
        return new(data, options with { Time = times, Over = over }, [.. shown.Covariates], points);
    }

    /// <summary>The whole date that the first part of a date among the covariates was taken from, if any.</summary>
    private static string[] DateBehind(string[] covariates) => [.. covariates
        .Where(request => DateSuffixes.Any(suffix => request.EndsWith(suffix, StringComparison.OrdinalIgnoreCase)))
        .Take(1).Select(request => $"{request[..request.LastIndexOf(':')]}:date")];

    /// <summary>A covariate by the name that was typed in <c>--x</c>, or by its name in the result.</summary>
    private static int Axis(string name, Data data)
    {
        string[] typed = [.. data.Requests], names = [.. typed, .. data.Covariates.Select(column => column.Name)];
        int at = Array.IndexOf(names, name);
        if (at < 0) at = Array.FindIndex(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        return at >= 0 ? at % typed.Length
            : throw new InputException($"--over names {Wording.Quote(name)}, but --x has {Wording.List(typed)}.");
    }

    private RiskOptions Options(ParseResult flags)
    {
        var options = new RiskOptions { Measures = _measures.Parse(flags) };
        if (options.Measures.Count == 0)
        {
            throw new InputException("Say what to compute: --p, --return-period, --shortfall, --exceedance or " +
                "--return-period-of. For the 99.9th percentile, give --p 0.001.");
        }
        RiskModel.CheckMeasures(options.Measures);
        return options with
        {
            Level = _level.Number(flags, p => p is > 0 and < 1, "above 0 and below 1, such as 0.95") ?? options.Level,
            Seed = _seed.Integer(flags, 0) ?? options.Seed,
            Threads = _threads.Integer(flags, 1, MostThreads),
        };
    }
}
