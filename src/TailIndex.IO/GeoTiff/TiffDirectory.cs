using System.Runtime.InteropServices;
using System.Text;

namespace TailIndex.IO;

/// <summary>
/// A band of an image: its name, what else is said of it, and where in the file each of its tiles is.
/// </summary>
internal sealed record TiffBand(string Name, IReadOnlyList<(string Name, object Value)> Notes, long[] Tiles);

/// <summary>The tags that make tiles a GeoTIFF. A file that outgrows 32-bit offsets becomes a BigTIFF.</summary>
internal sealed class TiffDirectory(Raster raster, IReadOnlyList<TiffBand> bands, MapLayout layout)
{
    /// <summary>Room for either kind of header.</summary>
    public const int HeaderLength = 16;

    /// <summary>Leaves the directory itself half a gigabyte below the limit.</summary>
    private const long LargestClassic = 7L << 29;

    private enum Tag : ushort
    {
        Width = 256, Height = 257, BitsPerSample = 258, Compression = 259, Photometric = 262, SamplesPerPixel = 277,
        PlanarConfiguration = 284, TileWidth = 322, TileHeight = 323, TileOffsets = 324, TileByteCounts = 325,
        ExtraSamples = 338, SampleFormat = 339, PixelScale = 33550, TiePoint = 33922, GeoKeys = 34735,
        GdalMetadata = 42112, GdalNoData = 42113,
    }

    private enum Kind : ushort { Ascii = 2, Short = 3, Long = 4, Double = 12, Long8 = 16 }

    /// <summary>Writes the tags after the tiles, which end at <paramref name="end"/>, and then the header.</summary>
    public void Write(Stream stream, long end)
    {
        int word = end > LargestClassic ? 8 : 4;
        List<byte> values = [], entries = [];
        byte[] Word(long value) => BitConverter.GetBytes(value)[..word];
        (Tag Tag, Kind Kind, int Count, byte[] Bytes)[] fields = [.. Fields(word == 8).Where(field => field.Count > 0)];
        foreach ((Tag tag, Kind kind, int count, byte[] bytes) in fields)
        {
            // A value that fits in a word stands in the entry itself.
            entries.AddRange(
                [.. BitConverter.GetBytes((ushort)tag), .. BitConverter.GetBytes((ushort)kind), .. Word(count)]);
            entries.AddRange(bytes.Length <= word
                ? [.. bytes, .. new byte[word - bytes.Length]] : Word(end + values.Count));
            if (bytes.Length > word) values.AddRange([.. bytes, .. new byte[bytes.Length % 2]]);
        }
        stream.Position = end;
        stream.Write([.. values, .. Word(fields.Length)[..(word == 8 ? 8 : 2)], .. entries, .. Word(0)]);
        stream.Position = 0;
        stream.Write([.. "II"u8, .. word == 8 ? (byte[])[43, 0, 8, 0, 0, 0] : [42, 0], .. Word(end + values.Count)]);
    }

    private IEnumerable<(Tag Tag, Kind Kind, int Count, byte[] Bytes)> Fields(bool big)
    {
        const ushort Uncompressed = 1, BlackIsZero = 1, SeparatePlanes = 2, Unspecified = 0, FloatingPoint = 3;
        static (Tag, Kind, int, byte[]) Field<T>(Tag tag, Kind kind, params T[] values) where T : struct =>
            (tag, kind, values.Length, MemoryMarshal.AsBytes(values.AsSpan()).ToArray());
        ushort[] Each(ushort value) => [.. bands.Select(_ => value)];
        long[] tiles = [.. bands.SelectMany(band => band.Tiles)];
        (double width, double height) = (Raster.Step(raster.Across), Raster.Step(raster.Up));

        yield return Field(Tag.Width, Kind.Long, raster.Across.Count);
        yield return Field(Tag.Height, Kind.Long, raster.Up.Count);
        yield return Field(Tag.BitsPerSample, Kind.Short, Each(64));
        yield return Field(Tag.Compression, Kind.Short, Uncompressed);
        yield return Field(Tag.Photometric, Kind.Short, BlackIsZero);
        yield return Field(Tag.SamplesPerPixel, Kind.Short, (ushort)bands.Count);
        yield return Field(Tag.PlanarConfiguration, Kind.Short, SeparatePlanes);
        yield return Field(Tag.TileWidth, Kind.Long, raster.TileWidth);
        yield return Field(Tag.TileHeight, Kind.Long, raster.TileHeight);
        yield return big ? Field(Tag.TileOffsets, Kind.Long8, tiles)
            : Field(Tag.TileOffsets, Kind.Long, Array.ConvertAll(tiles, offset => (uint)offset));
        yield return Field(
            Tag.TileByteCounts, Kind.Long,
            Array.ConvertAll(tiles, _ => raster.TileWidth * raster.TileHeight * sizeof(double)));
        yield return Field(Tag.ExtraSamples, Kind.Short, Each(Unspecified)[1..]);
        yield return Field(Tag.SampleFormat, Kind.Short, Each(FloatingPoint));
        yield return Field(Tag.PixelScale, Kind.Double, width, height, 0);

        // The image's corner lies half a pixel outside the first point.
        yield return Field(
            Tag.TiePoint, Kind.Double, 0, 0, 0, Math.Min(raster.Across.From, raster.Across.To) - width / 2,
            Math.Max(raster.Up.From, raster.Up.To) + height / 2, 0);
        yield return Field(Tag.GeoKeys, Kind.Short, GeoKeys());
        yield return Field(Tag.GdalMetadata, Kind.Ascii, Encoding.UTF8.GetBytes(Metadata() + '\0'));
        yield return Field(Tag.GdalNoData, Kind.Ascii, "nan\0"u8.ToArray());
    }

    /// <summary>A version and a count, and then each key with its value.</summary>
    private ushort[] GeoKeys()
    {
        const ushort ModelType = 1024, Geographic = 2, RasterType = 1025, PixelIsArea = 1, System = 2048, Wgs84 = 4326;
        return raster.IsGeographic
            ? [1, 1, 0, 3, ModelType, 0, 1, Geographic, RasterType, 0, 1, PixelIsArea, System, 0, 1, Wgs84]
            : [];
    }

    private string Metadata()
    {
        // GDAL undoes the escapes of a value twice.
        static string Escaped(string text) => System.Security.SecurityElement.Escape(text.Replace('\0', ' '));
        static string Item(string name, object value, string more = "") =>
            $"<Item name=\"{name}\"{more}>{Escaped(Escaped(MapLayout.Text(value)))}</Item>";
        return "<GDALMetadata>" + string.Concat(
        [
            .. layout.Origin.Concat(layout.Group is [] ? layout.Choices : [])
                .Select(note => Item(note.Name, note.Value)),
            .. bands.SelectMany((band, i) => band.Notes.Select(note => Item(note.Name, note.Value, $" sample=\"{i}\""))
                .Append(Item("DESCRIPTION", band.Name, $" sample=\"{i}\" role=\"description\""))),
        ]) + "</GDALMetadata>";
    }
}
