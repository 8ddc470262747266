using ScottPlot;

namespace TailIndex.Plots;

/// <summary>The pictures of results. Each takes finished numbers and computes no statistics.</summary>
internal static class Pictures
{
    /// <summary>More points along an axis than this add nothing to a picture.</summary>
    public const int Resolution = 1000;

    /// <summary>The area of a map, in units of the layout. A PNG has two pixels to each.</summary>
    public const int MapWidth = 720, MapHeight = 450;

    private const string Gamma = "tail index γ";

    /// <summary>
    /// Estimates at points: over one covariate, a curve with its band for each series; over two, a heat map of the
    /// first series, or coloured dots if the points are scattered.
    /// </summary>
    /// <param name="title">The line above the picture.</param>
    /// <param name="axes">One or two covariates; the first runs across.</param>
    /// <param name="points">For each axis, the coordinate of every point.</param>
    /// <param name="series">The values at those points.</param>
    /// <param name="quantity">What the values are.</param>
    /// <param name="logarithmic">Whether a map's colours follow the logarithm of the values.</param>
    public static Picture Estimates(
        string title, IReadOnlyList<PlotAxis> axes, IReadOnlyList<double[]> points, IReadOnlyList<Series> series,
        string quantity = Gamma, bool logarithmic = false)
    {
        if (axes.Count is not (1 or 2))
            throw new ArgumentException($"A picture shows one or two covariates, not {axes.Count}.", nameof(axes));
        if (axes.Count == 2)
        {
            // Points along one line of the plane are a curve, not a map.
            int fixedAxis = Array.FindIndex([0, 1], axis => points[axis].Distinct().Take(2).Count() == 1);
            if (fixedAxis >= 0 && double.IsFinite(points[fixedAxis][0]))
            {
                string where = $"{title} at {axes[fixedAxis].Describe(points[fixedAxis][0])}";
                return Estimates(where, [axes[1 - fixedAxis]], [points[1 - fixedAxis]], series, quantity);
            }
            var map = new Picture(title, axes[0], axes[1]);
            new ColourMap(map, series[0] with { Name = $"{quantity} ({series[0].Name})" }, logarithmic)
                .Draw(points[0], points[1]);
            return map;
        }
        var picture = new Picture(title, axes[0], new PlotAxis(quantity));
        Extent view = View(series, skip: 0);
        Curves.Add(picture.Plot, points[0], series, view);
        return picture.Frame(Extent.Of(points[0]).Padded(0.01), view).WithLegend();
    }

    /// <summary>Each estimator against k = 1, 2, …, with its band.</summary>
    public static Picture Path(string title, IReadOnlyList<Series> series)
    {
        var picture = new Picture(title, new PlotAxis("k"), new PlotAxis(Gamma));
        // A window's last k have no estimate if its smaller responses are not positive.
        int last = series.Max(s => Array.FindLastIndex(s.Values, double.IsFinite)) + 1;
        double[] k = [.. Enumerable.Range(1, last > 0 ? last : series[0].Values.Length).Select(i => (double)i)];
        // The first few k swing so widely that they would flatten the part that is read.
        Extent view = View(series, skip: Math.Min(k.Length / 10, 20));
        Curves.Add(picture.Plot, k, series, view);
        return picture.Frame(new Extent(0, k.Length + 1), view).WithLegend();
    }

    /// <summary>The score of every candidate pair, with a ring on the chosen one.</summary>
    /// <param name="title">The line above the picture.</param>
    /// <param name="k">The candidates across, in order, as <see cref="PlotAxis.Names"/>.</param>
    /// <param name="bandwidth">The candidates upwards, likewise.</param>
    /// <param name="scores">One per pair, k varying fastest; NaN for a pair that may not win.</param>
    /// <param name="best">The index of the chosen pair in <paramref name="scores"/>, or −1.</param>
    public static Picture Selection(string title, PlotAxis k, PlotAxis bandwidth, Series scores, int best)
    {
        int across = k.Names!.Count;
        var picture = new Picture(title, k, bandwidth);
        double[] defined = [.. scores.Values.Where(double.IsFinite)];
        bool logarithmic = defined.Length > 0 && defined.Min() > 0 && defined.Max() > 4 * defined.Min();
        IEnumerable<int> pairs = Enumerable.Range(0, scores.Values.Length);
        new ColourMap(picture, scores, logarithmic)
            .Draw([.. pairs.Select(i => (double)(i % across))], [.. pairs.Select(i => (double)(i / across))]);
        if (best >= 0)
        {
            var ring = picture.Plot.Add.Marker(best % across, best / across, MarkerShape.OpenCircle, 16, Colors.White);
            ring.MarkerLineWidth = 2.5f;
        }
        return picture;
    }

