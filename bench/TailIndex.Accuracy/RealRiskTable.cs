using System.Globalization;
using System.IO.Compression;

namespace TailIndex.Accuracy;

/// <summary>
/// The risk model on real data: each series is fitted on one half and tested on the other, and then the reverse.
/// </summary>
/// <remarks>
/// The data are not in the repository. They are read from ../shared/risk/data, where each set is NAME.csv.gz with the
/// columns series, the covariates, y, block (a year, a week or a claim) and half (0 or 1), in order of time.
/// </remarks>
internal static class RealRiskTable
{
    private const string Folder = "../shared/risk/data";

    private static readonly double[] Chances = [0.01, 0.001, 0.0001], Years = [2, 10, 50, 100];

    private static readonly Set[] Sets =
    [
        new("rivers", ["day"], [365]),
        new("wildcat", ["day"], [365]),
        new("milwaukee", ["day"], [365]),
        new("colorado", ["lon", "lat"], [0, 0]),
        new("injury", ["optime"], [0]),
        new("flights", ["hour", "month"], [0, 12]),
    ];

    public static void Print()
    {
        if (!Directory.Exists(Folder))
        {
            Console.Error.WriteLine($"There is no folder {Folder}, so the tables of real data are left out.");
            return;
        }
        Console.WriteLine($"\nRisk model on held-out halves; p = {string.Join(" / ", Chances)}.\n");
        Console.WriteLine("| set | loss over that of one tail for all rows | observed / expected |\n|---|---|---|");
        foreach (Set set in Sets) PrintLosses(set);
        PrintAnnual(Sets[0]);
    }

    private static void PrintLosses(Set set)
    {
        (double Model, double Plain, int Hits, int Rows)[][] bySeries = [.. Read(set).AsParallel().AsOrdered()
            .Select(rows => Score(set, rows))];
        IEnumerable<string> losses = Chances.Select((_, i) => $"{bySeries.Average(s => s[i].Model / s[i].Plain):F3}");
        IEnumerable<string> ratios =
            Chances.Select((p, i) => $"{bySeries.Sum(s => s[i].Hits) / (p * bySeries.Sum(s => s[i].Rows)):F2}");
        Console.WriteLine($"| {set.Name} | {string.Join(" / ", losses)} | {string.Join(" / ", ratios)} |");
    }

    /// <summary>
    /// By chance: the pinball losses of the model and of the plain tail, and the model's exceedances.
    /// </summary>
    private static (double Model, double Plain, int Hits, int Rows)[] Score(Set set, Row[] series)
    {
        var totals = new (double Model, double Plain, int Hits, int Rows)[Chances.Length];
        double[] values = new double[3 * Chances.Length];
        foreach ((Row[] seen, Row[] unseen) in Halves(series))
        {
            RiskModel model = Fit(set, seen, new() { Measures = [.. Chances.Select(p => RiskMeasure.Quantile(p))] });
            double[] plain = PlainQuantiles(seen);
            foreach (Row row in unseen)
            {
                model.Predict(row.X, values);
                foreach ((int i, double p) in Chances.Index())
                {
                    double Loss(double q) => Math.Max(row.Y - q, 0) - p * (row.Y - q);
                    totals[i].Model += Loss(values[3 * i]);
                    totals[i].Plain += Loss(plain[i]);
                    totals[i].Hits += row.Y > values[3 * i] ? 1 : 0;
                    totals[i].Rows++;
                }
            }
        }
        return totals;
    }

    private static void PrintAnnual(Set set)
    {
        RiskMeasure[] measures = [.. Years.Select(period => RiskMeasure.ReturnLevel(period, 365.25))];
        (double Peak, double[] Levels)[] years = [.. Read(set).SelectMany(Halves).AsParallel().SelectMany(half =>
        {
            double[] levels = new double[3 * Years.Length];
            Fit(set, half.Seen, new() { Measures = measures, Over = 0 }).Predict([], levels);
            return half.Unseen.GroupBy(row => row.Block).Select(year => (year.Max(row => row.Y), levels));
        })];
        Console.WriteLine($"\nAnnual levels of {set.Name}, in {years.Length} held-out years.\n");
        Console.WriteLine("| return period | years that pass it, % | should, % |\n|--:|--:|--:|");
        foreach ((int i, double period) in Years.Index())
        {
            double passed = years.Average(year => year.Peak > year.Levels[3 * i] ? 100.0 : 0);
            Console.WriteLine($"| {period} | {passed:F1} | {100 * (1 - Math.Exp(-1 / period)):F1} |");
        }
    }

    private static IEnumerable<(Row[] Seen, Row[] Unseen)> Halves(Row[] series) => Enumerable.Range(0, 2)
        .Select(half => (Array.FindAll(series, r => r.Half == half), Array.FindAll(series, r => r.Half != half)));

    private static RiskModel Fit(Set set, Row[] rows, RiskOptions options) => RiskModel.Fit(
        new Sample(
            [.. set.Covariates.Select((_, axis) => (ReadOnlyMemory<double>)Array.ConvertAll(rows, row => row.X[axis]))],
            Array.ConvertAll(rows, row => row.Y),
            new SampleOptions { Periods = set.Periods }),
        options with { Time = Array.ConvertAll(rows, row => row.Block), Threads = 1 });

    /// <summary>A generalised Pareto tail for the top 5% of all rows, by probability-weighted moments.</summary>
    private static double[] PlainQuantiles(Row[] rows)
    {
        double[] y = [.. rows.Select(row => row.Y).OrderDescending()];
        int k = (int)(0.05 * y.Length);
        double a0 = y[..k].Average() - y[k], a1 = y[..k].Select((top, i) => i * (top - y[k])).Sum() / (k * (k - 1.0));
        double shape = 2 - a0 / (a0 - 2 * a1);
        return [.. Chances.Select(p => y[k] + a0 * (1 - shape) * (Math.Pow(k / (y.Length * p), shape) - 1) / shape)];
    }

    private static Row[][] Read(Set set)
    {
        using var reader = new StreamReader(
            new GZipStream(File.OpenRead($"{Folder}/{set.Name}.csv.gz"), CompressionMode.Decompress));
        string[] header = reader.ReadLine()!.Split(',');
        List<Row> rows = [];
        while (reader.ReadLine()?.Split(',') is { } cells)
        {
            double Cell(string name) => double.Parse(cells[Array.IndexOf(header, name)], CultureInfo.InvariantCulture);
            rows.Add(new(Cell("series"), [.. set.Covariates.Select(Cell)], Cell("y"), Cell("block"), Cell("half")));
        }
        return [.. rows.GroupBy(row => row.Series).Select(series => series.ToArray())];
    }

    private sealed record Set(string Name, string[] Covariates, double[] Periods);

    private sealed record Row(double Series, double[] X, double Y, double Block, double Half);
}
