using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.IO;

/// <summary>
/// Writes a grid as a tiled GeoTIFF of doubles, with a band for each column of each group. It holds only the lines
/// of one row of tiles, and describes the tiles at the end of the file.
/// </summary>
internal sealed class GeoTiffWriter(Stream stream) : IMapFormat
{
    private readonly List<TiffBand> _bands = [];
    private MapLayout _layout = null!;
    private Raster _raster = null!;

    // For each band of the current group, the lines of the unfinished tiles, as the image has them.
    private double[][] _waiting = [];
    private double[] _tile = [];
    private long _rows, _end = TiffDirectory.HeaderLength;

    public void Begin(MapLayout layout) => (_layout, _raster, _rows) = (layout, new Raster(layout), 0);

    public void Write(IReadOnlyList<OutputColumn> columns)
    {
        if (_rows == 0) AddBands(columns);
        int length = _raster.LineLength;
        for (int first = 0, count; first < columns[0].Length; first += count, _rows += count)
        {
            (int line, int along) = ((int)(_rows / length), (int)(_rows % length));
            count = Math.Min(length - along, columns[0].Length - first);
            (int strip, int slot) = Math.DivRem(_raster.PlaceOfLine(line), _raster.TileLines);
            int start = slot * length + (_raster.LinesRunBack ? length - along - count : along);
            for (int band = 0; band < columns.Count; band++)
            {
                Span<double> pixels = _waiting[band].AsSpan(start, count);
                Convert(columns[band], first, pixels);
                if (_raster.LinesRunBack) pixels.Reverse();
            }
            bool lastOfStrip = line + 1 == _raster.Lines || _raster.PlaceOfLine(line + 1) / _raster.TileLines != strip;
            if (along + count == length && lastOfStrip) WriteTiles(strip);
        }
    }

    public void Finish() => new TiffDirectory(_raster, _bands, _layout).Write(stream, _end);

    private void AddBands(IReadOnlyList<OutputColumn> columns)
    {
        if (_bands.Count + columns.Count > ushort.MaxValue)
        {
            throw new InputException(
                $"A GeoTIFF holds at most {ushort.MaxValue} bands. For so many groups, write .nc.");
        }
        string group = string.Concat(_layout.Group.Select(key => $"{key} "));
        foreach (OutputColumn column in columns)
        {
            List<(string, object)> notes = [.. group == "" ? [] : _layout.Choices];
            if (column is LabelColumn flags)
            {
                notes.Add(("flag_values", string.Join(' ', Enumerable.Range(0, flags.Labels.Count))));
                notes.Add(("flag_meanings", string.Join(' ', flags.Labels)));
            }
            _bands.Add(new(group + column.Name, notes, new long[_raster.TilesPerBand]));
        }
        if (_waiting is not []) return;
        _waiting = [.. columns.Select(_ => new double[checked(_raster.TileLines * _raster.LineLength)])];
        _tile = new double[_raster.TileLines * _raster.TileLength];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert(OutputColumn column, int first, Span<double> pixels)
    {
        if (column is NumberColumn numbers)
        {
            numbers.Values.Span.Slice(first, pixels.Length).CopyTo(pixels);
            return;
        }
        ReadOnlySpan<int> counts = ((column as CountColumn)?.Values ?? ((LabelColumn)column).Codes).Span[first..];
        for (int i = 0; i < pixels.Length; i++) pixels[i] = counts[i] < 0 ? double.NaN : counts[i];
    }

    private void WriteTiles(int strip)
    {
        stream.Position = _end;
        for (int band = 0; band < _waiting.Length; band++)
        {
            for (int tile = 0; tile * _raster.TileLength < _raster.LineLength; tile++)
            {
                Cut(_waiting[band], tile * _raster.TileLength);
                (int row, int column) = _raster.LinesAreRows ? (strip, tile) : (tile, strip);
                _bands[^(_waiting.Length - band)].Tiles[row * _raster.TilesAcross + column] = _end;
                stream.Write(MemoryMarshal.AsBytes(_tile.AsSpan()));
                _end += _tile.Length * sizeof(double);
            }
        }
    }

    /// <summary>Fills the tile. What lies beyond the image's edge is never shown, so it is left as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(double[] lines, int from)
    {
        (int count, int width) = (Math.Min(_raster.TileLength, _raster.LineLength - from), _raster.TileWidth);
        for (int line = 0; line < _raster.TileLines; line++)
        {
            ReadOnlySpan<double> pixels = lines.AsSpan(line * _raster.LineLength + from, count);
            if (_raster.LinesAreRows) pixels.CopyTo(_tile.AsSpan(line * width));
            else for (int i = 0; i < count; i++) _tile[i * width + line] = pixels[i];
        }
    }
}
