using TailIndex.Plots;

namespace TailIndex.Cli;

/// <summary>
/// A picture's file, or one for each group. The plotting library loads with the first method that names its types, so
/// keep those apart.
/// </summary>
internal sealed class PlotFile : IDisposable
{
    /// <summary>Each takes about a second, and nobody looks at more.</summary>
    private const int MostPictures = 200;

    private readonly List<SafeFile> _drawn = [];
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);
    private readonly SafeFile _single;
    private readonly string _path;
    private readonly string[] _inputs;

    public PlotFile(string path, IEnumerable<string> inputs)
    {
        if (Picture.FormatOf(path) is null) throw new InputException($"--plot must end in .png or .svg, not '{path}'.");
        (_path, _inputs) = (path, [.. inputs]);
        _single = new SafeFile(path, _inputs);
    }

    /// <summary>The group that the next picture shows. Its labels join the title and the file's name.</summary>
    public IReadOnlyList<GroupKey> Group { get; set; } = [];

    public static PlotAxis Axis(Column covariate) => new(covariate.Name, covariate.Kind switch
    {
        ColumnKind.Day => covariate.Calendar == CalendarKind.Days360 ? AxisKind.DayOf360 : AxisKind.DayOfYear,
        ColumnKind.Month => AxisKind.Month,

        // A model's days since 1970 are not ours.
        ColumnKind.Date when covariate.Calendar is CalendarKind.Gregorian or CalendarKind.Mixed => AxisKind.Date,
        _ => AxisKind.Number,
    });

    public void ExpectGroups(int groups)
    {
        if (groups <= MostPictures) return;
        throw new InputException($"--plot draws a picture for each of {Wording.Count(groups, "group")} in {_path}, " +
            $"but the limit is {MostPictures}. Pick some with --where.");
    }

    /// <summary>Writes the picture as a draft, and disposes of it.</summary>
    public void Save(Picture picture)
    {
        using (picture)
        {
            _drawn.Add(Group is [] ? _single : new SafeFile(PathOfGroup(), _inputs));
            if (Group is not []) picture.AddToTitle(string.Join(", ", Group));
            picture.Write(_drawn[^1].Stream, Picture.FormatOf(_path)!.Value);
        }
    }

    /// <summary>Puts the pictures in place.</summary>
    public void Commit() => _drawn.ForEach(file => file.Commit());

    public void Dispose()
    {
        _single.Dispose();
        _drawn.ForEach(file => file.Dispose());
    }

    /// <summary>map.png becomes map-LABEL.png, with nothing in the label that could lead to another folder.</summary>
    private string PathOfGroup()
    {
        const int Longest = 80;
        string label = string.Concat(string.Join('-', Group.Select(key => key.Label)).Take(Longest)
            .Select(c => char.IsLetterOrDigit(c) || c is '-' or '.' ? c : '_'));
        while (!_names.Add(label)) label += "_";
        return $"{Path.ChangeExtension(_path, null)}-{label}{Path.GetExtension(_path)}";
    }
}
