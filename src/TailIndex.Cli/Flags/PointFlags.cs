namespace TailIndex.Cli;

/// <summary>Where to estimate: on a grid, at the points of a file, or at points that are typed in.</summary>
internal sealed class PointFlags
{
    public const string AtFlag = "--at";
    public const long MostPoints = 10_000_000_000;

    private readonly Flag _grid = new("--grid", "AXIS,...",
        "For each covariate, N points over the data's range, or FROM:TO:N with both ends included. " +
        "The ends of a date's axis may be dates.");
    private readonly Flag _at =
        new(AtFlag, "FILE", "In place of --grid: a table of points, with a column for each covariate.");
    private readonly Flag _point = new("--point", "T,...",
        "In place of --grid: one point, with a coordinate for each covariate. Repeat the flag for more.");

    // Points that serve every group, so that a file of them is read once.
    private Points? _shared;

    public void AddTo(Command command) => Array.ForEach([_grid, _at, _point], command.Add);

    /// <summary>Finds the mistakes that need no data, before time goes into reading them.</summary>
    /// <param name="flags">The command line.</param>
    /// <param name="data">Has the covariates.</param>
    /// <param name="dropping">A flag that takes one covariate out of the points, if it is given.</param>
    public void Check(ParseResult flags, DataFlags data, Flag? dropping = null)
    {
        _grid.Exclude(flags, _at);
        _grid.Exclude(flags, _point);
        _at.Exclude(flags, _point);
        bool drops = dropping?.IsGiven(flags) == true;
        int covariates = data.Covariates(flags).Length - (drops ? 1 : 0);
        string besides = drops ? $" besides that of {dropping!.Name}" : "";
        Flag? idle = Array.Find([_grid, _at, _point], flag => flag.IsGiven(flags));
        if (drops && covariates == 0 && idle is not null)
        {
            throw new InputException(
                $"{dropping!.Name} leaves no covariate, so there is one result and no use for {idle.Name}.");
        }
        if (_grid.IsGiven(flags)) ParseAxes(flags, covariates, besides);
        if (_point.Each(flags).FirstOrDefault(point => point.Split(',').Length != covariates) is { } uneven)
        {
            throw _point.Mistake(
                $"{Wording.Count(covariates, "coordinate")}, one for each column of --x{besides}", uneven);
        }
        if (_at.Text(flags) == TableReader.StandardStream && data.Paths(flags) is [TableReader.StandardStream])
            throw new InputException("Standard input can hold the data or the points of --at, not both.");
    }

    /// <summary>Null if none of the flags is given. In a map, all groups share the points that suit all rows.</summary>
    public Points? Load(ParseResult flags, Data data, Terminal terminal)
    {
        if (_at.Text(flags) is { } path)
            return _shared ??= Read(path, data.Covariates, data.Requests, data.Format, terminal);
        if (data.GroupOf is not { } all || !OutputFlag.IsMap(flags)) return Parse(flags, data.Covariates, terminal);

        // The points may lack a covariate that the sample has.
        List<Column> columns = [.. all.Table.Columns];
        int[] axes =
            [.. data.Covariates.Select(covariate => columns.FindIndex(column => column.Name == covariate.Name))];
        _shared ??= Parse(flags, [.. axes.Select(axis => columns[axis])], terminal);
        if (_shared is not null || axes is []) return _shared;
        Grid whole = Selection.ChooseGrid(all.Whole.Sample, CancellationToken.None);
        var grid = new Grid([.. axes.Select(axis => whole.Axes[axis])]);
        terminal.TellOnce($"Chose {JobReport.GridFlag(grid)}");
        return _shared = grid;
    }

    /// <summary>As <see cref="Check"/>, for rows that have no range yet from which to make points.</summary>
    public void CheckForStream(ParseResult flags, DataFlags data)
    {
        Check(flags, data);
        if (!_at.IsGiven(flags) && !_point.IsGiven(flags) && !_grid.IsGiven(flags))
            throw new InputException("Say where to estimate, with --point, --at or --grid.");
        if (_grid.IsGiven(flags) && ParseAxes(flags, data.Covariates(flags).Length).Any(axis => axis.Ends is []))
            throw _grid.Mistake("FROM:TO:N for each axis, since a stream has no range", _grid.Text(flags)!);
    }

    /// <summary>The points for covariates that have a name and a kind, but no values yet.</summary>
    public Points LoadForStream(
        ParseResult flags, Column[] covariates, string[] requests, ReadOptions format, Terminal terminal) =>
        _at.Text(flags) is { } path
            ? Read(path, covariates, requests, format, terminal)
            : Parse(flags, covariates, terminal)!;

    private PointList Read(
        string path,
        IReadOnlyList<Column> covariates,
        IReadOnlyList<string> requests,
        ReadOptions format,
        Terminal terminal)
    {
        // How cells are spelled is likely to be the same as in the data. How the file is laid out is not.
        format = format with
        {
            PointNames = [.. covariates.Select(covariate => covariate.Name)],
            Calendar = covariates.Max(covariate => covariate.Calendar),
            Separator = null,
            Skip = 0,
            Sheet = null,
            Where = [],
            By = [],
            Response = null,
        };
        Table table = FileFlags.Read([path], requests, format, terminal);
        foreach ((Column given, Column covariate) in table.Columns.Zip(covariates))
        {
            if (given.Kind == ColumnKind.Number) WarnOfYears(_at, given.Values, covariate, terminal);
        }
        return new PointList([.. table.Columns.Select(column => (ReadOnlyMemory<double>)column.Values)]);
    }

