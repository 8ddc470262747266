using PureHDF;
using PureHDF.VOL.Native;

namespace TailIndex.IO;

/// <summary>Finds the variables and dimensions of a NetCDF-4 file among the datasets of HDF5, in all its groups.</summary>
internal static class Hdf5File
{
    /// <summary>Links may lead a group back into itself.</summary>
    private const int Deepest = 12;

    /// <summary>Marks a variable that is named like a dimension without being its coordinate.</summary>
    private const string NoCoordinate = "_nc4_non_coord_";

    public static bool Recognises(ReadOnlySpan<byte> head) => head is [0x89, (byte)'H', (byte)'D', (byte)'F', ..];

    public static NetCdfVariable[] Variables(Stream stream)
    {
        NativeFile file = H5File.Open(new BufferedStream(stream, 1 << 13), leaveOpen: true);
        (string Path, NativeDataset Set)[] all = [.. Datasets(file, "", 0)];
        (string Path, NativeDataset Set)[] scales = Array.FindAll(all, each => Text(each.Set, "CLASS") == "DIMENSION_SCALE");
        (string Path, NativeDataset Set, string[] Dimensions)[] variables =
        [
            .. from each in all
               where Text(each.Set, "NAME")?.StartsWith("This is a netCDF dimension but", StringComparison.Ordinal) != true
               select (each.Path.Replace(NoCoordinate, ""), each.Set, DimensionNames(file, each.Path, each.Set, scales)),
        ];

        // A variable stops where it was last written, so an unlimited dimension is as long as its longest variable.
        Dictionary<string, long> lengths = variables.SelectMany(each => each.Dimensions.Zip(each.Set.Space.Dimensions))
            .AggregateBy(use => use.First, 0L, (longest, use) => Math.Max(longest, (long)use.Second)).ToDictionary();
        return [.. variables.Select(each => new Hdf5Variable(each.Set)
        {
            Name = each.Path,
            Type = Hdf5Variable.TypeOf(each.Set.Type),
            Dimensions = [.. each.Dimensions.Select(name => new NetCdfDimension(name, lengths[name]))],
        })];
    }

    private static IEnumerable<(string, NativeDataset)> Datasets(IH5Group group, string prefix, int depth) =>
        group.Children().SelectMany(child => child switch
        {
            NativeDataset set => [(prefix + set.Name, set)],
            IH5Group inner when depth < Deepest => Datasets(inner, $"{prefix}{inner.Name}/", depth + 1),
            _ => [],
        });

    private static string[] DimensionNames(
        NativeFile file, string path, NativeDataset set, (string Path, NativeDataset Set)[] scales)
    {
        ulong[] shape = set.Space.Dimensions;
        if (set.AttributeExists("DIMENSION_LIST"))
        {
            // A reference gives only the dimension's own name. It is that of the nearest group at or above the variable.
            return [.. set.Attribute("DIMENSION_LIST").Read<NativeObjectReference1[][]>().Select((references, i) =>
                references is [var first, ..] ? Nearest(file.Get(first).Name, path, scales) : Unnamed(shape, i))];
        }
        if (!Array.Exists(scales, scale => scale.Path == path)) return [.. shape.Select((_, i) => Unnamed(shape, i))];
        if (shape.Length == 1) return [path];

        // A coordinate with several dimensions, such as one of characters, lists them by number.
        return [.. Hdf5Variable.AttributeOf(set, "_Netcdf4Coordinates")!.Numbers.Select(number => Array.Find(
            scales, scale => Hdf5Variable.AttributeOf(scale.Set, "_Netcdf4Dimid")?.Numbers is [var id] && id == number).Path)];
    }

    private static string Nearest(string name, string variable, (string Path, NativeDataset Set)[] scales) => scales
        .Where(scale => scale.Set.Name == name && variable.StartsWith(scale.Path[..^name.Length], StringComparison.Ordinal))
        .Select(scale => scale.Path).MaxBy(found => found.Length) ?? name;

    /// <summary>Plain HDF5 has no dimensions, so those of equal length are taken to be the same, as netCDF does.</summary>
    private static string Unnamed(ulong[] shape, int i) =>
        $"dim_{shape[i]}" + new string('_', shape.AsSpan(0, i).Count(shape[i]));

    private static string? Text(NativeDataset set, string name) => Hdf5Variable.AttributeOf(set, name)?.Text?.TrimEnd('\0');
}