    /// <summary>A histogram of χ² statistics under the density that they should follow.</summary>
    /// <param name="title">The line above the picture.</param>
    /// <param name="statistics">One per window; NaN is left out.</param>
    /// <param name="law">The name of the density.</param>
    /// <param name="density">The density.</param>
    /// <param name="critical">Where the test starts to reject, if that is the same in every window.</param>
    /// <param name="step">The distance between the values that the statistic can take, or 0.</param>
    public static Picture ChiSquare(
        string title, double[] statistics, string law, Func<double, double> density, double? critical, double step = 0)
    {
        var picture = new Picture(title, new PlotAxis("χ² distance to the exponential law"), new PlotAxis("density"));
        double[] values = [.. statistics.Where(double.IsFinite).Order()];
        double end = 1.05 * Math.Max(values.Length > 0 ? values[^1] : 1, 1.6 * critical ?? 1);
        double width = end / Math.Clamp(Math.Round(1.2 * Math.Sqrt(values.Length)), 8, 50);
        // Bars that held unequal numbers of possible values would show a comb that is not in the data.
        if (step > 0) width = step * Math.Max(1, Math.Round(width / step));

        Color fill = Curves.Colour(5).WithAlpha(0.7);
        Bar[] bars = [.. values.CountBy(value => Math.Floor(value / width + 1e-9)).Select(bin => new Bar
        {
            Position = (bin.Key + 0.5) * width,
            Value = bin.Value / (width * values.Length),
            Size = width,
            FillColor = fill,
            LineColor = Colors.White,
        })];
        picture.Plot.Add.Bars(bars);
        picture.Plot.Legend.ManualItems.Add(
            new LegendItem { LabelText = $"{values.Length} windows", FillColor = fill });

        double[] x = [.. Enumerable.Range(1, 400).Select(i => i * end / 400)], y = [.. x.Select(density)];
        Curves.Line(picture.Plot, x, y, Curves.Colour(1));
        Curves.Key(picture.Plot, law, Curves.Colour(1));
        if (critical is { } at) Curves.Rule(picture.Plot, "rejected beyond", at, Picture.Ink);
        // With one degree of freedom the density has a pole at 0, which must not set the scale.
        double top = bars.Select(bar => bar.Value).Concat(y.Skip(8)).Max();
        return picture.Frame(new Extent(0, end), Extent.Of([0, 1.08 * top])).WithLegend();
    }

    /// <summary>
    /// Holds every value from <paramref name="skip"/> on, and the bands unless they dwarf the values.
    /// </summary>
    private static Extent View(IReadOnlyList<Series> series, int skip)
    {
        if (!series.Any(s => s.Values.Skip(skip).Any(double.IsFinite))) skip = 0;
        double[] values = [.. series.SelectMany(s => s.Values.Skip(skip)).Where(double.IsFinite)];
        if (values.Length == 0) return new Extent(0, 1);
        double least = values.Min(), greatest = values.Max();
        double reach = Math.Max(greatest - least, Math.Max(Math.Abs(least), Math.Abs(greatest)));
        IEnumerable<double> bands = series.SelectMany(s => (s.Lo ?? []).Skip(skip).Concat((s.Hi ?? []).Skip(skip)));
        return Extent.Of(values.Concat(bands.Select(v => Math.Clamp(v, least - reach, greatest + reach)))).Padded();
    }
}
