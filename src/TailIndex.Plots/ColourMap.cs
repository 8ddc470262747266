using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace TailIndex.Plots;

/// <summary>Values over a plane, as colours with a colour bar. Grey, which the scale lacks, means no value.</summary>
internal sealed class ColourMap : IHasColorAxis
{
    /// <summary>Cells are painted into a bitmap as fine as the picture, so that no SVG viewer can blur them.</summary>
    private const int Columns = 1440, Rows = 900;

    /// <summary>Of 255. Enough to show that there is a value, and too little to draw the eye.</summary>
    private const byte PaleOpacity = 60;

    private readonly Picture _picture;
    private readonly double[] _values;
    private readonly bool[] _uncertain;
    private readonly Extent _scale;

    /// <summary>Starts a map of one value per point; a logarithmic scale suits values that span decades.</summary>
    public ColourMap(Picture picture, Series series, bool logarithmic = false)
    {
        _picture = picture;
        _values = logarithmic ? [.. series.Values.Select(Math.Log10)] : series.Values;
        _uncertain = series.Uncertain ?? new bool[_values.Length];
        int[] defined = [.. Enumerable.Range(0, _values.Length).Where(i => double.IsFinite(_values[i]))];
        int[] sure = Array.FindAll(defined, i => !_uncertain[i]), scaled = sure is [] ? defined : sure;
        _scale = Extent.Of(scaled.Select(i => _values[i]));
        picture.Plot.HideGrid();

        List<string> keys = [];
        if (defined.Length < _values.Length) keys.Add("grey: no value");
        if (sure.Length < defined.Length) keys.Add("pale: uncertain");
        string label = keys is [] ? series.Name : $"{series.Name}   ({string.Join("; ", keys)})";
        var bar = picture.Plot.Add.ColorBar(this);
        Lettering.Set(bar.LabelStyle, label, keys.Count > 1 ? 12 : 14);
        bar.Width = 18;
        bar.MinimumSize = 80;
        bar.Axis.TickLabelStyle.FontSize = 12;
        bar.Axis.TickLabelStyle.OffsetY = 2.5f;

        // Equal values have a scale only because it was widened, and the bar must not show that as their range.
        int some = scaled.FirstOrDefault(-1);
        bool constant = some >= 0 && !_values.Contains(_scale.From);
        if (constant) Colormap = new ScottPlot.Colormaps.Custom([Colormap.GetColor(0.5), Colormap.GetColor(0.5)]);
        bar.Axis.TickGenerator = some < 0 ? new NumericManual()
            : constant ? new NumericManual([_values[some]], [Label(series.Values[some])])
            : logarithmic ? PlotAxis.LogarithmicTicks(_scale)
            : new PlotAxis("").Ticks(_scale.From, _scale.To);
    }

    public static Color Blank => Color.FromHex("#d9d9d9");

    public IColormap Colormap { get; set; } = new ScottPlot.Colormaps.Viridis();

    public ScottPlot.Range GetRange() => new(_scale.From, _scale.To);

    /// <summary>Draws cells if the points fill most of a lattice, and dots if they are scattered.</summary>
    public void Draw(double[] x, double[] y)
    {
        int[] points = [.. Enumerable.Range(0, x.Length).Where(i => double.IsFinite(x[i]) && double.IsFinite(y[i]))];
        double[] xs = [.. points.Select(i => x[i]).Distinct().Order()];
        double[] ys = [.. points.Select(i => y[i]).Distinct().Order()];
        if (points.Length > 0 && 3L * points.Length > 2L * xs.Length * ys.Length) DrawCells(points, x, y, xs, ys);
        else DrawDots(points, x, y);
    }

    private void DrawCells(int[] points, double[] x, double[] y, double[] xs, double[] ys)
    {
        // The point of each cell, or −1 if it has no value.
        int[] cells = new int[xs.Length * ys.Length];
        Array.Fill(cells, -1);
        foreach (int i in points.Where(i => double.IsFinite(_values[i])))
            cells[Array.BinarySearch(xs, x[i]) * ys.Length + Array.BinarySearch(ys, y[i])] = i;

        (Extent across, int[] column) = Nearest(xs, Columns);
        (Extent up, int[] row) = Nearest(ys, Rows);
        (double[,] pixels, byte[,] opacity, bool any) = (new double[Rows, Columns], new byte[Rows, Columns], false);
        for (int r = 0; r < Rows; r++)
        {
            for (int c = 0; c < Columns; c++)
            {
                int point = cells[column[c] * ys.Length + row[Rows - 1 - r]];
                pixels[r, c] = point < 0 ? double.NaN : OnScale(point);
                opacity[r, c] = point >= 0 && _uncertain[point] ? PaleOpacity : byte.MaxValue;
                any |= point >= 0;
            }
        }
        _picture.Frame(across, up).Plot.DataBackground.Color = any ? Colors.White : Blank;
        if (!any) return;
        var map = _picture.Plot.Add.Heatmap(pixels);
        map.AlphaMap = opacity;
        map.Colormap = Colormap;
        map.ManualRange = GetRange();
        map.NaNCellColor = Blank;
        map.Rectangle = new CoordinateRect(across.From, across.To, up.From, up.To);
    }

    private void DrawDots(int[] points, double[] x, double[] y)
    {
        const int Shades = 128;
        float size = (float)Math.Clamp(400 / Math.Sqrt(points.Length + 1), 2, 12);
        int Shade(int i) =>
            double.IsFinite(_values[i]) ? (int)Math.Round((OnScale(i) - _scale.From) / _scale.Length * Shades) : -1;
        foreach (var dots in points.GroupBy(i => (IsSure: !_uncertain[i], Shade: Shade(i)))
            .OrderBy(dots => (dots.Key.Shade >= 0, dots.Key)))
        {
            byte opacity = dots.Key.IsSure ? byte.MaxValue : PaleOpacity;
            Color colour =
                dots.Key.Shade < 0 ? Blank : Colormap.GetColor((double)dots.Key.Shade / Shades).WithAlpha(opacity);
            double[] across = [.. dots.Select(i => x[i])], up = [.. dots.Select(i => y[i])];
            _picture.Plot.Add.Markers(across, up, MarkerShape.FilledCircle, size, colour);
        }
        _picture.Frame(Extent.Of(x).Padded(0.03), Extent.Of(y).Padded(0.04));
    }

    private double OnScale(int point) => Math.Clamp(_values[point], _scale.From, _scale.To);

    /// <summary>The stretch that cells around the sorted centres cover, and the cell under each pixel.</summary>
    private static (Extent Covered, int[] Cells) Nearest(double[] centres, int pixels)
    {
        Extent covered = centres.Length == 1
            ? Extent.Of(centres)
            : new(centres[0] - (centres[1] - centres[0]) / 2, centres[^1] + (centres[^1] - centres[^2]) / 2);
        int[] cells = new int[pixels];
        for (int pixel = 0, cell = 0; pixel < pixels; pixel++)
        {
            double at = covered.From + (pixel + 0.5) / pixels * covered.Length;
            while (cell + 1 < centres.Length && at - centres[cell] > centres[cell + 1] - at) cell++;
            cells[pixel] = cell;
        }
        return (covered, cells);
    }

    private static string Label(double value) => value.ToString("G4", CultureInfo.InvariantCulture).Replace('-', '−');
}
