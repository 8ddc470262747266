namespace TailIndex.Cli;

/// <summary>What is extrapolated from the estimates, and whether intervals allow for runs.</summary>
internal sealed class InferenceFlags
{
    private const string TailProbability = "a tail probability above 0 and below 1, such as 0.001";

    private readonly Flag _p = new("--p", "P,...",
        "Add the quantile exceeded with probability P, as NAME_q_P. For the 99.9th percentile P is 0.001.");
    private readonly Flag _returnPeriod = new("--return-period", "YEARS,...",
        "Add the level exceeded once in so many years, as NAME_rl_YEARS. It needs --per-year.");
    private readonly Flag _perYear = new("--per-year", "N", "The observations in a year: 365.25 for daily data.");
    private readonly Flag _shortfall = new("--shortfall", "P,...",
        "Add the expected shortfall, the mean response beyond the quantile of --p P, as NAME_es_P.");
    private readonly Flag _exceedance = new("--exceedance", "LEVEL,...",
        "Add the probability of a response beyond LEVEL, as NAME_p_LEVEL.");
    private readonly Flag _time = new("--time", "COL",
        "The date or time of each row. Standard errors and intervals then allow for runs of extremes.");

    public void AddTo(Command command) =>
        Array.ForEach([_p, _returnPeriod, _perYear, _shortfall, _exceedance, _time], command.Add);

    public EstimateOptions Apply(ParseResult flags, EstimateOptions options)
    {
        double? perYear = PerYear(flags);
        if (_returnPeriod.IsGiven(flags) != perYear is not null)
        {
            throw new InputException(
                "--return-period and --per-year go together. Give the observations in a year: 365.25 for daily data.");
        }

        return options with
        {
            Measures =
            [
                .. Measures(_p, p => p is > 0 and < 1, TailProbability, RiskMeasure.Quantile),
                .. Measures(_returnPeriod, years => years * perYear > 1, "years that span more than one observation",
                    (years, label) => RiskMeasure.ReturnLevel(years, perYear!.Value, label)),
                .. Measures(_shortfall, p => p is > 0 and < 1, TailProbability, RiskMeasure.Shortfall),
                .. Measures(_exceedance, _ => true, "a number", RiskMeasure.Exceedance),
            ],
        };

        IEnumerable<RiskMeasure> Measures(
            Flag flag, Func<double, bool> allowed, string rule, Func<double, string, RiskMeasure> make) =>
            flag.Items(flags).Distinct().Select(text => make(flag.ToNumber(text, allowed, rule), text));
    }

    /// <summary>The column to read beside the sample's, if any.</summary>
    public string[] TimeColumn(ParseResult flags) => _time.Text(flags) is { } column ? [column] : [];

    /// <summary>Takes the time from the data. Without one, it hints at the flag where the rows are dated.</summary>
    public EstimateOptions WithTime(ParseResult flags, EstimateOptions options, Data data, Terminal terminal)
    {
        CheckRate(flags, data, terminal);
        if (data.Extra is [Column time])
        {
            return time.Period is null ? options with { Time = time.Values } : throw new InputException(
                $"--time needs the whole date, but {Wording.Quote(time.Name)} comes round again and again.");
        }

        (int axis, Column? dated) = data.Covariates.Index().FirstOrDefault(c => c.Item.Kind != ColumnKind.Number);
        if (dated is not null && _time.Parents.Any())
        {
            string request = data.Requests[axis];
            if (request.EndsWith($":{dated.Kind}", StringComparison.OrdinalIgnoreCase))
                request = request[..request.LastIndexOf(':')];
            terminal.Tell("Hint: the intervals assume independent rows. If extremes come in runs, add " +
                $"--time {(request.Contains(' ') ? $"\"{request}\"" : request)}");
        }
        return options;
    }

    private double? PerYear(ParseResult flags) => _perYear.Number(flags, count => count > 0, "a positive number");

    /// <summary>Warns if whole dates are at hand, and come at a rate far from the one stated.</summary>
    private void CheckRate(ParseResult flags, Data data, Terminal terminal)
    {
        Column? dates = data.Extra.Concat(data.Covariates).FirstOrDefault(column => column.Kind == ColumnKind.Date);
        if (PerYear(flags) is not double stated || dates is null) return;
        double seen = 365.25 * (dates.Values.Distinct().Count() - 1) / (dates.Values.Max() - dates.Values.Min());
        if (seen > 3 * stated || seen < stated / 3)
        {
            terminal.Tell(
                $"Warning: --per-year is {stated}, but {Wording.Quote(dates.Name)} has about {seen:G4} dates a year.");
        }
    }
}
