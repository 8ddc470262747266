namespace TailIndex.Accuracy;

/// <summary>How often 95% intervals hold γ where h and k are chosen, and where responses are capped.</summary>
internal static class AutomaticCoverageTable
{
    private const int Samples = 24;

    public static void PrintAutomatic()
    {
        Console.WriteLine($"Automatic h and k: {Samples} samples of each design, with a time if it has runs.\n");
        Console.WriteLine("| designs | not widened | widened | mean widening | the lowest three, widened |");
        Console.WriteLine("|---|--:|--:|--:|---|");
        TuningDesign[] sine = [.. TuningDesign.Development.Where(design => design is { Name: "sine", Axes: 1 })];
        Row("development", TuningDesign.Development, seed: 3_000_000);
        Row("held-out", TuningDesign.HeldOut, seed: 4_000_000);
        foreach (TuningDesign design in sine.Where(design => design.Family.Name.Split(',')[0] is "Fréchet" or "Burr"))
            Row($"sine, {design.Family.Name}", [design], seed: 5_000_000);
    }

    public static void PrintCapped()
    {
        const int Windows = 4000, M = 10_000;
        const double Gamma = 0.5, P = 1e-4;
        Console.WriteLine($"\nCapped: {Windows} Pareto windows of m = {M}, k = 200.\n");
        Console.WriteLine("| share at the cap | cap | mean of hill | γ covered | quantile covered |");
        Console.WriteLine("|--:|---|--:|--:|--:|");
        var options = new EstimateOptions { Bandwidth = [1], K = 200, Measures = [RiskMeasure.Quantile(P, "p")] };
        double[] x = new double[M];
        foreach ((double share, bool declared) in new[] { (0.005, false), (0.005, true), (0.015, true) })
        {
            double cap = Math.Pow(share, -Gamma);
            EstimateTable[] tables = [.. Enumerable.Range(0, Windows).Select(seed =>
            {
                var random = new Random(seed);
                double[] y = [.. x.Select(_ => Math.Min(Family.Pareto.Draw(random, Gamma), cap))];
                var sample = new Sample([x], y, new() { Cap = declared ? cap : null });
                return new TailEstimator(sample, options).Estimate(new Grid(new GridAxis(0, 0, 1)));
            })];
            Console.WriteLine($"| {100 * share}% | {(declared ? "declared" : "ignored")} " +
                $"| {tables.Average(table => table["hill"][0]):F3} " +
                $"| {tables.Average(table => Covers(table, "hill", 0, Gamma)):F1} " +
                $"| {tables.Average(table => Covers(table, "hill_q_p", 0, Math.Pow(P, -Gamma))):F1} |");
        }
    }

    private static void Row(string title, TuningDesign[] designs, int seed)
    {
        Coverage[] all = [.. designs.Select((design, index) => Measure(design, seed + 1000 * index))];
        IEnumerable<string> lowest = all.Zip(designs).OrderBy(pair => pair.First.Widened).Take(all.Length > 1 ? 3 : 0)
            .Select(pair => $"{pair.First.Widened:F0} ({pair.Second.Name}; {pair.Second.Family.Name})");
        Console.WriteLine($"| {title} | {all.Average(c => c.Plain):F0} | {all.Average(c => c.Widened):F0} " +
            $"| {all.Average(c => c.Widening):F1} | {string.Join(", ", lowest)} |");
    }

    private static Coverage Measure(TuningDesign design, int seed)
    {
        double[][] places = TuningTable.Places(design);
        var points = new PointList(design.Columns(places));
        double[] time = design.Persistence > 0 ? [.. Enumerable.Range(0, design.Rows).Select(day => (double)day)] : [];
        Coverage[] trials = [.. Enumerable.Range(seed, Samples).Select(own =>
        {
            (ReadOnlyMemory<double>[] x, double[] y) = design.Draw(own);
            var sample = new Sample(x, y, new SampleOptions { Periods = design.Periods });
            EstimateOptions chosen = new EstimateJob(sample, new() { Time = time, Threads = 1 }, points).Options;
            return new Coverage(Share(chosen with { Widening = 1 }), Share(chosen), chosen.Widening);

            double Share(EstimateOptions options)
            {
                EstimateTable table = new TailEstimator(sample, options).Estimate(points);
                return places.Select((place, row) => Covers(table, "hill", row, design.Shape.Gamma(place))).Average();
            }
        })];
        return new(trials.Average(t => t.Plain), trials.Average(t => t.Widened), trials.Average(t => t.Widening));
    }

    /// <summary>100 or 0, so that a mean is a percentage.</summary>
    private static double Covers(EstimateTable table, string column, int row, double truth) =>
        table[$"{column}_lo"][row] <= truth && truth <= table[$"{column}_hi"][row] ? 100 : 0;

    private sealed record Coverage(double Plain, double Widened, double Widening);
}
