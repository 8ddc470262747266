using TailIndex.Plots;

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

/// <summary>
/// A picture's file. The plotting library loads with the first method that names its types, so keep those apart.
/// </summary>
internal sealed class PlotFile : IDisposable
{
    private readonly SafeFile _file;
    private readonly string _path;

    public PlotFile(string path, IEnumerable<string> inputs)
    {
        if (Picture.FormatOf(path) is null) throw new InputException($"--plot must end in .png or .svg, not '{path}'.");
        (_file, _path) = (new SafeFile(path, inputs), path);
    }

    public static PlotAxis Axis(Column covariate) => new(covariate.Name, covariate.Kind switch
    {
        ColumnKind.Day => AxisKind.DayOfYear,
        ColumnKind.Month => AxisKind.Month,
        ColumnKind.Date => AxisKind.Date,
        _ => AxisKind.Number,
    });

    /// <summary>Writes the picture, puts the file in place and disposes of the picture.</summary>
    public void Save(Picture picture)
    {
        using (picture) picture.Write(_file.Stream, Picture.FormatOf(_path)!.Value);
        _file.Commit();
    }

    public void Dispose() => _file.Dispose();
}
