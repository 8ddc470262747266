namespace TailIndex.Tests;

/// <summary>Both rules' scores against their definitions, worked out by brute force.</summary>
public sealed class SelectionScoreTests
{
    [Fact]
    public void Hill_zipf_scores_are_the_largest_gap_and_only_the_most_complete_pairs_have_one()
    {
        int compared = 0;
        Scenario.ForAll(40, mostRows: 500, mostPoints: 40, property: scenario =>
        {
            SelectionOptions candidates = Candidates(scenario) with { Rule = SelectionRule.HillZipf };
            double[][] points = [.. Enumerable.Range(0, (int)scenario.Points.Count).Select(scenario.Point)];
            Expected[] expected = [.. Pairs(scenario, candidates, points, (_, window, k) =>
                Math.Abs(Gamma("hill", window, k, -1) - Gamma("zipf", window, k, -1)))];
            int fewest = expected.Min(pair => pair.Missing);
            Selection Run() => Selection.Run(
                scenario.BuildSample(), new EstimateOptions { Threads = 3 }, new PointList([.. scenario.Coordinates]),
                candidates);

            if (fewest == points.Length || IsHopeless(scenario, 3))
            {
                Assert.Throws<ArgumentException>(Run);
                return;
            }
            Compare(Run(), expected, pair =>
                pair.Missing > fewest ? double.NaN : pair.Losses.Where(double.IsFinite).Max());
            compared++;
        });
        Assert.InRange(compared, 25, 40);
    }

    [Fact]
    public void Mse_scores_are_the_mean_distance_from_the_pilot_with_a_charge_for_missing_estimates()
    {
        int compared = 0;
        Scenario.ForAll(40, mostRows: 500, mostPoints: 40, property: scenario =>
        {
            Sample sample = scenario.BuildSample();
            SelectionOptions candidates = Candidates(scenario);
            var given = new PointList([.. scenario.Coordinates]);
            EstimateOptions options = scenario.Options with { Bandwidth = [], K = null, KFraction = null };
            Selection Run() => Selection.Run(sample, options, given, candidates);
            if (IsHopeless(scenario, 20))
            {
                Assert.Throws<ArgumentException>(Run);
                return;
            }

            var context = new TuningContext(sample, CancellationToken.None);
            double[][] points = context.PointsAmongData(given);
            (double Gamma, double Variance)[] pilot =
                [.. points.Select(t => context.Pilot.At(context.Layout.PlaceOf(t)!))];
            string name = options.Estimators[0].Name is "opt" && options.Rho >= -5 ? "opt" : "hill";
            Expected[] expected = [.. Pairs(scenario, candidates, points, (point, window, k) =>
            {
                double[] w = Reference.Weights(name, k, options.Rho);
                double gamma = pilot[point].Gamma, variance = gamma * gamma * w.Sum(v => v * v) / Math.Pow(w.Sum(), 2);
                return Math.Pow(Gamma(name, window, k, options.Rho) - gamma, 2) + MseCriterion.Caution * variance;
            })];
            int mostServed = points.Length - expected.Min(pair => pair.Missing);
            if (mostServed == 0)
            {
                Assert.Throws<ArgumentException>(Run);
                return;
            }
            Compare(Run(), expected, pair => 2 * (points.Length - pair.Missing) < mostServed ? double.NaN : pair.Losses
                .Zip(pilot, (loss, at) => at.Variance + (double.IsNaN(loss) ? 2 * at.Gamma * at.Gamma : loss))
                .Average());
            compared++;
        });
        Assert.InRange(compared, 25, 40);
    }

    [Fact]
    public void Scores_do_not_depend_on_how_many_other_candidates_share_the_scan()
    {
        // So many k that the points are scored in several slices.
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 1).Next(2000, 1);
        var sample = new Sample([.. x], y);
        var few = new SelectionOptions { Rule = SelectionRule.HillZipf, Bandwidths = [[0.1]], K = [30, 90] };
        var grid = new Grid(new GridAxis(0, 1, 450));

        Selection alone = Selection.Run(sample, new(), grid, few, cancellation: TestContext.Current.CancellationToken);
        Selection among = Selection.Run(
            sample, new(), grid, few with { K = [.. Enumerable.Range(1, 20_000)] }, null,
            TestContext.Current.CancellationToken);

        Assert.All(alone.Candidates, pair =>
            Assert.Equal(pair.Score, among.Candidates.Single(c => c.K == pair.K).Score));
        Assert.All(alone.Candidates, pair => Assert.True(pair.Score > 0));
    }

    private static SelectionOptions Candidates(Scenario scenario) => new()
    {
        Bandwidths = [.. new[] { 0.5, 1, 3 }.Select(
            factor => scenario.Options.Bandwidth.Select(h => factor * h).ToArray())],
        K = scenario.Options.K is null ? [] : [40, 1, 2, 3, 7, 8, 1000],
        KFractions = scenario.Options.K is null ? [0.9, 0.05, 0.29] : [],
    };

    private static bool IsHopeless(Scenario scenario, int fewest) =>
        scenario.Y.Select(y => scenario.SampleOptions.Tail == Tail.Lower ? -y : y).Where(y => y > 0)
            .ToArray() is var tail
        && (tail.Length < fewest || tail.Distinct().Count() == 1);

    private static double Gamma(string estimator, double[] window, int k, double rho) =>
        Reference.Estimate(window, Reference.Weights(estimator, k, rho)).Gamma;

    private static IEnumerable<Expected> Pairs(
        Scenario scenario, SelectionOptions candidates, double[][] points, Func<int, double[], int, double> loss) =>
        from h in candidates.Bandwidths
        let windows = points.Select(point => Reference.IsInvalid(point, scenario.SampleOptions.Metric)
            ? []
            : Reference.Window(scenario.X, scenario.Y, scenario.SampleOptions, point, [.. h])).ToArray()
        from depth in candidates.KFractions.Concat(candidates.K.Select(k => (double)k))
        select new Expected(h[0], depth, [.. windows.Select((window, point) =>
            (int)(depth < 1 ? depth * window.Length + 1e-9 : depth) is int k
                && Reference.Status(window, k) == PointStatus.Ok
                ? loss(point, window, k)
                : double.NaN)]);

    private static void Compare(Selection selection, Expected[] expected, Func<Expected, double> score)
    {
        Assert.Equal(expected.Length, selection.Candidates.Count);
        foreach (Expected pair in expected)
        {
            Candidate actual =
                selection.Candidates.Single(c => c.Bandwidth[0] == pair.H && c.KOrFraction == pair.Depth);
            Assert.Equal(pair.Missing, actual.Missing);
            Near.EqualOrUndefined(score(pair), actual.Score, 1e-10, $"h = {pair.H}, k = {pair.Depth}");
        }
        double[] scores =
            [.. selection.Candidates.Select(c => double.IsNaN(c.Score) ? double.PositiveInfinity : c.Score)];
        Assert.Equal(scores.Order(), scores);
    }

    private sealed record Expected(double H, double Depth, double[] Losses)
    {
        public int Missing => Losses.Count(double.IsNaN);
    }
}
