using PureHDF;
using PureHDF.VOL.Native;

namespace TailIndex.IO;

/// <summary>
/// Finds the variables and dimensions of a NetCDF-4 file among the datasets of HDF5, in all its groups.
/// </summary>
internal static class Hdf5File
{
    /// <summary>Links may lead a group back into itself.</summary>
    private const int Deepest = 12;

    /// <summary>Marks a variable that is named like a dimension without being its coordinate.</summary>
    private const string NoCoordinate = "_nc4_non_coord_";

    /// <summary>Marks a dataset that only stands for a dimension.</summary>
    private const string Bare = "This is a netCDF dimension but not a netCDF variable";

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];

    public static NetCdfVariable[] Variables(Stream stream)
    {
        NativeFile file = H5File.Open(new BufferedStream(stream, 1 << 13), leaveOpen: true);
        Found[] all = [.. Datasets(file, "", 0)];
        Found[] scales = Array.FindAll(all, each => each.Text("CLASS") == "DIMENSION_SCALE");
        Found[] variables = Array.FindAll(all, each => !each.Text("NAME").StartsWith(Bare, StringComparison.Ordinal));
        string[][] dimensions = Array.ConvertAll(variables, each => DimensionNames(file, each, scales));

        // A variable stops where it was last written, so an unlimited dimension is as long as its longest variable.
        Dictionary<string, long> lengths = variables.SelectMany((each, i) => dimensions[i].Zip(each.Shape))
            .AggregateBy(use => use.First, 0L, (longest, use) => Math.Max(longest, (long)use.Second)).ToDictionary();
        return [.. variables.Select((each, i) => new Hdf5Variable(each.Set)
        {
            Name = each.Path.Replace(NoCoordinate, ""),
            Type = Hdf5Variable.TypeOf(each.Set.Type),
            Dimensions = [.. dimensions[i].Select(name => new NetCdfDimension(name, lengths[name]))],
        })];
    }

    private static IEnumerable<Found> Datasets(IH5Group group, string prefix, int depth) =>
        group.Children().SelectMany(child => child switch
        {
            NativeDataset set => [new Found(prefix, set)],
            IH5Group inner when depth < Deepest => Datasets(inner, $"{prefix}{inner.Name}/", depth + 1),
            _ => [],
        });

    private static string[] DimensionNames(NativeFile file, Found variable, Found[] scales)
    {
        ulong[] shape = variable.Shape;
        if (variable.Set.AttributeExists("DIMENSION_LIST"))
        {
            var lists = variable.Set.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>();
            return [.. lists.Select((references, i) =>
                references is [var first, ..] ? Nearest(file.Get(first).Name, variable, scales) : Unnamed(shape, i))];
        }
        if (!scales.Contains(variable)) return [.. shape.Select((_, i) => Unnamed(shape, i))];
        if (shape.Length == 1) return [variable.Path];

        // A coordinate with several dimensions, such as one of characters, lists them by number.
        return [.. variable.Numbers("_Netcdf4Coordinates")
            .Select(number => scales.First(scale => scale.Numbers("_Netcdf4Dimid").Contains(number)).Path)];
    }

    /// <summary>A reference gives a dimension's name without its group: the nearest at or above the variable.</summary>
    private static string Nearest(string name, Found variable, Found[] scales) => scales
        .Where(scale => scale.Set.Name == name && variable.Group.StartsWith(scale.Group, StringComparison.Ordinal))
        .MaxBy(scale => scale.Group.Length)?.Path ?? name;

    /// <summary>Plain HDF5 has no dimensions, so those of equal length count as one, as netCDF has it.</summary>
    private static string Unnamed(ulong[] shape, int i) =>
        $"dim_{shape[i]}" + new string('_', shape.AsSpan(0, i).Count(shape[i]));

    /// <summary>A dataset, and the path of its group with a final slash.</summary>
    private sealed record Found(string Group, NativeDataset Set)
    {
        public string Path => Group + Set.Name;

        public ulong[] Shape => Set.Space.Dimensions;

        public string Text(string attribute) => Hdf5Variable.AttributeOf(Set, attribute)?.Text?.TrimEnd('\0') ?? "";

        public double[] Numbers(string attribute) => Hdf5Variable.AttributeOf(Set, attribute)?.Numbers ?? [];
    }
}
