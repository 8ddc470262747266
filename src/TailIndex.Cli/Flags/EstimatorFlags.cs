namespace TailIndex.Cli;

/// <summary>What is estimated in each window.</summary>
internal sealed class EstimatorFlags
{
    private static readonly (string Word, Estimator Meaning)[] Known =
        [.. new[] { Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt }.Select(e => (e.Name, e))];

    private readonly Flag _estimator = new("--estimator", "NAME,...", "Any of hill (default), zipf, hz and opt.");
    private readonly Flag _rho = new("--rho", "R", "The negative second-order parameter of hz and opt. Default: -1.");
    private readonly Flag _level = new("--level", "P", "The confidence level of the intervals. Default: 0.95.");

    public void AddTo(Command command) => Array.ForEach([_estimator, _rho, _level], command.Add);

    public EstimateOptions Apply(ParseResult flags, EstimateOptions options) => options with
    {
        Estimators = _estimator.IsGiven(flags)
            ? [.. _estimator.Items(flags).Select(name => _estimator.ToChoice(name, Known)).Distinct()]
            : options.Estimators,
        Rho = _rho.Number(flags, rho => rho < 0, "a negative number") ?? options.Rho,
        Level = _level.Number(flags, level => level is > 0 and < 1, "above 0 and below 1, such as 0.95") ?? options.Level,
    };
}
