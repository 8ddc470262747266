namespace TailIndex.Cli;

/// <summary>What is estimated in each window.</summary>
/// <param name="canEstimateRho">Whether the command has windows to pool for <c>--rho auto</c>.</param>
internal sealed class EstimatorFlags(bool canEstimateRho = false)
{
    private static readonly (string Word, Estimator Meaning)[] Known = [.. Estimator.Known.Select(e => (e.Name, e))];

    private readonly Flag _estimator = new("--estimator", "NAME,...",
        "Any of hill (default), zipf, hz, opt and moment. Only moment can tell that a tail is not heavy.");
    private readonly Flag _rho = new("--rho", "R",
        $"The negative second-order parameter of hz and opt{(canEstimateRho ? ", or auto" : "")}. Default: -1.");
    private readonly Flag _level = new("--level", "P", "The confidence level of the intervals. Default: 0.95.");

    public void AddTo(Command command) => Array.ForEach([_estimator, _rho, _level], command.Add);

    public EstimateOptions Apply(ParseResult flags, EstimateOptions options) => options with
    {
        Estimators = _estimator.IsGiven(flags)
            ? [.. _estimator.Items(flags).Select(name => _estimator.ToChoice(name, Known)).Distinct()]
            : options.Estimators,
        Rho = IsAuto(flags)
            ? options.Rho
            : _rho.Number(flags, rho => rho < 0, $"a negative number{(canEstimateRho ? " or auto" : "")}")
                ?? options.Rho,
        Level = _level.Number(flags, level => level is > 0 and < 1, "above 0 and below 1, such as 0.95")
            ?? options.Level,
    };

    /// <summary>Settles <c>--rho auto</c>, once the windows are known.</summary>
    public Job WithRho(ParseResult flags, Job job, Terminal terminal)
    {
        if (!IsAuto(flags)) return job;
        double rho = SecondOrder.EstimateRho(job.Data.Sample, job.Options);
        bool used = job.Options.Estimators.Any(estimator => estimator == Estimator.HZ || estimator == Estimator.Opt);
        terminal.Tell($"Chose --rho {rho}{(used ? "" : " (only hz and opt use it)")}");
        return job with { Options = job.Options with { Rho = rho } };
    }

    private bool IsAuto(ParseResult flags) =>
        canEstimateRho && "auto".Equals(_rho.Text(flags), StringComparison.OrdinalIgnoreCase);
}
