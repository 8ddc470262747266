using TailIndex.Plots;

namespace TailIndex.Cli;

/// <summary>Gathers the numbers of the paper's first two figures.</summary>
internal static class TheoryPicture
{
    private const int Steps = 600;

    public static void Draw(PlotFile file, TheoryRow[] rows) =>
        file.Save(rows[0].Law is { } law ? Densities(rows, law) : Regions(rows));

    private static Picture Densities(TheoryRow[] rows, TailLaw law)
    {
        bool oneRho = rows.All(row => row.Rho == rows[0].Rho);
        string Name(TheoryRow row) => row.Estimator.Name + (oneRho ? "" : $", ρ = {row.Rho}")
            + (row.UsesAssumed ? $", ρ* = {row.Assumed}" : "");
        var curves = rows.DistinctBy(Name).Select(row => (Name: Name(row).Replace("= -", "= −"), Law: row.Distribution))
            .ToArray();

        var span = Extent.Of(curves
            .SelectMany(_ => (double[])[-3.2, 3.2], (curve, z) => curve.Law.Mean + z * curve.Law.StandardDeviation)
            .Append(law.Gamma));
        double[] x = Across(span.Padded(0.02));
        List<(string, double)> marks = [("true γ", law.Gamma)];
        if (oneRho && rows.Any(row => row.Estimator == Estimator.HZ))
            marks.Add(("mean of hz as ρ* → −∞", (rows[0] with { Estimator = Estimator.Zipf }).Distribution.Mean));
        string title =
            $"Asymptotic laws at γ = {law.Gamma}, k = {law.K}" + (oneRho ? $", ρ = {rows[0].Rho}, b = {law.B:G3}" : "");
        return TheoryPictures.Densities(
            title.Replace("= -", "= −"),
            x,
            [.. curves.Select(curve => new Series(curve.Name, [.. x.Select(at => Normal(curve.Law, at))]))],
            marks);
    }

    private static Picture Regions(TheoryRow[] rows)
    {
        double[] rho = Across(new Extent(Math.Min(-10, 1.1 * rows.Min(row => row.Rho)), -1e-6));
        // What holds in a region is read off a pair inside it, so the legend cannot disagree with the numbers.
        double[] edges = [0, .. Asymptotics.BiasFrontiers(-1), -100];
        IEnumerable<Asymptotics> inside =
            edges.Zip(edges.Skip(1), (above, below) => new Asymptotics(-1, (above + below) / 2));
        static string Order(Func<Estimator, double> by) =>
            string.Join(" ≤ ", TheoryRow.Four.OrderBy(e => Math.Abs(by(e))));
        double frontier = Asymptotics.VarianceFrontier;
        return TheoryPictures.Regions(
            rho,
            [.. rho.Select(Asymptotics.BiasFrontiers)],
            [.. inside.Select(theory => (theory.BiasRegion, Order(theory.Bias)))],
            (frontier, Order(new Asymptotics(frontier / 2).Variance), Order(new Asymptotics(2 * frontier).Variance)),
            [.. rows.Select(row => (row.Rho, row.Assumed)).Distinct()]);
    }

    private static double[] Across(Extent extent) =>
        [.. Enumerable.Range(0, Steps + 1).Select(i => extent.From + i * extent.Length / Steps)];

    private static double Normal((double Mean, double Deviation) law, double x) =>
        Math.Exp(-Math.Pow((x - law.Mean) / law.Deviation, 2) / 2) / (law.Deviation * Math.Sqrt(2 * Math.PI));
}
