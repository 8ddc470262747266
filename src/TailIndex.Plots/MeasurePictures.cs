using ScottPlot;

namespace TailIndex.Plots;

/// <summary>The largest observations: their coordinates by axis, and their responses.</summary>
internal sealed record Observed(IReadOnlyList<double[]> Places, double[] Responses);

/// <summary>Pictures of risk measures, beside the observations that they should make sense of.</summary>
internal static class MeasurePictures
{
    /// <summary>
    /// Positive values that span this factor get a logarithmic axis, or the largest would flatten the rest.
    /// </summary>
    private const double WideSpan = 30;

    /// <summary>A map shows this many observations; more would hide it.</summary>
    private const int MostRings = 30;

    private const string Key = "largest observations";

    /// <summary>Over one covariate, a curve with its band for each series; over two, a map of the first.</summary>
    /// <param name="title">The line above the picture.</param>
    /// <param name="axes">One or two covariates; the first runs across.</param>
    /// <param name="points">For each axis, the coordinate of every point.</param>
    /// <param name="series">The values at those points, all in one unit.</param>
    /// <param name="quantity">What the values are.</param>
    /// <param name="observed">Most extreme first; null if the values are no levels of the response.</param>
    public static Picture Draw(
        string title, IReadOnlyList<PlotAxis> axes, IReadOnlyList<double[]> points, IReadOnlyList<Series> series,
        string quantity, Observed? observed)
    {
        if (axes.Count == 1) return Curve(title, axes[0], points[0], series, quantity, observed);
        double[] sure =
            [.. series[0].Values.Where((value, i) => double.IsFinite(value) && series[0].Uncertain?[i] != true)];
        Picture map = Pictures.Estimates(title, axes, points, series, quantity, SpanWidely(sure));
        if (observed is null || points.Any(axis => axis.All(value => value == axis[0]))) return map;

        double[] x = [.. observed.Places[0].Take(MostRings)], y = [.. observed.Places[1].Take(MostRings)];
        var rings = map.Plot.Add.Markers(x, y, MarkerShape.OpenCircle, 8, Curves.Colour(1));
        (rings.MarkerStyle.LineWidth, rings.LegendText) = (1.5f, Key);
        return map.WithLegend();
    }

    private static Picture Curve(
        string title, PlotAxis axis, double[] x, IReadOnlyList<Series> series, string quantity, Observed? observed)
    {
        Extent across = Extent.Of(x).Padded(0.01);
        (double X, double Y)[] dots = [.. (observed?.Places[0].Zip(observed.Responses) ?? [])
            .Where(dot => dot.First >= across.From && dot.First <= across.To)];
        double[] values =
            [.. series.SelectMany(s => s.Values).Concat(dots.Select(dot => dot.Y)).Where(double.IsFinite)];
        bool logarithmic = SpanWidely(values);
        double Scale(double value) => logarithmic ? Math.Log10(Math.Max(value, 0)) : value;
        double[]? All(double[]? column) => column is null ? null : Array.ConvertAll(column, Scale);
        series = [.. series.Select(s => new Series(s.Name, All(s.Values)!, All(s.Lo), All(s.Hi)))];

        // Bands are shown whole unless they dwarf the values.
        Extent near = Extent.Of(values.Select(Scale)).Padded(0.5);
        Extent view = Extent.Of(series.SelectMany(s => (s.Lo ?? []).Concat(s.Hi ?? [])).Concat(values.Select(Scale))
            .Select(value => Math.Clamp(value, near.From, near.To))).Padded();

        var picture = new Picture(title, axis, new PlotAxis(quantity));
        Curves.Add(picture.Plot, x, series, view);
        if (dots.Length > 0)
        {
            double[] at = [.. dots.Select(dot => dot.X)], heights = [.. dots.Select(dot => Scale(dot.Y))];
            picture.Plot.Add.Markers(at, heights, MarkerShape.FilledCircle, 4, Picture.Ink.WithAlpha(0.5))
                .LegendText = Key;
        }
        picture.Frame(across, view);
        if (logarithmic) picture.Plot.Axes.Left.TickGenerator = PlotAxis.LogarithmicTicks(view);
        return picture.WithLegend();
    }

    private static bool SpanWidely(double[] values) =>
        values.Length > 0 && values.Min() > 0 && values.Max() > WideSpan * values.Min();
}