    private Points? Parse(ParseResult flags, IReadOnlyList<Column> covariates, Terminal terminal)
    {
        if (_point.Each(flags) is [_, ..] typed)
        {
            return new PointList([.. covariates.Select((covariate, axis) => (ReadOnlyMemory<double>)
                Coordinates(_point, [.. typed.Select(point => point.Split(',')[axis].Trim())], covariate, terminal))]);
        }
        if (!_grid.IsGiven(flags)) return null;
        return new Grid([.. ParseAxes(flags, covariates.Count).Zip(covariates, (axis, covariate) =>
            Coordinates(_grid, axis.Ends, covariate, terminal) is [var from, var to]
                ? new GridAxis(from, to, axis.Count)
                : new GridAxis(covariate.Values.Min(), covariate.Values.Max(), axis.Count))]);
    }

    private (string[] Ends, int Count)[] ParseAxes(ParseResult flags, int covariates, string besides = "")
    {
        string[] texts = _grid.Text(flags)!.Split(',');
        if (texts is [var one] && !one.Contains(':')) texts = [.. Enumerable.Repeat(one, covariates)];
        if (texts.Length != covariates)
        {
            throw new InputException($"--grid has {texts.Length} {(texts.Length == 1 ? "axis" : "axes")}, " +
                $"but --x has {Wording.Count(covariates, "column")}{besides}. Give one axis for each.");
        }
        (string[] Ends, int Count)[] axes = [.. texts.Select(ParseAxis)];
        double points = axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        return points <= MostPoints ? axes : throw new InputException(
            $"--grid has {points:G3} points; the limit is {MostPoints:N0}. Use a coarser grid, or run it in parts.");
    }

    private (string[] Ends, int Count) ParseAxis(string text)
    {
        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);

        // A time of day has colons of its own, so the ends part where both sides make sense.
        for (int cut = 1; parts.Length > 3 && cut < parts.Length - 1; cut++)
        {
            string[] ends = [string.Join(':', parts[..cut]), string.Join(':', parts[cut..^1])];
            if (ends.All(end => IsDate(end, out _) || Flag.TryNumber(end, out _))) parts = [.. ends, parts[^1]];
        }
        return parts.Length is 1 or 3 && Flag.TryNumber(parts[^1], out double count)
            && double.IsInteger(count) && count is >= 1 and <= int.MaxValue
            ? (parts[..^1], (int)count)
            : throw _grid.Mistake($"N or FROM:TO:N for each axis, with N from 1 to {int.MaxValue} points", text);
    }

    private static double[] Coordinates(Flag flag, string[] texts, Column covariate, Terminal terminal)
    {
        double[] values = Array.ConvertAll(texts, text => ParseCoordinate(flag, text, covariate));
        WarnOfYears(flag, [.. values.Where((value, i) => !IsDate(texts[i], out _))], covariate, terminal);
        return values;
    }

    /// <summary>On a date's axis 1990 is a day in 1975, seldom meant if the data cover the year 1990.</summary>
    private static void WarnOfYears(Flag flag, double[] numbers, Column covariate, Terminal terminal)
    {
        const int Century = 100;
        if (covariate.Kind != ColumnKind.Date || covariate.Values is []) return;
        numbers = Array.FindAll(numbers, double.IsFinite);
        if (numbers.Length == 0) return;
        double Year(double days) => Calendars.Date(Math.Floor(days), covariate.Calendar).Year;
        (double first, double last) = (Year(covariate.Values.Min()), Year(covariate.Values.Max()));
        (double least, double most) = (numbers.Min(), numbers.Max());
        if (least >= last + 1 || most < first || least < first - Century || most > last + Century) return;
        string day = Calendar.Text(Math.Floor(numbers[0]) * Calendar.SecondsPerDay, covariate.Calendar);
        terminal.TellOnce($"Warning: {Wording.Quote(covariate.Name)} counts days since 1970, so {numbers[0]} in " +
            $"{flag.Name} means {day}. For a year, give a date such as {(int)numbers[0]}-01-01, " +
            "or put :year after the column in --x.");
    }

    private static bool IsDate(string text, out DateText date) =>
        DateText.TryParse(text, out date) && date.Form == DateForm.Known;

    private static double ParseCoordinate(Flag flag, string text, Column covariate)
    {
        if (covariate.Kind != ColumnKind.Number && IsDate(text, out DateText date)
            && date.Start(covariate.Calendar) is var seconds and not double.NaN)
        {
            if (covariate.Kind == ColumnKind.Date) seconds -= date.Zone;
            return DateParts.Of(seconds, (DatePart)covariate.Kind, covariate.Calendar);
        }
        string rule = covariate.Kind == ColumnKind.Number ? "numbers" : "numbers or dates like 2020-03-15";
        return flag.ToNumber(text, _ => true, $"given in {rule} for {Wording.Quote(covariate.Name)}");
    }
}
