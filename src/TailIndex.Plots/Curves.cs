using ScottPlot;

namespace TailIndex.Plots;

/// <summary>Lines and bands that break where a value is undefined.</summary>
internal static class Curves
{
    /// <summary>Okabe and Ito's colours, which colour-blind readers can tell apart.</summary>
    private static readonly string[] Palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

    public static Color Colour(int index) => Color.FromHex(Palette[index % Palette.Length]);

    /// <summary>Draws each series over <paramref name="x"/>, in any order, keeping far values near the view.</summary>
    public static void Add(Plot plot, double[] x, IReadOnlyList<Series> series, Extent view)
    {
        int[] order = [.. Enumerable.Range(0, x.Length).Where(i => double.IsFinite(x[i])).OrderBy(i => x[i])];
        int stride = order.Length / (4 * Pictures.Resolution) + 1;
        order = [.. order.Where((_, i) => i % stride == 0)];
        Extent near = view.Padded(100);
        double[] Pick(int[] run, double[] values) => [.. run.Select(i => Math.Clamp(values[i], near.From, near.To))];

        for (int s = 0; s < series.Count; s++)
        {
            if (series[s] is not { Lo: { } lo, Hi: { } hi }) continue;
            Color shade = Colour(s).WithAlpha(series.Count > 2 ? 0.10 : 0.17);
            foreach (int[] run in Runs(order, i => !double.IsNaN(lo[i]) && !double.IsNaN(hi[i])))
            {
                double[] at = [.. run.Select(i => x[i])], below = Pick(run, lo), above = Pick(run, hi);
                if (run.Length == 1) Line(plot, [at[0], at[0]], [below[0], above[0]], shade.WithAlpha(0.35), 4);
                else Band(plot, at, below, above, shade);
            }
        }
        for (int s = 0; s < series.Count; s++)
        {
            double[] values = series[s].Values;
            foreach (int[] run in Runs(order, i => double.IsFinite(values[i])))
            {
                var line = Line(plot, [.. run.Select(i => x[i])], Pick(run, values), Colour(s));
                line.MarkerSize = run.Length == 1 || order.Length <= 30 ? 6 : 0;
            }
            Key(plot, series[s].Name, Colour(s));
        }
    }

    public static ScottPlot.Plottables.Scatter Line(Plot plot, double[] x, double[] y, Color colour, float width = 2)
    {
        var line = plot.Add.Scatter(x, y, colour);
        (line.LineWidth, line.MarkerSize) = (width, 0);
        return line;
    }

    public static void Band(Plot plot, double[] x, double[] below, double[] above, Color colour)
    {
        var band = plot.Add.FillY(x, below, above);
        (band.FillColor, band.LineWidth) = (colour, 0);
    }

    /// <summary>Adds a line to the legend.</summary>
    public static void Key(Plot plot, string name, Color colour) => plot.Legend.ManualItems.Add(
        new LegendItem { LabelText = Lettering.Plain(name), LineColor = colour, LineWidth = 2 });

    /// <summary>A named vertical line. It is solid, since in SVG Skia can dash neither it nor its key.</summary>
    public static void Rule(Plot plot, string name, double x, Color colour)
    {
        plot.Add.VerticalLine(x, 1.5f, colour);
        Key(plot, name, colour);
    }

    private static IEnumerable<int[]> Runs(int[] order, Func<int, bool> defined)
    {
        for (int start = 0, end = 0; start < order.Length; start = ++end)
        {
            while (end < order.Length && defined(order[end])) end++;
            if (end > start) yield return order[start..end];
        }
    }
}
