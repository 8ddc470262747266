namespace TailIndex.Accuracy;

/// <summary>
/// The error of the risk model's quantiles, and how often and how tightly its intervals hold the truth.
/// </summary>
internal static class RiskTable
{
    public const int Rows = 20_000, Samples = 30;

    private static readonly double[] Chances = [0.01, 0.0001];

    public static void Print()
    {
        Console.WriteLine($"\nRisk model: {Samples} samples of {Rows} rows; p = {string.Join(", then ", Chances)}.\n");
        Console.WriteLine("| design | RMSE | covered, % | width / RMSE | RMSE | covered, % | width / RMSE |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (RiskDesign design in RiskDesign.All)
        {
            double[][] errors = [.. Enumerable.Range(0, Samples).AsParallel().AsOrdered()
                .SelectMany(sample => LogErrors(design, design.Draw(Rows, (ulong)(1000 + sample))))];
            IEnumerable<string> cells = Chances.Select((_, i) => Cells([.. errors.Select(row => row[(3 * i)..])]));
            Console.WriteLine($"| {design.Name} | {string.Join(" | ", cells)} |");
        }
    }

    /// <summary>By point: the logarithm of each column over the true quantile.</summary>
    private static IEnumerable<double[]> LogErrors(RiskDesign design, RiskDraw draw)
    {
        RiskMeasure[] measures = [.. Chances.Select(p => RiskMeasure.Quantile(p))];
        var model = RiskModel.Fit(
            new Sample([.. draw.X], draw.Y, new SampleOptions { Cap = draw.Cap }),
            new RiskOptions { Measures = measures, Time = draw.Time, Threads = 1 });
        foreach (double[] point in design.Points())
        {
            double[] values = new double[model.Columns.Count];
            model.Predict(point, values);
            yield return [.. values.Select((value, i) => Math.Log(value / design.Quantile(point, Chances[i / 3])))];
        }
    }

    /// <summary>From rows that start with the errors of a value, its lower bound and its upper bound.</summary>
    private static string Cells(double[][] errors)
    {
        double rmse = Math.Sqrt(errors.Average(e => e[0] * e[0]));
        double covered = errors.Average(e => e[1] <= 0 && e[2] >= 0 ? 100.0 : 0);
        return $"{rmse:F3} | {covered:F0} | {errors.Average(e => e[2] - e[1]) / rmse:F1}";
    }
}
