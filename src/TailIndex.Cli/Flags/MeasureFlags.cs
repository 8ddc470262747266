namespace TailIndex.Cli;

/// <summary>The risk measures to report.</summary>
/// <param name="prefix">What starts the names of their columns, for the help.</param>
/// <param name="hasReturnPeriods">Whether the command can give the return period of a level.</param>
internal sealed class MeasureFlags(string prefix, bool hasReturnPeriods = false)
{
    private const string TailProbability = "a tail probability above 0 and below 1, such as 0.001";

    private readonly Flag _p = new("--p", "P,...",
        $"Add the quantile exceeded with probability P, as {prefix}q_P. For the 99.9th percentile P is 0.001.");
    private readonly Flag _returnPeriod = new("--return-period", "YEARS,...",
        $"Add the level exceeded once in so many years, as {prefix}rl_YEARS. It needs --per-year.");
    private readonly Flag _perYear = new("--per-year", "N", "The observations in a year: 365.25 for daily data.");
    private readonly Flag _shortfall = new("--shortfall", "P,...",
        $"Add the expected shortfall, the mean response beyond the quantile of --p P, as {prefix}es_P.");
    private readonly Flag _exceedance = new("--exceedance", "LEVEL,...",
        $"Add the probability of a response beyond LEVEL, as {prefix}p_LEVEL.");
    private readonly Flag _periodOf = new("--return-period-of", "LEVEL,...",
        $"Add the mean number of years between responses beyond LEVEL, as {prefix}rp_LEVEL. It needs --per-year.");

    public void AddTo(Command command)
    {
        Array.ForEach([_p, _returnPeriod, _perYear, _shortfall, _exceedance], command.Add);
        if (hasReturnPeriods) command.Add(_periodOf);
    }

    public RiskMeasure[] Parse(ParseResult flags)
    {
        double? perYear = PerYear(flags);
        Flag inYears = _periodOf.IsGiven(flags) ? _periodOf : _returnPeriod;
        if (inYears.IsGiven(flags) != perYear is not null)
        {
            throw new InputException($"{inYears.Name} and --per-year go together. " + (
                hasReturnPeriods && perYear is not null
                    ? "For the return period of a level, give --return-period-of."
                    : "Give the observations in a year: 365.25 for daily data."));
        }

        return
        [
            .. Measures(_p, p => p is > 0 and < 1, TailProbability, RiskMeasure.Quantile),
            .. Measures(_returnPeriod, years => years * perYear > 1, "years that span more than one observation",
                (years, label) => RiskMeasure.ReturnLevel(years, perYear!.Value, label)),
            .. Measures(_shortfall, p => p is > 0 and < 1, TailProbability, RiskMeasure.Shortfall),
            .. Measures(_exceedance, _ => true, "a number", RiskMeasure.Exceedance),
            .. Measures(_periodOf, _ => true, "a number",
                (level, label) => RiskMeasure.ReturnPeriod(level, perYear!.Value, label)),
        ];

        IEnumerable<RiskMeasure> Measures(
            Flag flag, Func<double, bool> allowed, string rule, Func<double, string, RiskMeasure> make) =>
            flag.Items(flags).Distinct().Select(text => make(flag.ToNumber(text, allowed, rule), text));
    }

    public double? PerYear(ParseResult flags) => _perYear.Number(flags, count => count > 0, "a positive number");

    /// <summary>Warns if whole dates are at hand, and come at a rate far from the one stated.</summary>
    public void CheckRate(ParseResult flags, Data data, Terminal terminal)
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
