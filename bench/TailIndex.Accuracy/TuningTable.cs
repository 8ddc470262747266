namespace TailIndex.Accuracy;

/// <summary>
/// How much worse Hill's estimate is at the chosen pair (h, k) than at the best pair, which needs the truth.
/// </summary>
internal static class TuningTable
{
    private const int Samples = 12;

    /// <summary>
    /// With the rungs of <see cref="Bandwidths"/>, the fine set of pairs. Every other one makes the 8 × 8.
    /// </summary>
    private static readonly double[] Fractions =
        [0.004, 0.006, 0.008, 0.012, 0.017, 0.025, 0.035, 0.05, 0.07, 0.1, 0.14, 0.2, 0.28, 0.4, 0.56, 0.8];

    public static void Print(string title, TuningDesign[] designs, int seed)
    {
        Console.WriteLine($"### {title}: RMSE over {Samples} samples, as a ratio to the best pair's\n");
        Console.WriteLine("| γ | law | axes | n | best RMSE | automatic | mse, 8 × 8 | hill-zipf, 8 × 8 " +
            "| mse, hindsight | √score / RMSE |");
        Console.WriteLine("|---|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        var rows = new List<double[]>();
        foreach ((int index, TuningDesign design) in designs.Index())
        {
            (double best, double[] ratios) = Measure(design, seed + 1000 * index);
            rows.Add(ratios);
            Row($"{design.Name} | {design.Family.Name} | {design.Axes} | {design.Rows:N0} | {best:F3}", ratios);
        }
        Row("**geometric mean** | | | |", rows[0].Select((_, i) => Math.Exp(rows.Average(row => Math.Log(row[i])))));
        Row("**worst** | | | |", rows[0].Select((_, i) => rows.Max(row => row[i])));
        Console.WriteLine();
    }

    private static void Row(string head, IEnumerable<double> ratios) =>
        Console.WriteLine($"| {head} | {string.Join(" | ", ratios.Select(ratio => ratio.ToString("F2", null)))} |");

    private static (double Best, double[] Ratios) Measure(TuningDesign design, int seed)
    {
        var trials = new Trial[Samples];
        var threads = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.For(0, Samples, threads, i => trials[i] = Run(design, seed + i));

        double Mean(Func<Trial, double> error) => trials.Average(error);
        double BestFixed(Func<Trial, double[]> errors) =>
            errors(trials[0]).Select((_, i) => Mean(t => errors(t)[i])).Min();
        double fine = BestFixed(t => t.Fine), coarse = BestFixed(t => t.Coarse);
        double[] ratios =
        [
            Mean(t => t.Automatic) / fine,
            Mean(t => t.Mse) / coarse,
            Mean(t => t.HillZipf) / coarse,
            Mean(t => t.Mse) / Mean(t => t.Coarse.Min()),
            Mean(t => t.Score) / Mean(t => t.Automatic),
        ];
        return (Math.Sqrt(fine), [.. ratios.Select(Math.Sqrt)]);
    }

    private static Trial Run(TuningDesign design, int seed)
    {
        (ReadOnlyMemory<double>[] x, double[] y) = design.Draw(seed);
        var sample = new Sample(x, y, new SampleOptions { Periods = design.Periods });
        double[][] places = Places(design);
        var points = new PointList(design.Columns(places));
        var options = new EstimateOptions { Threads = 1 };
        var truth =
            new TrueErrors(x, y, design.Periods, [.. places.Select(t => (design.InUnits(t), design.Shape.Gamma(t)))]);

        double Error(EstimateOptions pair) => truth.At([.. pair.Bandwidth], [pair.KFraction!.Value])[0];
        double[][] bandwidths = [.. Bandwidths(design.Axes).Select(design.InUnits)];
        double[][] errors = [.. bandwidths.Select(h => truth.At(h, Fractions))];

        var coarse = new SelectionOptions { Bandwidths = EveryOther(bandwidths), KFractions = EveryOther(Fractions) };
        Selection automatic = Selection.Run(sample, options, points);
        return new Trial(
            [.. errors.SelectMany(row => row)],
            [.. EveryOther(errors).SelectMany(EveryOther)],
            Error(automatic.Options),
            automatic.Best.Score,
            Error(Selection.Run(sample, options, points, coarse).Options),
            Error(Selection.Run(sample, options, points, coarse with { Rule = SelectionRule.HillZipf }).Options));
    }

    private static T[] EveryOther<T>(T[] values) => [.. Enumerable.Range(0, 8).Select(i => values[2 * i])];

    /// <summary>
    /// Sixteen balls, from one that holds the whole cube down; then some that are long on the last axis.
    /// </summary>
    private static IEnumerable<double[]> Bandwidths(int axes)
    {
        double[] radii = [.. Enumerable.Range(0, 16).Select(i => Math.Sqrt(axes) * Math.Pow(2, -i / (1.0 + axes)))];
        foreach (double h in radii) yield return [.. Enumerable.Repeat(h, axes)];
        if (axes == 1) yield break;
        foreach (double h in radii[6..]) yield return [.. Enumerable.Repeat(h, axes - 1), 2 * h];
        foreach (double h in radii[6..]) yield return [.. Enumerable.Repeat(h / 2, axes - 1), radii[0]];
    }

    /// <summary>
    /// Where the error is measured: a lattice of about 100 points, with the density of the covariates.
    /// </summary>
    public static double[][] Places(TuningDesign design)
    {
        int side = (int)Math.Ceiling(Math.Pow(100, 1.0 / design.Axes) - 1e-9);
        double[] Place(int point) => [.. Enumerable.Range(0, design.Axes).Select(axis =>
            design.Covariates.From((point / (int)Math.Pow(side, axis) % side + 0.5) / side))];
        return [.. Enumerable.Range(0, (int)Math.Pow(side, design.Axes)).Select(Place)];
    }

    /// <summary>Mean squared errors on one sample: of every pair in both sets, and of each rule's choice.</summary>
    private sealed record Trial(
        double[] Fine, double[] Coarse, double Automatic, double Score, double Mse, double HillZipf);
}
