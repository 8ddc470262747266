using System.Globalization;
using System.Xml.Linq;
using ScottPlot;
using SkiaSharp;

namespace TailIndex.Plots.Tests;

public sealed class PictureTests
{
    private static readonly double[] Days = [.. Enumerable.Range(0, 53).Select(i => 1.0 + 7 * i)];

    [Fact]
    public void A_day_axis_names_the_months_and_a_year_has_no_separator_in_any_locale()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        string[] texts = Texts(Map((year, day) => 0.4 + 0.2 * Math.Sin(day / 58)));
        Assert.Superset(
            new HashSet<string> { "Jan", "Sep", "Dec", "1980", "0.40", "tail index γ (zipf)" }, texts.ToHashSet());
    }

    [Fact]
    public void A_heat_map_puts_each_value_in_its_place_and_greys_the_bad_points()
    {
        using Picture picture = Map((year, day) => year < 1975 && day < 100 ? double.NaN : day);
        using SKBitmap bitmap = Png(picture);
        var viridis = new ScottPlot.Colormaps.Viridis();
        Assert.Equal(ColourMap.Blank.ToSKColor(), At(picture, bitmap, 1972, 50));
        Assert.Equal(viridis.GetColor(0).ToSKColor(), At(picture, bitmap, 2000, 1));
        Assert.Equal(viridis.GetColor(1).ToSKColor(), At(picture, bitmap, 1972, 365));
        Assert.Contains(Texts(picture), text => text.Contains("grey: no value"));
    }

    [Theory]
    [InlineData(new[] { 0.0, 0, 1, 1 }, new[] { 0.0, 1, 0, 1 })]
    [InlineData(new[] { 0.0, 0.3, 0.6, 1 }, new[] { 0.0, 0.7, 0.2, 1 })]
    public void Uncertain_values_are_pale_and_set_no_colour(double[] x, double[] y)
    {
        var series = new Series("hill", [0.2, 0.3, 9, 0.4]) { Uncertain = [false, false, true, false] };
        using Picture picture = Pictures.Estimates("t", [new("x"), new("y")], [x, y], [series]);
        using SKBitmap bitmap = Png(picture);
        SKColor top = new ScottPlot.Colormaps.Viridis().GetColor(1).ToSKColor(), pale = At(picture, bitmap, x[2], y[2]);
        Assert.Equal(top, At(picture, bitmap, 1, 1));
        Assert.InRange(pale.Blue, (top.Blue + 255) / 2, 250);
        Assert.Contains(Texts(picture), text => text.Contains("pale: uncertain"));
    }

    [Theory]
    [InlineData(55, 65, 10, 0.5)]
    [InlineData(-30, 30, 180, 3)]
    public void A_geographic_map_keeps_its_shape(double south, double north, double east, double aspect)
    {
        using Picture picture = Pictures.Estimates(
            "t", [new("lon", AxisKind.Longitude), new("lat", AxisKind.Latitude)],
            [[0, 0, east, east], [south, north, south, north]], [new("hill", [1, 2, 3, 4])]);
        Png(picture).Dispose();
        PixelRect area = picture.Plot.LastRender.DataRect;
        Assert.Equal(aspect, area.Width / area.Height, 0.01 * aspect);
    }

    [Fact]
    public void Lines_on_a_day_axis_part_the_months()
    {
        using Picture picture =
            Pictures.Estimates("t", [new("day", AxisKind.DayOfYear)], [[0, 70]], [new("hill", [1, 2])]);
        Png(picture).Dispose();
        Tick[] ticks = picture.Plot.Axes.Bottom.TickGenerator.Ticks;
        Assert.Equal([0.5, 31.5, 59.5], ticks.Where(tick => tick.IsMajor).Select(tick => tick.Position));
        Assert.Equal(["Jan", "Feb"], ticks.Where(tick => !tick.IsMajor).Select(tick => tick.Label));
    }

    [Fact]
    public void A_constant_map_shows_its_value_and_no_range() =>
        Assert.Equal(["0.4321"], Texts(Map((_, _) => 0.4321)).Where(text => text.Contains("0.")));

    [Fact]
    public void A_path_ends_at_its_last_estimate()
    {
        using Picture picture = Pictures.Path("t", [new("hill", [1, double.NaN, 2, .. Days.Select(_ => double.NaN)])]);
        Assert.Equal(4, picture.Plot.Axes.GetLimits().Right);
    }

    [Fact]
    public void Scattered_points_are_dots()
    {
        using Picture picture = Pictures.Estimates(
            "t", [new("x"), new("y")], [[0, 1, 3, 7], [5, 2, 9, 4]], [new("hill", [1, 2, double.NaN, 3])]);
        using SKBitmap bitmap = Png(picture);
        Assert.Equal(new ScottPlot.Colormaps.Viridis().GetColor(1).ToSKColor(), At(picture, bitmap, 7, 4));
        Assert.Equal(ColourMap.Blank.ToSKColor(), At(picture, bitmap, 3, 9));
        Assert.Equal(SKColors.White, At(picture, bitmap, 5, 6));
    }

    [Fact]
    public void Points_along_one_line_of_the_plane_are_a_curve() => Assert.Contains(
        "flow at date = 1970-01-11",
        Texts(Pictures.Estimates(
            "flow", [new("date", AxisKind.Date), new("y")], [[10, 10], [1, 2]], [new("h", [1, 2])])));

    [Fact]
    public void A_curve_and_its_band_break_at_bad_points()
    {
        double[] y = [.. Days.Select(day => day is > 100 and < 200 ? double.NaN : 0.53)];
        var series = new Series("hill", y, [.. y.Select(v => v - 0.1)], [.. y.Select(v => v + 0.1)]);
        using Picture picture = Pictures.Estimates("t", [new("day")], [Days], [series]);
        picture.Plot.HideGrid();
        using SKBitmap bitmap = Png(picture);
        Assert.Equal(Curves.Colour(0).ToSKColor(), At(picture, bitmap, 50, 0.53));
        Assert.NotEqual(SKColors.White, At(picture, bitmap, 50, 0.6));
        Assert.Equal(SKColors.White, At(picture, bitmap, 150, 0.53));
        Assert.Equal(SKColors.White, At(picture, bitmap, 150, 0.6));
    }

    [Theory]
    [InlineData("<script>alert(\"&\")</script>", "<script>alert(\"&\")</script>")]
    [InlineData("=SUM(A1) flow office ]]>", "=SUM(A1) flow office ]]>")]
    [InlineData("débit m³/s расход", "débit m³/s расход")]
    [InlineData("a\u0001b\nc\U0010FFFD", "a[U+0001]b[U+000A]c[U+10FFFD]")]
    public void Odd_names_stay_plain_text_in_svg(string name, string shown)
    {
        using Picture picture = Pictures.Estimates(name, [new(name)], [[1, 2]], [new(name, [1, 2])]);
        Assert.Equal(3, Texts(picture).Count(text => text == shown));
        Assert.DoesNotContain(Svg(picture).Descendants(), element => element.Name.LocalName == "script");
    }

    [Fact]
    public void Text_is_drawn_with_the_embedded_font_and_not_an_installed_one()
    {
        using Picture picture = Pictures.Estimates("γ χ² ρ", [new("x")], [[1, 2]], [new("hill", [1, 2])]);
        SKTypeface used = Fonts.GetTypeface(picture.Plot.Axes.Title.Label.FontName, false, false);
        Assert.InRange(used.GlyphCount, 100, 1000);
        using SKBitmap bitmap = Png(picture);
        int above = (int)(2 * picture.Plot.LastRender.DataRect.Top) - 4;
        Assert.InRange(bitmap.Pixels.Take(above * bitmap.Width).Count(pixel => pixel.Red < 100), 100, 5000);
    }

    [Theory]
    [InlineData(9000, 9012, "1994-08-25")]
    [InlineData(9000, 9400, "1995-01")]
    [InlineData(-4000, 18000, "1990")]
    public void A_date_axis_shows_dates(double from, double to, string tick) => Assert.Contains(
        tick, Texts(Pictures.Estimates("t", [new("date", AxisKind.Date)], [[from, to]], [new("hill", [1, 2])])));

    [Theory]
    [InlineData(new double[0])]
    [InlineData(new[] { 0.5 })]
    [InlineData(new[] { double.NaN, double.NaN })]
    [InlineData(new[] { 0, 0, double.PositiveInfinity })]
    public void Empty_constant_and_undefined_results_still_give_a_picture(double[] values)
    {
        Series[] series = [new("hill", values, values, values)];
        PlotAxis names = new("k") { Names = [.. values.Select(_ => "1")] };
        Picture[] pictures =
        [
            Pictures.Estimates("title", [new("x")], [values], series),
            Pictures.Estimates("title", [new("x"), new("y", AxisKind.Month)], [values, values], series),
            Pictures.Path("title", series),
            Pictures.Selection("title", names, new("h") { Names = ["1"] }, series[0], -1),
            Pictures.ChiSquare("title", values, "law", x => Math.Exp(-x), null),
        ];
        Assert.All(pictures, picture => Assert.Contains(Texts(picture), text => text.Contains("title")));
    }

    [Fact]
    public void The_selection_surface_names_its_candidates_and_is_darkest_at_the_best()
    {
        using Picture picture = Pictures.Selection(
            "t", new("k") { Names = ["10", "20", "40"] }, new("h") { Names = ["2, 30", "4, 60"] },
            new("score", [double.NaN, 0.9, 0.5, 0.3, 0.01, 0.2]), best: 4);
        using SKBitmap bitmap = Png(picture);
        Assert.Equal(new ScottPlot.Colormaps.Viridis().GetColor(0).ToSKColor(), At(picture, bitmap, 1.3, 1.3));
        Assert.Superset(new HashSet<string> { "40", "4, 60", "0.02", "0.5" }, Texts(picture).ToHashSet());
    }

    [Fact]
    public void The_histogram_has_area_one()
    {
        using Picture picture = Pictures.ChiSquare("t", [1, 2, 2, 9, double.NaN], "law", x => Math.Exp(-x), 6, 0.4);
        var bars = picture.Plot.GetPlottables<ScottPlot.Plottables.BarPlot>().Single().Bars;
        Near.Equal(1, bars.Sum(bar => bar.Value * bar.Size));
        Assert.Contains("4 windows", Texts(picture));
    }

    private static Picture Map(Func<double, double, double> value)
    {
        var points =
            (from year in Enumerable.Range(1971, 35) from day in Days select (Year: (double)year, day)).ToList();
        return Pictures.Estimates(
            "flow", [new("year"), new("day", AxisKind.DayOfYear)],
            [[.. points.Select(p => p.Year)], [.. points.Select(p => p.day)]],
            [new("zipf", [.. points.Select(p => value(p.Year, p.day))])]);
    }

    private static byte[] Bytes(Picture picture, PictureFormat format)
    {
        using var stream = new MemoryStream();
        picture.Write(stream, format);
        return stream.ToArray();
    }

    private static SKBitmap Png(Picture picture) => SKBitmap.Decode(Bytes(picture, PictureFormat.Png));

    private static XDocument Svg(Picture picture) =>
        XDocument.Load(new MemoryStream(Bytes(picture, PictureFormat.Svg)));

    private static string[] Texts(Picture picture) =>
        [.. Svg(picture).Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value.Trim())];

    private static SKColor At(Picture picture, SKBitmap bitmap, double x, double y)
    {
        Pixel pixel = picture.Plot.GetPixel(new Coordinates(x, y));
        return bitmap.GetPixel((int)(2 * (pixel.X + Picture.Margin)), (int)(2 * pixel.Y));
    }
}
