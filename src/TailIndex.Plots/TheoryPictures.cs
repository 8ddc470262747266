using ScottPlot;

namespace TailIndex.Plots;

/// <summary>The pictures of the asymptotic theory.</summary>
internal static class TheoryPictures
{
    /// <summary>Densities of estimators over <paramref name="x"/>, with vertical lines at named values.</summary>
    public static Picture Densities(
        string title, double[] x, IReadOnlyList<Series> densities, IReadOnlyList<(string Name, double At)> marks)
    {
        var picture = new Picture(title, new PlotAxis("estimate of γ"), new PlotAxis("density"));
        var view = Extent.Of(densities.SelectMany(density => density.Values).Select(y => 1.06 * y).Append(0));
        Curves.Add(picture.Plot, x, densities, view);
        for (int i = 0; i < marks.Count; i++)
            Curves.Rule(picture.Plot, marks[i].Name, marks[i].At, i == 0 ? Picture.Ink : Color.FromHex("#a6a6a6"));
        return picture.Frame(Extent.Of(x), view).WithLegend();
    }

    /// <summary>The (ρ, ρ*) plane, cut into lettered regions.</summary>
    /// <param name="rho">Ascending values of ρ.</param>
    /// <param name="frontiers">For each ρ, the ρ* between one region and the next, from 0 downwards.</param>
    /// <param name="regions">From the top, each region's letter and what holds in it.</param>
    /// <param name="halfPlanes">The ρ* between the half-planes N and S, and what holds in each.</param>
    /// <param name="chosen">Pairs to mark.</param>
    public static Picture Regions(
        double[] rho,
        double[][] frontiers,
        IReadOnlyList<(char Letter, string Meaning)> regions,
        (double Frontier, string North, string South) halfPlanes,
        IReadOnlyList<(double Rho, double Assumed)> chosen)
    {
        var picture = new Picture(
            "The estimators from the least asymptotic bias (A to E) and variance (N, S)",
            new PlotAxis("true ρ"),
            new PlotAxis("assumed ρ*"));
        Plot plot = picture.Plot;
        plot.HideGrid();
        double bottom = chosen.Select(pair => 1.1 * pair.Assumed).Append(-4).Min();
        double[] Edge(int index) => [.. frontiers.Select(
            at => index < 0 ? 0 : index < at.Length ? Math.Max(at[index], 2 * bottom) : 2 * bottom)];

        for (int region = 0; region < regions.Count; region++)
        {
            (char letter, string meaning) = regions[region];
            double[] above = Edge(region - 1), below = Edge(region);
            Color fill = Curves.Colour(letter - 'A').MixedWith(Colors.White, 0.68);
            Curves.Band(plot, rho, below, above, fill);
            Curves.Line(plot, rho, below, Picture.Ink, 0.7f);
            if (regions.Take(region).All(earlier => earlier.Letter != letter))
                plot.Legend.ManualItems.Add(new LegendItem { LabelText = $"{letter}: {meaning}", FillColor = fill });

            // The letter goes amid the stretch where the region is at least half as thick as it gets.
            double[] thickness = [.. above.Zip(below, (a, b) => Math.Max(a, bottom) - Math.Max(b, bottom))];
            double half = thickness.Max() / 2;
            int[] roomy = [.. Enumerable.Range(0, rho.Length).Where(i => thickness[i] >= half)];
            int middle = roomy[roomy.Length / 2];
            Note(plot, $"{letter}", rho[middle], above[middle] - 0.6 * thickness[middle], Alignment.MiddleCenter, 18);
        }

        Curves.Line(plot, [rho[0], 0], [halfPlanes.Frontier, halfPlanes.Frontier], Picture.Ink, 1.5f)
            .LinePattern = LinePattern.Dotted;
        Note(plot, $"N: {halfPlanes.North}", 0.99 * rho[0], 0.985 * halfPlanes.Frontier, Alignment.LowerLeft, 13);
        Note(plot, $"S: {halfPlanes.South}", 0.99 * rho[0], 1.025 * halfPlanes.Frontier, Alignment.UpperLeft, 13);
        Curves.Line(plot, rho, rho, Picture.Ink, 1.5f).LinePattern = LinePattern.Dashed;
        Note(plot, "  ρ* = ρ", 0.9 * Math.Max(bottom, rho[0]), 0.9 * Math.Max(bottom, rho[0]), Alignment.UpperLeft, 13);
        foreach ((double x, double y) in chosen) plot.Add.Marker(x, y, MarkerShape.FilledCircle, 8, Picture.Ink);
        picture.Frame(new Extent(rho[0], 0), new Extent(bottom, 0)).Plot.ShowLegend(ScottPlot.Edge.Right);
        return picture;
    }

    private static void Note(Plot plot, string text, double x, double y, Alignment alignment, float size)
    {
        var note = plot.Add.Text(text, x, y);
        Lettering.Set(note.LabelStyle, text, size);
        (note.LabelAlignment, note.LabelFontColor) = (alignment, Picture.Ink);
    }
}
