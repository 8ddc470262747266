using System.Diagnostics;

namespace TailIndex.Cli;

/// <summary>The file, its columns, and all else that a <see cref="Sample"/> is built from.</summary>
internal sealed class DataFlags
{
    public const string FileArgument = "FILE";
    public const int MostCovariates = 100;
    private const int LargeTable = 2_000_000;

    private readonly Argument<string[]> _file = new(FileArgument)
    {
        Description =
            "Text, Parquet, NetCDF or Excel; - for standard input. Several files, or a folder, are one table.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Flag _y = new("--y", "COL", "The response: a column's name, or its number from 1.")
    {
        Required = true,
    };
    private readonly Flag _x = new("--x", "COL,...",
        "The covariates. A date gives COL (days), COL:year, and the periodic COL:day, COL:month and COL:hour. " +
        "YEAR+MONTH+DAY makes a date of three columns.")
    {
        Required = true,
    };
    private readonly Flag _tail = new("--tail", "SIDE", "upper (default) or lower.");
    private readonly Flag _metric = new("--metric", "NAME",
        "The window's shape: euclidean (default), chebyshev, manhattan, or haversine for latitude,longitude.");
    private readonly Flag _period = new("--period", "COL=LENGTH", "Make a covariate periodic, as in direction=360.");
    private readonly CensoringFlags _censoring = new();
    private readonly FileFlags _format = new();

    public void AddTo(Command command)
    {
        command.Add(_file);
        Array.ForEach([_y, _x, _tail, _metric, _period], command.Add);
        _censoring.AddTo(command);
        _format.AddTo(command);
    }

    /// <summary>In place of <see cref="AddTo"/>, for a command that takes rows as they come.</summary>
    public void AddStreamFlagsTo(Command command)
    {
        (_file.Arity, _file.Description) = (ArgumentArity.ZeroOrOne, "A named pipe or text. Default: standard input.");
        _file.CustomParser = result => [.. result.Tokens.Select(token => token.Value)];
        _x.Description = "The covariates. A date gives COL:date (days), COL:year, COL:day, COL:month or COL:hour.";
        command.Add(_file);
        Array.ForEach([_y, _x, _tail, _metric, _period], command.Add);
        _censoring.AddCapTo(command);
        _format.AddStreamFlagsTo(command);
    }

    /// <summary>For a command that refuses censored responses.</summary>
    public void HideCensoring() => _censoring.Hide();

    /// <summary>For a command that finds its own shape of window.</summary>
    public void OfferOnlySphere() =>
        _metric.Description = "haversine, for latitude,longitude. The model finds its own shape, so no other matters.";

    public string[] Paths(ParseResult flags) =>
        flags.GetValue(_file) is [_, ..] paths ? paths : [TableReader.StandardStream];

    /// <summary>The response as it was typed.</summary>
    public string Response(ParseResult flags) => _y.Text(flags)!;

    public ReadOptions Format(ParseResult flags) => _format.Parse(flags);

    /// <summary>The options of a sample whose covariates and response are these columns.</summary>
    public SampleOptions Options(ParseResult flags, Column[] columns)
    {
        CheckResponse(columns[^1]);
        return Options(flags) with
        {
            Periods = Periods([.. _period.Items(flags).Select(ParsePeriod)], Covariates(flags), columns[..^1]),
            Names = [.. columns.Select(column => column.Name)],
        };
    }

    /// <summary>The covariates as they were typed.</summary>
    public string[] Covariates(ParseResult flags)
    {
        string[] x = _x.Items(flags);
        if (x.Contains("")) throw _x.Mistake("columns with commas between them", string.Join(',', x));
        if (x.Length > MostCovariates)
            throw new InputException($"--x has {x.Length} columns; the limit is {MostCovariates}.");
        if (x.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
            throw new InputException($"--x has {Wording.Quote(twice)} twice.");
        if (IsSphere(flags) && x.Length != 2)
            throw new InputException("--metric haversine needs two columns in --x: latitude, then longitude.");
        return x;
    }

    public bool IsSphere(ParseResult flags) => ParseMetric(flags) == Metric.Haversine;

    /// <summary>
    /// Reads the data for <see cref="Results.Produce"/>. A row that lacks one of the <paramref name="extra"/> columns
    /// is skipped too.
    /// </summary>
    public Dataset Load(ParseResult flags, Terminal terminal, params IReadOnlyList<string> extra)
    {
        string[] x = Covariates(flags);
        (string Column, double Length)[] periods = [.. _period.Items(flags).Select(ParsePeriod)];
        ReadOptions format = _format.Parse(flags);
        format = format with { Response = x.Length, Codes = [.. _censoring.Words(flags), .. format.Codes] };
        SampleOptions options = Options(flags);

        var clock = Stopwatch.StartNew();
        // Only the file can tell for sure which covariates are periodic, and a wrong guess costs nothing.
        bool periodic = periods.Length > 0 || x.Any(name => name.Split(':') is [_, .., "day" or "month" or "hour"]);
        JitWarmup.Start(Paths(flags)[0], x.Length, options.Metric, periodic, flags);
        string[] columns = [.. x, _y.Text(flags)!, .. extra, .. _censoring.Column(flags)];
        Table table = FileFlags.Read(Paths(flags), columns, format, terminal);

        // Otherwise the reader's buffers, as large as the data, would still be held while the index is built.
        if (table.Rows > LargeTable) GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, true, true);

        options = Options(flags, [.. table.Columns.Take(x.Length + 1)]);
        if (options.Metric == Metric.Haversine) CheckSphere(table, options, x, terminal);
        else WarnOfSeam(table, options, x, terminal);
        foreach ((string request, Column column) in extra.Zip(table.Columns.Skip(x.Length + 1)))
            terminal.WarnOfCodes(column, request, table);

        Data Index(Table rows)
        {
            long start = Stopwatch.GetTimestamp();
            (Column[] axes, Column response) = ([.. rows.Columns.Take(x.Length)], rows.Columns[x.Length]);
            var sample = new Sample([.. axes.Select(axis => (ReadOnlyMemory<double>)axis.Values)], response.Values,
                options with { Censored = _censoring.Censored(flags, rows) });
            return new Data(sample, axes, response, [.. rows.Columns.Skip(x.Length + 1).Take(extra.Count)])
            {
                Requests = x,
                ResponseRequest = columns[x.Length],
                Format = format,
                Indexing = Stopwatch.GetElapsedTime(start),
            };
        }
        return new Dataset(table, Index) { Reading = clock.Elapsed };
    }

    private SampleOptions Options(ParseResult flags) => new()
    {
        Metric = ParseMetric(flags),
        Tail = _tail.Choice(flags, ("upper", Tail.Upper), ("lower", Tail.Lower)) ?? Tail.Upper,
        Cap = _censoring.Cap(flags),
    };

    private static void CheckResponse(Column response)
    {
        if (response.Kind == ColumnKind.Number) return;
        throw new InputException($"--y must be a column of numbers, but {Wording.Quote(response.Name)} holds dates " +
            "or times. If they are digits that only look like dates, put :number after its name. Write a duration " +
            "with its unit, as in 419 s or 6m59s.");
    }

    private Metric ParseMetric(ParseResult flags) => _metric.Choice(flags,
        ("euclidean", Metric.Euclidean), ("chebyshev", Metric.Chebyshev), ("manhattan", Metric.Manhattan),
        ("haversine", Metric.Haversine)) ?? Metric.Euclidean;

    private (string Column, double Length) ParsePeriod(string text) =>
        text.LastIndexOf('=') is > 0 and int at && Flag.TryNumber(text[(at + 1)..], out double length) && length > 0
            ? (text[..at].Trim(), length)
            : throw _period.Mistake("COL=LENGTH with a positive length", text);

    private static double[] Periods((string Column, double Length)[] given, string[] x, Column[] covariates)
    {
        double[] periods = [.. covariates.Select(covariate => covariate.Period ?? 0)];
        foreach ((string column, double length) in given)
        {
            int axis = Array.IndexOf(x, column);
            for (int i = 0; axis < 0 && i < x.Length; i++)
            {
                if (new[] { x[i], covariates[i].Name }.Contains(column, StringComparer.OrdinalIgnoreCase)) axis = i;
            }
            if (axis < 0)
                throw new InputException($"--period names {Wording.Quote(column)}, but --x has {Wording.List(x)}.");
            periods[axis] = length;
        }
        return periods;
    }

    private static void WarnOfSeam(Table table, SampleOptions options, string[] x, Terminal terminal)
    {
        // The coarsest grids of the globe have steps of about 10°.
        const double RoundTheGlobe = 345;
        foreach ((int axis, Column column) in table.Columns.Take(x.Length).Index())
        {
            if (options.Periods[axis] > 0 || !PlaceNames.IsLongitude(column.Name)) continue;
            if (column.Values.Max() - column.Values.Min() is < RoundTheGlobe or > 360) continue;
            terminal.Tell($"Warning: {Wording.Quote(column.Name)} goes round the globe, but windows stop at its " +
                $"ends. Add --period {Wording.Argument($"{x[axis]}=360")}, or use --metric haversine.");
        }
    }

    private static void CheckSphere(Table table, SampleOptions options, string[] x, Terminal terminal)
    {
        if (options.Periods.Any(period => period > 0))
            throw new InputException("--metric haversine wraps longitude by itself, and takes no --period.");
        (Column latitude, Column longitude) = (table.Columns[0], table.Columns[1]);
        string cure = $"Latitude comes first: --x {Wording.Argument(x[1])},{Wording.Argument(x[0])}";
        if (Array.FindIndex(latitude.Values, value => Math.Abs(value) > 90) is >= 0 and int row)
        {
            throw new InputException($"{table.Place(row)}, column {Wording.Quote(latitude.Name)}: " +
                $"{latitude.Values[row]} is beyond ±90. Are the columns swapped? {cure}");
        }
        if (PlaceNames.LookSwapped(latitude.Name, longitude.Name) || latitude.Unit == "degrees_east")
        {
            throw new InputException($"--metric haversine would take {Wording.Quote(latitude.Name)} for the latitude " +
                $"and {Wording.Quote(longitude.Name)} for the longitude. {cure}, and so in --grid and --point.");
        }
        if (PlaceNames.MayBeSwapped(latitude.Name, longitude.Name))
        {
            terminal.Tell($"Warning: --metric haversine takes {Wording.Quote(latitude.Name)} for the latitude and " +
                $"{Wording.Quote(longitude.Name)} for the longitude. Are the columns swapped? {cure}");
        }
    }
}
