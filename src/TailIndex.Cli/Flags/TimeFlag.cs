namespace TailIndex.Cli;

/// <summary><c>--time</c>: when each row was observed.</summary>
/// <param name="use">What the command does with it, for the help.</param>
internal sealed class TimeFlag(string use)
{
    private readonly Flag _time = new("--time", "COL", $"The date or time of each row. {use}");

    public void AddTo(Command command) => command.Add(_time);

    /// <summary>The column to read beside the sample's, if any.</summary>
    public string[] Column(ParseResult flags) => _time.Text(flags) is { } column ? [column] : [];

    /// <summary>The times of data that were loaded with <see cref="Column"/>; empty without the flag.</summary>
    public static double[] Values(Data data) =>
        data.Extra is not [Column time] ? []
        : time.Period is null ? time.Values
        : throw new InputException(
            $"--time needs the whole date, but {Wording.Quote(time.Name)} comes round again and again.");

    /// <summary>Hints at the flag, if the rows are dated.</summary>
    public static void Suggest(Data data, Terminal terminal)
    {
        (int axis, Column? dated) = data.Covariates.Index().FirstOrDefault(c => c.Item.Kind != ColumnKind.Number);
        if (dated is null) return;
        string request = data.Requests[axis];
        if (request.EndsWith($":{dated.Kind}", StringComparison.OrdinalIgnoreCase))
            request = request[..request.LastIndexOf(':')];
        terminal.TellOnce("Hint: the intervals assume independent rows. If extremes come in runs, add " +
            $"--time {(request.Contains(' ') ? $"\"{request}\"" : request)}");
    }
}
