using System.Text;
using System.Text.RegularExpressions;
using ScottPlot;
using SkiaSharp;

namespace TailIndex.Plots;

internal enum PictureFormat
{
    Png,
    Svg,
}

/// <summary>
/// A titled pair of axes in the house style, which <see cref="Pictures"/> fills, ready to be written.
/// </summary>
internal sealed partial class Picture : IDisposable
{
    public const int Width = 900, Height = 540, Margin = 8;

    /// <summary>Pixels of a PNG per unit of layout, so that text is sharp on today's screens.</summary>
    private const int Density = 2;

    /// <summary>Beyond this latitude, or this ratio of its sides, a true map would be too thin to read.</summary>
    private const double FarthestNorth = 85, Thinnest = 8;

    private readonly PlotAxis _x, _y;
    private string _title = "";

    // The width of the area inside the axes over its height, if that is fixed.
    private double? _aspect;

    public Picture(string title, PlotAxis x, PlotAxis y)
    {
        Lettering.Install();
        (_x, _y) = (x, y);
        Plot = new Plot();
        Plot.Font.Set(Lettering.Family);
        Plot.Axes.Color(Ink);
        Plot.Grid.MajorLineColor = Color.FromHex("#ececec");
        SetTitle(title);
        Lettering.Set(Plot.Axes.Bottom.Label, x.Label, 14);
        Lettering.Set(Plot.Axes.Left.Label, y.Label, 14);
        Plot.Axes.Bottom.TickLabelStyle.FontSize = Plot.Axes.Left.TickLabelStyle.FontSize = 12;
        Plot.Axes.Left.TickLabelStyle.OffsetY = 2.5f;
        foreach (IAxis axis in (IAxis[])[Plot.Axes.Bottom, Plot.Axes.Left])
        {
            // A minor tick only carries a name.
            (axis.MinorTickStyle.Length, axis.MinorTickStyle.Color) = (axis.MajorTickStyle.Length, Colors.Transparent);
        }
        Plot.Axes.Right.MinimumSize = 30;
        Plot.Legend.FontName = Lettering.Family;
        Plot.Legend.FontSize = 13;
        Plot.Legend.TightHorizontalWrapping = true;
        Plot.Legend.InterItemPadding = new PixelPadding(10, 10, 2, 2);
        Plot.Legend.SymbolWidth = 28;
        Plot.Legend.ShadowColor = Plot.Legend.OutlineColor = Colors.Transparent;
    }

    public static Color Ink => Color.FromHex("#262626");

    public Plot Plot { get; }

    /// <summary>The format that a file's name asks for, or null if it is neither .png nor .svg.</summary>
    public static PictureFormat? FormatOf(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".PNG" => PictureFormat.Png,
        ".SVG" => PictureFormat.Svg,
        _ => null,
    };

    /// <summary>Fixes what the axes show, and their ticks with it.</summary>
    public Picture Frame(Extent x, Extent y)
    {
        Plot.Axes.SetLimits(x.From, x.To, y.From, y.To);
        Plot.Axes.Bottom.TickGenerator = _x.Ticks(x.From, x.To);
        Plot.Axes.Left.TickGenerator = _y.Ticks(y.From, y.To);

        // A degree of longitude is shorter than one of latitude by the cosine of the latitude.
        double middle = Math.Clamp((y.From + y.To) / 2, -FarthestNorth, FarthestNorth);
        if ((_x.Kind, _y.Kind) is (AxisKind.Longitude, AxisKind.Latitude))
            _aspect = Math.Clamp(x.Length * double.CosPi(middle / 180) / y.Length, 1 / Thinnest, Thinnest);
        return this;
    }

    public void AddToTitle(string words) => SetTitle($"{_title}, {words}");

    /// <summary>Puts the legend under the axes, where it hides nothing.</summary>
    public Picture WithLegend()
    {
        Plot.ShowLegend(Edge.Bottom).Padding = new PixelPadding(0, 0, 6, 0);
        return this;
    }

    public void Write(Stream destination, PictureFormat format) =>
        destination.Write(format == PictureFormat.Svg ? Svg() : Png());

    public void Dispose() => Plot.Dispose();

    private void SetTitle(string title) =>
        Lettering.Set(Plot.Axes.Title.Label, _title = title, title.Length > 80 ? 13 : 16);

    private byte[] Png()
    {
        using var surface = SKSurface.Create(new SKImageInfo(Width * Density, Height * Density));
        surface.Canvas.Scale(Density);
        Render(surface.Canvas);
        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }

    private byte[] Svg()
    {
        using var stream = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, Width, Height), stream)) Render(canvas);
        string svg = Encoding.UTF8.GetString(stream.ToArray())
            .Replace("<svg ", $"<svg viewBox=\"0 0 {Width} {Height}\" ")
            // The reader may lack our font.
            .Replace($"font-family=\"{Lettering.Family}", $"font-family=\"{Lettering.Family}, Verdana, sans-serif");
        return Encoding.UTF8.GetBytes(TrailingComma().Replace(svg, "$1\""));
    }

    private void Render(SKCanvas canvas)
    {
        // ScottPlot draws a new plot twice while its layout settles, which would put all of it into an SVG file twice.
        PixelRect figure = new(0, Width - 2 * Margin, Height - Margin, 0);
        PixelRect room = Rehearse(figure);
        if (_aspect is { } aspect) figure = KeepAspect(figure, room, aspect);
        Plot.RenderManager.ClearCanvasBeforeEachRender = false;
        canvas.Clear(SKColors.White);
        canvas.Translate(Margin, 0);
        Plot.Render(canvas, figure);
    }

    /// <summary>The area inside the axes.</summary>
    private PixelRect Rehearse(PixelRect figure)
    {
        using var rehearsal = new SKNoDrawCanvas(Width, Height);
        Plot.Render(rehearsal, figure);
        return Plot.LastRender.DataRect;
    }

    /// <summary>Shrinks the figure about its centre, and spaces the ticks for the room that is left.</summary>
    private PixelRect KeepAspect(PixelRect figure, PixelRect room, double aspect)
    {
        float width = Math.Min(room.Width, (float)(room.Height * aspect)), height = (float)(width / aspect);
        AxisLimits limits = Plot.Axes.GetLimits();
        Plot.Axes.Bottom.TickGenerator = _x.Ticks(limits.Left, limits.Right, Math.Min(1, 2 * width / room.Width));
        Plot.Axes.Left.TickGenerator = _y.Ticks(limits.Bottom, limits.Top, Math.Min(1, 2 * height / room.Height));

        // The new ticks may take other room than the old.
        room = Rehearse(figure);
        return figure.Contract((room.Width - width) / 2, (room.Height - height) / 2);
    }

    /// <summary>Skia ends its lists of letter positions with a comma, which SVG's grammar does not allow.</summary>
    [GeneratedRegex("""( [xy]="[^"]*), ["]""")]
    private static partial Regex TrailingComma();
}
