namespace TailIndex.Cli;

/// <summary>What is estimated in each window.</summary>
/// <param name="canEstimateRho">Whether the command has windows to pool for <c>--rho auto</c>.</param>
internal sealed class EstimatorFlags(bool canEstimateRho = false)
{
    private static readonly (string Word, Estimator Meaning)[] Known = [.. Estimator.Known.Select(e => (e.Name, e))];

    private readonly Flag _estimator = new("--estimator", "NAME,...",
        $"Any of {string.Join(", ", Estimator.Known.Select(known => known.Name))}. Default: hill. " +
        "Only moment can tell that a tail is not heavy.");
    private readonly Flag _rho = new("--rho", "R",
        $"The negative second-order parameter of hz and opt{(canEstimateRho ? ", or auto" : "")}. Default: -1.");
    private readonly Flag _level = new("--level", "P", "The confidence level of the intervals. Default: 0.95.");

    public void AddTo(Command command) => Array.ForEach([_estimator, _rho, _level], command.Add);

    public EstimateOptions Apply(ParseResult flags, EstimateOptions options) => options with
    {
        Estimators = _estimator.IsGiven(flags)
            ? [.. _estimator.Items(flags).Select(name => _estimator.ToChoice(name, Known)).Distinct()]
            : options.Estimators,
        Rho = ChoosesRho(flags)
            ? options.Rho
            : _rho.Number(flags, rho => rho < 0, $"a negative number{(canEstimateRho ? " or auto" : "")}")
                ?? options.Rho,
        Level = _level.Number(flags, level => level is > 0 and < 1, "above 0 and below 1, such as 0.95")
            ?? options.Level,
    };

    public bool ChoosesRho(ParseResult flags) =>
        canEstimateRho && "auto".Equals(_rho.Text(flags), StringComparison.OrdinalIgnoreCase);
}
