using System.Text;
using Attributes = System.Collections.Generic.List<(string Name, object Value)>;

namespace TailIndex.IO;

/// <summary>Describes a result by the CF conventions. Groups lie along the dimension of the records.</summary>
internal sealed class MapHeader
{
    /// <summary>The choices of a group, as flags, are far shorter unless it has dozens of covariates.</summary>
    private const int ChoicesLength = 256, ChoicesPerCovariate = 24;

    private const string Wgs84 = """GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],""" +
        """PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]""";

    private readonly MapLayout _layout;
    private readonly (int Latitude, int Longitude)? _degrees;
    private readonly HashSet<string> _taken = [];

    public MapHeader(MapLayout layout, IReadOnlyList<OutputColumn> columns)
    {
        (_layout, _degrees) = (layout, layout.Degrees);
        Header.Attributes.AddRange(
            [("Conventions", "CF-1.8"), .. layout.Origin, .. layout.Group is [] ? layout.Choices : []]);

        // The result's own names come first, so that only those of the helpers give way in a clash.
        IReadOnlyList<GridAxis> grid = (layout.Points as Grid)?.Axes ?? [];
        string[] axes = [.. grid.Select((_, axis) => Name(layout.Covariates[axis].Name))];
        string[] names = [.. columns.Select(column => Name(column.Name))];
        string[] keys = [.. layout.Group.Select(key => Name(key.Column.Name))];

        int[] groups = keys is [] ? [] : [Header.AddDimension(keys is [var only] ? only : Name("group"), 0)];
        int[] points = layout.Points is Grid
            ? [.. axes.Select((name, axis) => Header.AddDimension(name, grid[axis].Count))]
            : [Header.AddDimension(Name("point"), layout.Points.Count)];
        Axes = [.. axes.Select((name, axis) => Add(name, NetCdfType.Double, [points[axis]], OfCovariate(axis)))];
        Keys = [.. layout.Group.Select((key, i) => key.Number is not null ? Add(keys[i], NetCdfType.Double, groups, [])
            : AddText(keys[i], groups, key.Column.Labels.Max(Encoding.UTF8.GetByteCount)))];
        if (groups is not [])
            Choices = AddText(Name("choices"), groups, ChoicesLength + ChoicesPerCovariate * layout.Covariates.Count);

        int listed = layout.Covariates.Count - axes.Length;
        Attributes shared = [];
        string[] coordinates = [.. names[..listed], .. keys.Length > 1 ? keys : []];
        if (coordinates is not []) shared.Add(("coordinates", string.Join(' ', coordinates)));
        if (_degrees is not null) shared.Add(("grid_mapping", AddCoordinateSystem()));
        Columns = [.. columns.Select((column, i) => Add(names[i], TypeOf(column), [.. groups, .. points],
            i < listed ? OfCovariate(i) : [("long_name", column.Name), .. OfValues(column), .. shared]))];
        Header.Arrange();
    }

    public ClassicHeader Header { get; } = new();

    /// <summary>The coordinates of a grid.</summary>
    public ClassicVariable[] Axes { get; }

    /// <summary>The labels of the groups.</summary>
    public ClassicVariable[] Keys { get; }

    /// <summary>Each group's choices as text; null without groups, when they are attributes.</summary>
    public ClassicVariable? Choices { get; }

    public ClassicVariable[] Columns { get; }

    public static NetCdfType TypeOf(OutputColumn column) =>
        column is NumberColumn ? NetCdfType.Double : column is CountColumn ? NetCdfType.Int : NetCdfType.Byte;

    private static Attributes OfValues(OutputColumn column) => column switch
    {
        LabelColumn flags =>
        [
            ("flag_values", flags.Labels.Select((_, code) => (byte)code).ToArray()),
            ("flag_meanings", string.Join(' ', flags.Labels)),
        ],
        CountColumn => [("_FillValue", -1)],
        _ => [("_FillValue", double.NaN)],
    };

    private Attributes OfCovariate(int axis)
    {
        Column column = _layout.Covariates[axis];
        return axis == _degrees?.Latitude ? [("standard_name", "latitude"), ("units", "degrees_north"), ("axis", "Y")]
            : axis == _degrees?.Longitude ? [("standard_name", "longitude"), ("units", "degrees_east"), ("axis", "X")]
            : column.Kind == ColumnKind.Date
                ? [("standard_name", "time"), ("units", "days since 1970-01-01"),
                    ("calendar", Calendar.NameOf(column.Calendar))]
            : column.Unit == "" || column.Unit.Contains(" since ") ? [("long_name", column.Name)]
            : [("long_name", column.Name), ("units", column.Unit)];
    }

    private string AddCoordinateSystem() =>
        Add(Name("crs"), NetCdfType.Int, [], [("grid_mapping_name", "latitude_longitude"), ("crs_wkt", Wgs84)]).Name;

    private ClassicVariable AddText(string name, int[] groups, int length) => Add(
        name, NetCdfType.Char, [.. groups, Header.AddDimension(Name($"{name}_length"), length)],
        [("_Encoding", "utf-8")]);

    private ClassicVariable Add(string name, NetCdfType type, int[] dimensions, Attributes attributes)
    {
        Header.Variables.Add(new(name, type, dimensions, attributes));
        return Header.Variables[^1];
    }

    /// <summary>A name that NetCDF allows, that a list of coordinates can hold, and that is not yet taken.</summary>
    private string Name(string wanted)
    {
        string name = string.Concat(wanted.Select(c => c == '/' || char.IsControl(c) ? '_' : c)).Trim();
        if (_layout.Points is not Grid || _layout.Group.Count > 1) name = name.Replace(' ', '_');
        if (name is [] || (char.IsAscii(name[0]) && !char.IsLetterOrDigit(name[0]))) name = "_" + name.TrimStart('_');
        while (!_taken.Add(name)) name += "_";
        return name;
    }
}
