namespace TailIndex.Cli;

/// <summary><c>--plot</c>: where the result's picture goes.</summary>
/// <param name="picture">What the picture shows, for the help.</param>
internal sealed class PlotFlag(string picture)
{
    private readonly Flag _plot = new("--plot", "FILE", $"Draw {picture}, as .png or .svg.");

    public void AddTo(Command command) => command.Add(_plot);

    /// <summary>Null without the flag. Open it before the work starts.</summary>
    public PlotFile? Open(ParseResult flags) =>
        _plot.Text(flags) is { } path ? new PlotFile(path, OutputFlag.Inputs(flags)) : null;
}
