namespace TailIndex.Tests;

public sealed class SelectionTests
{
    private static readonly Grid Line = new(new GridAxis(0, 1, 41));

    [Theory]
    [InlineData("Pareto")]
    [InlineData("Frechet")]
    [InlineData("Burr")]
    public void The_choice_is_nearly_as_good_as_the_best_pair_in_hindsight(string law)
    {
        (double[][] x, double[] y) = new Simulation(Enum.Parse<Law>(law), seed: 3).Next(8000, 1);
        var sample = new Sample([.. x], y);
        double Error(EstimateOptions options) => Math.Sqrt(new TailEstimator(sample, options).Estimate(Line)["hill"]
            .ToArray().Select((gamma, i) => Math.Pow(gamma - Simulation.Gamma([i / 40.0]), 2)).Average());
        double best = new[] { 0.04, 0.08, 0.16, 0.32 }.Min(h => new[] { 0.03, 0.06, 0.12, 0.25, 0.5, 0.8 }
            .Min(fraction => Error(new EstimateOptions { Bandwidth = [h], KFraction = fraction })));

        Assert.InRange(Error(Run(sample, Line).Options) / best, 0.5, 1.4);
    }

    [Fact]
    public void Any_sample_gets_a_usable_choice_or_a_clear_refusal()
    {
        int chosen = 0;
        Scenario.ForAll(25, mostRows: 400, mostPoints: 20, property: scenario =>
        {
            Sample sample = scenario.BuildSample();
            var points = new PointList([.. scenario.X]);
            if (sample.PositiveCount < 20)
            {
                Assert.Contains("at least 20", Assert.Throws<ArgumentException>(() => Run(sample, points)).Message);
                return;
            }
            Selection selection = Run(sample, points);
            Assert.True(double.IsFinite(selection.Best.Score));
            Assert.Contains(
                PointStatus.Ok, new TailEstimator(sample, selection.Options).Estimate(points).Status.ToArray());
            chosen++;
        });
        Assert.InRange(chosen, 15, 25);
    }

    [Fact]
    public void Threads_and_row_order_change_no_bit_even_with_ties_and_stations()
    {
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 4).Next(3000, 1);
        double[] stations = [.. x[0].Select(value => Math.Round(value, 1))];
        double[] rounded = [.. y.Select(v => Math.Round(v, 1))];
        var forwards = new Sample([stations], rounded);
        var backwards = new Sample([Enumerable.Reverse(stations).ToArray()], [.. Enumerable.Reverse(rounded)]);

