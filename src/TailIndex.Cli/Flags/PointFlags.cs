namespace TailIndex.Cli;

/// <summary>Where to estimate: on a grid, or at the points of a file.</summary>
internal sealed class PointFlags
{
    public const string AtFlag = "--at";
    public const long MostPoints = 10_000_000_000;

    private readonly Flag _grid = new("--grid", "AXIS,...",
        "For each covariate, N points over the data's range, or FROM:TO:N with both ends included. " +
        "The ends of a date's axis may be dates.");
    private readonly Flag _at = new(AtFlag, "FILE", "In place of --grid: a table of points, with a column for each covariate.");

    public void AddTo(Command command) => Array.ForEach([_grid, _at], command.Add);

    /// <summary>Finds the mistakes that need no data, before time goes into reading them.</summary>
    public void Check(ParseResult flags, DataFlags data)
    {
        _grid.Exclude(flags, _at);
        if (_grid.IsGiven(flags)) ParseAxes(flags, data.Covariates(flags).Length);
        if (_at.Text(flags) == TableReader.StandardStream && data.Path(flags) == TableReader.StandardStream)
            throw new InputException("Standard input can hold the data or the points of --at, not both.");
    }

    /// <summary>Null if neither flag is given.</summary>
    public Points? Load(ParseResult flags, Data data, Terminal terminal)
    {
        if (_at.Text(flags) is { } path)
        {
            // How cells are spelled is likely to be the same as in the data. How the file is laid out is not.
            ReadOptions format = data.Format with
            {
                PointNames = [.. data.Covariates.Select(covariate => covariate.Name)],
                Separator = null,
                Skip = 0,
            };
            Table table = FileFlags.Read(path, data.Requests, format, terminal);
            return new PointList([.. table.Columns.Select(column => (ReadOnlyMemory<double>)column.Values)]);
        }
        if (!_grid.IsGiven(flags)) return null;
        return new Grid([.. ParseAxes(flags, data.Covariates.Count).Zip(data.Covariates, (axis, covariate) =>
            axis.Ends is [var from, var to]
                ? new GridAxis(ParseEnd(from, covariate), ParseEnd(to, covariate), axis.Count)
                : new GridAxis(covariate.Values.Min(), covariate.Values.Max(), axis.Count))]);
    }

    private (string[] Ends, int Count)[] ParseAxes(ParseResult flags, int covariates)
    {
        string[] texts = _grid.Text(flags)!.Split(',');
        if (texts is [var one] && !one.Contains(':')) texts = [.. Enumerable.Repeat(one, covariates)];
        if (texts.Length != covariates)
        {
            throw new InputException($"--grid has {texts.Length} {(texts.Length == 1 ? "axis" : "axes")}, " +
                $"but --x has {Wording.Count(covariates, "column")}. Give one axis for each.");
        }
        (string[] Ends, int Count)[] axes = [.. texts.Select(ParseAxis)];
        double points = axes.Aggregate(1.0, (product, axis) => product * axis.Count);
        return points <= MostPoints ? axes : throw new InputException(
            $"--grid has {points:G3} points; the limit is {MostPoints:N0}. Use a coarser grid, or run it in parts.");
    }

    private (string[] Ends, int Count) ParseAxis(string text)
    {
        string[] parts = text.Split(':', StringSplitOptions.TrimEntries);
        return parts.Length is 1 or 3 && Flag.TryNumber(parts[^1], out double count)
            && double.IsInteger(count) && count is >= 1 and <= int.MaxValue
            ? (parts[..^1], (int)count)
            : throw _grid.Mistake($"N or FROM:TO:N for each axis, with a number of points N from 1 to {int.MaxValue}", text);
    }

    private double ParseEnd(string text, Column covariate)
    {
        if (covariate.Kind == ColumnKind.Date && DateText.TryParse(text, out DateText date) && date.Form == DateForm.Known
            && Calendar.Seconds(date.First, date.Second, date.Third) is var seconds and not double.NaN)
        {
            return Calendar.Part(seconds + date.Time, ColumnKind.Date);
        }
        return _grid.ToNumber(text, _ => true, $"FROM:TO:N with numbers as the ends for {Wording.Quote(covariate.Name)}");
    }
}
