using System.Text;

namespace TailIndex.IO;

/// <summary>Something that has a value in each cell of some dimensions, and so can be a column of a table.</summary>
internal abstract class NetCdfColumn(string name, NetCdfDimension[] dimensions)
{
    /// <summary>Decodes consecutive cells of a box that has been loaded.</summary>
    public delegate Cells Decoder(int first, int count);

    public string Name => name;

    public NetCdfDimension[] Dimensions => dimensions;

    public virtual long[]? Chunk => null;

    public abstract Decoder Load(long[] start, int[] count);

    public Cells ReadAll()
    {
        int[] count = Array.ConvertAll(dimensions, dimension => checked((int)dimension.Length));
        return Load(new long[count.Length], count)(0, Boxes.Size(count));
    }

    public override string ToString() =>
        $"{Wording.Quote(name)} ({Wording.Plain(string.Join(", ", dimensions.Select(dimension => dimension.Name)))})";
}

/// <summary>A dimension without a variable of its name counts its cells from 0.</summary>
internal sealed class IndexColumn(NetCdfDimension dimension) : NetCdfColumn(dimension.Name, [dimension])
{
    public override Decoder Load(long[] start, int[] count) =>
        (first, cells) => new Cells([.. Enumerable.Range(first, cells).Select(i => (double)(start[0] + i))]);
}

/// <summary>
/// Strings, or characters that spell one along the variable's last dimension, if that is not one of its own.
/// </summary>
internal sealed class TextColumn(NetCdfVariable variable, NetCdfDimension[] dimensions)
    : NetCdfColumn(variable.Name, dimensions)
{
    public override Decoder Load(long[] start, int[] count)
    {
        string?[] stored = variable.Type is null ? variable.ReadStrings(start, count) : Spell(start, count);
        string[] texts = Array.ConvertAll(stored, text => text?.Trim() ?? "");
        return (first, cells) =>
            new Cells([.. Enumerable.Range(first, cells).Select(i => (double)i)]) { Labels = texts };
    }

    private string?[] Spell(long[] start, int[] count)
    {
        bool spelt = variable.Dimensions.Length > Dimensions.Length;
        int length = spelt ? checked((int)variable.Dimensions[^1].Length) : 1;
        byte[] letters = spelt ? variable.Read([.. start, 0], [.. count, length]) : variable.Read(start, count);
        return [.. letters.Chunk(length).Select(text => Encoding.UTF8.GetString(text).Split('\0')[0])];
    }
}

/// <summary>
/// In a ragged array, the observations of all stations lie along one dimension. This gives each observation what is
/// stored once for its station.
/// </summary>
internal sealed class RaggedColumn(
    NetCdfColumn ofStations, NetCdfColumn link, NetCdfDimension observations, bool linkCounts)
    : NetCdfColumn(ofStations.Name, [observations])
{
    private readonly Lazy<Cells> _stations = new(ofStations.ReadAll);

    // The link either has each observation's station, or each station's number of consecutive observations.
    private readonly Lazy<double[]> _ends = new(() =>
    {
        double sum = 0;
        return Array.ConvertAll(link.ReadAll().Values, count => sum += count > 0 ? count : 0);
    });

    public override Decoder Load(long[] start, int[] count) => (first, cells) =>
    {
        double[] all = _stations.Value.Values;
        double[] stations = linkCounts
            ? [.. Enumerable.Range(first, cells)
                .Select(i => (double)~Array.BinarySearch(_ends.Value, start[0] + i + 0.5))]
            : link.Load([start[0] + first], [cells])(0, cells).Values;
        double Of(double station) => station >= 0 && station < all.Length ? all[(int)station] : Cells.Null;
        return _stations.Value with { Values = Array.ConvertAll(stations, Of) };
    };
}