        Assert.Equal(
            Run(forwards, options: new() { Threads = 1 }).Candidates,
            Run(backwards, options: new() { Threads = 4 }).Candidates);
    }

    [Fact]
    public void Units_an_offset_and_the_side_of_the_tail_do_not_matter()
    {
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 5).Next(4000, 2);
        Candidate plain = Run(new Sample([.. x], y)).Best;
        Candidate moved = Run(new Sample(
            [x[0].Select(v => 1.7e9 + 1e4 * v).ToArray(), x[1].Select(v => 1e-3 * v).ToArray()],
            [.. y.Select(v => -250 * v)],
            new SampleOptions { Tail = Tail.Lower })).Best;

        Near.Equal(plain.Bandwidth[0], moved.Bandwidth[0] / 1e4);
        Near.Equal(plain.Bandwidth[1], moved.Bandwidth[1] / 1e-3);
        Assert.Equal(plain.KFraction, moved.KFraction);
    }

    [Fact]
    public void An_axis_that_does_not_matter_gets_a_wide_window_and_a_constant_one_is_ignored()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 6).Next(4000, 1);
        double[] noise = new Simulation(Law.Pareto, seed: 7).Next(4000, 1).Covariates[0];
        IReadOnlyList<double> h = Run(new Sample([noise, new double[4000], x[0]], y)).Best.Bandwidth;

        Assert.InRange(h[0], 0.5, 2);
        Assert.Equal(1, h[1]);
        Assert.InRange(h[2], 0.03, 0.2);
    }

    [Fact]
    public void The_pilot_follows_the_truth_across_a_period_and_over_the_date_line()
    {
        (double[][] x, double[] y) = new Simulation(Law.Burr, seed: 8).Next(10_000, 1);
        double[] latitudes = new Simulation(Law.Pareto, seed: 9).Next(10_000, 1).Covariates[0];
        var circle = new Sample([x[0].Select(v => 24 * v - 30).ToArray()], y, new SampleOptions { Periods = [24] });
        var globe = new Sample(
            [latitudes, x[0].Select(v => 170 + 20 * v).ToArray()], y, new SampleOptions { Metric = Metric.Haversine });
        TuningContext onCircle = new(circle, CancellationToken.None), onGlobe = new(globe, CancellationToken.None);

        foreach (double t in new[] { 0.1, 0.25, 0.5, 0.75, 0.9 })
        {
            AssertPilot(Simulation.Gamma([t]), onCircle, 24 * t + 18);
            AssertPilot(Simulation.Gamma([t]), onGlobe, 0.5, 20 * t - 190);
        }
    }

    [Fact]
    public void The_pilot_follows_a_long_tailed_covariate()
    {
        var random = new SeededRandom(15);
        double[] x = [.. Enumerable.Range(0, 10_000).Select(_ => Math.Exp(12 * random.NextUniform()))];
        double Truth(double size) => 0.3 + 0.03 * Math.Log(size);
        double[] y = [.. x.Select(size => Math.Pow(random.NextUniform(), -Truth(size)))];
        var context = new TuningContext(new Sample([x], y), CancellationToken.None);

        Assert.All(new[] { 2e3, 2e4, 1e5 }, size => AssertPilot(Truth(size), context, size));
    }

    [Theory]
    [InlineData(0.7, 40)]
    [InlineData(0.85, 70)]
    public void Runs_of_extremes_neither_drag_the_pilot_down_nor_pass_for_a_pattern(double phi, int years)
    {
        var random = new SeededRandom(14);
        double[] season = [.. Enumerable.Range(0, 365 * years).Select(day => day % 365 / 365.0)];
        double z = 1;
        double Next() => z = Math.Max(phi * z, (phi - 1) / Math.Log(random.NextUniform()));
        double[] y = [.. season.Select(_ => Math.Sqrt(Next()))];
        var context =
            new TuningContext(new Sample([season], y, new SampleOptions { Periods = [1] }), CancellationToken.None);

        Assert.All(season[..365], day => Near.Equal(0.5, context.Pilot.At(context.Layout.PlaceOf([day])!).Gamma, 0.12));
    }

    [Fact]
    public void Cells_hold_the_spacings_of_equal_runs_of_a_sorted_covariate()
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, seed: 10).Next(1600, 1);
        Cells cells = new TuningContext(new Sample([.. x], y), CancellationToken.None).Cells;
        double[][] runs =
            [.. x[0].Zip(y).Order().Chunk(50).Select(run => run.Select(o => o.Second).OrderDescending().ToArray())];

        Assert.Equal((32, 50), (cells.Count, cells.Size));
        foreach ((int cell, double[] z) in runs.Index())
        {
            foreach ((int i, double spacing) in cells.Spacings(cell, 40).Index())
                Near.Equal((i + 1) * Math.Log(z[i] / z[i + 1]), spacing);
        }
    }

    [Fact]
    public void What_the_options_have_is_kept()
    {
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 11).Next(3000, 1);
        var sample = new Sample([.. x], y);
        EstimateOptions withH = Run(sample, options: new() { Bandwidth = [0.123], Level = 0.9 }).Options;
        EstimateOptions withK = Run(sample, options: new() { K = 77 }).Options;

        Assert.Equal((0.123, 0.9, null), (withH.Bandwidth.Single(), withH.Level, withH.K));
        Assert.InRange(withH.KFraction!.Value, 0.05, 0.5);
        Assert.Equal((77, null), (withK.K, withK.KFraction));
        Assert.InRange(withK.Bandwidth.Single(), 0.03, 0.3);
    }

    [Fact]
    public void Nearest_neighbour_windows_need_only_k()
    {
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 11).Next(3000, 1);
        EstimateOptions chosen = Run(new Sample([.. x], y), options: new() { Neighbors = 400 }).Options;

        Assert.Equal((400, 1.0), (chosen.Neighbors, chosen.Bandwidth.Single()));
        Assert.InRange(chosen.KFraction!.Value, 0.05, 0.5);
    }

    [Fact]
    public void A_tied_tail_does_not_win_and_edges_are_reported()
    {
        // The twenty largest responses are capped, so Hill = Zipf = 0 up to k = 19.
        double[] y = [.. Enumerable.Range(1, 200).Select(i => Math.Sqrt(200.0 / Math.Max(i, 20)))];
        var candidates = new SelectionOptions { Rule = SelectionRule.HillZipf, Bandwidths = [[1]], K = [5, 19, 150] };
        Selection selection = Run(new Sample([new double[200]], y), candidates: candidates);

        Assert.Equal([false, true, true], selection.Candidates.Select(c => double.IsNaN(c.Score)));
        Assert.Equal((150, Edge.Largest, Edge.None), (selection.Best.K, selection.KEdge, selection.BandwidthEdges[0]));
    }

    [Fact]
    public void Progress_rises_to_one_and_cancellation_stops_the_work()
    {
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 12).Next(1000, 1);
        var sample = new Sample([.. x], y);
        List<double> shares = [];
        Selection.Run(
            sample, new(), progress: new Reporter(shares.Add), cancellation: TestContext.Current.CancellationToken);
        using var stop = new CancellationTokenSource();

        Assert.Equal(shares.Order(), shares);
        Assert.True(shares is [< 0.2, .., 1]);
        Assert.ThrowsAny<OperationCanceledException>(
            () => Selection.Run(sample, new(), progress: new Reporter(_ => stop.Cancel()), cancellation: stop.Token));
    }

    [Fact]
    public void Mistakes_are_named()
    {
        (double[][] x, double[] y) = new Simulation(Law.Frechet, seed: 13).Next(100, 1);
        var sample = new Sample([.. x], y);
        static void Refused(string part, Action run) =>
            Assert.Contains(part, Assert.Throws<ArgumentException>(run).Message);

        Refused("20 negative responses", () => Run(new Sample([.. x], y, new SampleOptions { Tail = Tail.Lower })));
        Refused("are equal", () => Run(new Sample([.. x], [.. y.Select(_ => 3.0)])));
        Refused("No candidate", () => Run(sample, options: new() { K = 100 }));
        Refused("not both", () => Run(sample, candidates: new() { K = [5], KFractions = [0.1] }));
        Refused("not both", () =>
            Run(sample, options: new() { Bandwidth = [1] }, candidates: new() { Bandwidths = [[1]] }));
        Refused("but is 0", () => Run(sample, candidates: new() { K = [5, 0] }));
        Refused("but is -1", () => Run(sample, candidates: new() { Bandwidths = [[1], [-1]] }));
        Refused("but is 1", () => Run(sample, candidates: new() { KFractions = [1] }));
        Refused("1, not 2", () => Run(sample, new PointList([x[0], x[0]])));
        Refused("their own", () => Run(sample, new PointList([x[0]], bandwidth: [y])));
        Refused("more than 8", () => Selection.GridFor(new Sample([.. Enumerable.Repeat(x[0], 9)], y)));
    }

    [Theory]
    [InlineData("uniform", 0, 1, 101)]
    [InlineData("years with a gap", 1971, 2005, 35)]
    [InlineData("days", 5, 365, 73)]
    [InlineData("constant", 7, 7, 1)]
    [InlineData("fill value", 0.01, 0.99, 99)]
    public void The_default_grid_has_round_steps(string kind, double from, double to, int count)
    {
        double[] x = [.. Enumerable.Range(0, 20_000).Select(i => kind switch
        {
            "years with a gap" => 1971 + (i % 35 == 9 ? 0 : i % 35),
            "days" => 1 + i % 365,
            "constant" => 7,
            "fill value" when i == 0 => 9.97e36,
            _ => (i + 0.3) / 20_000,
        })];
        GridAxis axis = Selection.GridFor(new Sample([x], x)).Axes.Single();

        Assert.Equal((from, to, count), (axis.From, axis.To, axis.Count));
    }

    /// <summary>The pilot claims a useful precision, and is within three of its standard errors of the truth.</summary>
    private static void AssertPilot(double truth, TuningContext context, params double[] point)
    {
        (double gamma, double variance) = context.Pilot.At(context.Layout.PlaceOf(point)!);
        Assert.InRange(Math.Sqrt(variance) / truth, 0.01, 0.15);
        Near.Equal(truth, gamma, 3 * Math.Sqrt(variance));
    }

    private static Selection Run(
        Sample sample, Points? points = null, EstimateOptions? options = null, SelectionOptions? candidates = null) =>
        Selection.Run(sample, options ?? new(), points, candidates, null, TestContext.Current.CancellationToken);

    private sealed class Reporter(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
