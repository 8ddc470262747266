using static TailIndex.Accuracy.CoverageDesign;

namespace TailIndex.Accuracy;

/// <summary>How often 95% intervals hold the truth, and how well ρ is estimated.</summary>
internal static class CoverageTable
{
    private const int Replicates = 4000, M = 5000;

    /// <summary>The tail probability of every risk measure: about half an observation per window.</summary>
    private const double P = 1e-4;

    private static readonly Estimator[] Estimators =
        [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt, Estimator.Moment];

    public static void PrintIndependent()
    {
        Header("Independent data");
        Rows(Pareto, [10, 20, 54, 200]);
        Rows(Frechet, [200, 1000]);
        Rows(Burr(-1), [200, 1000]);
        Rows(Burr(-0.5), [54, 200]);
        Rows(Light("exponential", 0), [54, 200]);
        Rows(Light("bounded, γ = -0.25", -0.25), [54, 200]);
    }

    public static void PrintSeries()
    {
        Header("Series");
        Rows(MaxAutoregressive(0), [54, 200], timed: true);
        Rows(MaxAutoregressive(0.5), [200], timed: true);
        Rows(MaxAutoregressive(0.8), [54, 200], timed: true);
        Rows(MaxAutoregressive(0.8) with { Name = "the same, 1 row in 3", ShareInWindow = 1.0 / 3 }, [200], true);
        Rows(MaxAutoregressive(0.95), [200], timed: true);
        Rows(GaussianAutoregressive(0.9), [200], timed: true);
    }

    public static void PrintRho()
    {
        const int samples = 100, n = 20_000;
        Console.WriteLine($"\nEstimated ρ: {samples} samples of n = {n}, γ(x) a sine, h = 0.05; opt at k = 500.\n");
        Console.WriteLine("| law | ρ | median | 5% to 95% | RMSE of opt: ρ estimated | ρ = -1 | true ρ |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        var options = new EstimateOptions { Bandwidth = [0.05], K = 500, Estimators = [Estimator.Opt], Threads = 1 };
        var grid = new Grid(new GridAxis(0.05, 0.95, 10));
        (Law, double)[] laws = [(Law.Pareto, -1), (Law.Frechet, -1), (Law.Burr, -0.5), (Law.Burr, -1), (Law.Burr, -2)];
        foreach ((Law law, double rho) in laws)
        {
            double[] found = new double[samples], squares = new double[3];
            for (int i = 0; i < samples; i++)
            {
                (double[][] x, double[] y) = new Simulation(law, (ulong)i, rho).Next(n, 1);
                var sample = new Sample([.. x], y);
                double[] assumed = [found[i] = SecondOrder.EstimateRho(sample, options), -1, rho];
                for (int j = 0; j < assumed.Length; j++)
                {
                    EstimateTable table = new TailEstimator(sample, options with { Rho = assumed[j] }).Estimate(grid);
                    for (int t = 0; t < table.Count; t++)
                        squares[j] += Math.Pow(table["opt"][t] - Simulation.Gamma([grid.Axes[0][t]]), 2);
                }
            }
            Array.Sort(found);
            string[] errors = [.. squares.Select(sum => $"{Math.Sqrt(sum / (samples * grid.Count)):F3}")];
            if (law == Law.Pareto) errors[^1] = "";
            Console.WriteLine($"| {law} | {(law == Law.Pareto ? "none" : rho)} | {found[samples / 2]:F2} | "
                + $"{found[samples / 20]:F2} to {found[^(samples / 20)]:F2} | {string.Join(" | ", errors)} |");
        }
    }

    private static void Header(string title)
    {
        Console.WriteLine($"\n{title}: coverage in % of 95% intervals; {Replicates} windows of m = {M}, p = {P}.");
        Console.WriteLine("A cell gives the tail index / the quantile. An undefined interval counts as a miss.\n");
        Console.WriteLine("| data | k | hill | zipf | hz | opt | moment | shortfall: hill, moment "
            + "| exceedance: hill, moment | median hill_hi / hill_lo |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|---|---|");
    }

    /// <summary>A row for each k and, if timed, another that allows for runs. All share the same windows.</summary>
    private static void Rows(CoverageDesign design, int[] ks, bool timed = false)
    {
        double level = design.Quantile(P), shortfall = design.Shortfall(P);
        double[] time = [.. Enumerable.Range(0, design.Draw(M, 0).Count).Select(i => (double)i)];
        var plain = new EstimateOptions
        {
            Bandwidth = [0.5],
            Estimators = Estimators,
            Measures =
                [RiskMeasure.Quantile(P, "p"), RiskMeasure.Shortfall(P, "p"), RiskMeasure.Exceedance(level, "y")],
            Threads = 1,
        };
        EstimateOptions[] cases = [.. ks.SelectMany<int, EstimateOptions>(k =>
            timed ? [plain with { K = k }, plain with { K = k, Time = time }] : [plain with { K = k }])];

        var origin = new Grid(new GridAxis(0, 0, 1));
        var results = new EstimateTable[Replicates][];
        Parallel.For(0, Replicates, replicate =>
        {
            Sample sample = design.Draw(M, seed: 3_000_000 + (ulong)replicate);
            results[replicate] = [.. cases.Select(options => new TailEstimator(sample, options).Estimate(origin))];
        });

        for (int i = 0; i < cases.Length; i++)
        {
            EstimateTable[] tables = [.. results.Select(result => result[i])];
            double[] widths = [.. tables.Select(table => table["hill_hi"][0] / table["hill_lo"][0]).Order()];
            string[] cells =
            [
                design.Name + (cases[i].Time.IsEmpty ? "" : ", `--time`"),
                $"{cases[i].K}",
                .. Estimators.Select(e =>
                    $"{Share(tables, e.Name, design.Gamma)} / {Share(tables, $"{e}_q_p", level)}"),
                $"{Share(tables, "hill_es_p", shortfall)}, {Share(tables, "moment_es_p", shortfall)}",
                $"{Share(tables, "hill_p_y", P)}, {Share(tables, "moment_p_y", P)}",
                $"{widths[Replicates / 2]:F2}",
            ];
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        }
    }

    private static string Share(EstimateTable[] tables, string column, double truth) =>
        $"{100.0 * tables.Count(t => t[column + "_lo"][0] <= truth && truth <= t[column + "_hi"][0]) / Replicates:F1}";
}
