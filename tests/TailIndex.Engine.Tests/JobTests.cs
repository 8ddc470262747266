namespace TailIndex.Tests;

public class JobTests
{
    private static readonly Grid Line = new(new GridAxis(0.025, 0.975, 20));

    [Fact]
    public void A_job_chooses_only_what_is_missing_and_its_options_reproduce_it()
    {
        Sample sample = Draw(Law.Frechet, 1);
        (EstimateOptions Options, Points? Points, bool Rho, Choices Expected)[] cases =
        [
            (new(), null, false, Choices.Bandwidth | Choices.K | Choices.Points | Choices.Widening),
            (new() { K = 80, Widening = 1.5 }, Line, true, Choices.Bandwidth | Choices.Rho),
            (new() { Neighbors = 900 }, Line, false, Choices.K | Choices.Widening),
            (new() { Bandwidth = [0.1], K = 80 }, Line, false, Choices.None),
            (new(), new PointList([new[] { 0.5 }], [new[] { 0.1 }], new[] { 30 }), false, Choices.None),
        ];
        foreach ((EstimateOptions options, Points? points, bool rho, Choices expected) in cases)
        {
            var job = new EstimateJob(sample, options, points, rho);
            Assert.Equal(expected, job.Chosen);
            if (expected == Choices.None) Assert.Equal(options, job.Options);
            Tables.AssertSame(new TailEstimator(sample, job.Options).Estimate(job.Points), job.Run());
        }
    }

    [Theory]
    [InlineData(-1, null)]
    [InlineData(-0.5, null)]
    [InlineData(-1, 15.0)]
    public void Intervals_cover_at_an_automatic_h_and_k(double rho, double? cap)
    {
        double[] truth = [.. Enumerable.Range(0, 20).Select(i => Simulation.Gamma([Line.Axes[0][i]]))];
        (Bounded Cell, double Truth)[] cells = [.. Enumerable.Range(0, 16)
            .Select(seed => new EstimateJob(Draw(Law.Burr, seed, rho, cap), new() { Threads = 1 }, Line).Run())
            .SelectMany(table => truth.Select((gamma, row) => (table.Cell("hill", row), gamma)))];
        Assert.InRange(cells.Average(c => c.Cell.Holds(c.Truth) ? 1 : 0), 0.9, 1);

        // An interval that knew the error would be about 4 of them wide.
        double error = Math.Sqrt(cells.Average(c => Math.Pow(c.Cell.Value - c.Truth, 2)));
        Assert.InRange(cells.Average(c => c.Cell.Upper - c.Cell.Lower) / error, 3, 7);
    }

    [Theory]
    [InlineData(0.2, Tail.Upper)]
    [InlineData(0.01, Tail.Lower)]
    [InlineData(0.0001, Tail.Upper)]
    public void A_choice_for_a_measure_fills_it_and_follows_the_scale(double p, Tail tail)
    {
        // γ is flat, so a choice for γ takes one window and blends scales that differ a hundredfold.
        double sign = tail == Tail.Lower ? -1 : 1;
        double Quantile(double x, double chance) => Math.Pow(100, x) * Simulation.Quantile(Law.Burr, chance, 0.3, -0.5);
        double[] x = Series.Independent(20_000, 1, u => u), chances = Series.Independent(20_000, 2, u => u);
        var sample = new Sample([x], [.. x.Zip(chances, (a, b) => sign * Quantile(a, b))], new() { Tail = tail });
        var options = new EstimateOptions { Measures = [RiskMeasure.Quantile(p, "p")] };

        EstimateTable table = new EstimateJob(sample, options, Line).Run();
        double[] errors = [.. table["hill_q_p"].ToArray()
            .Select((q, row) => Math.Log(sign * q / Quantile(Line.Axes[0][row], p)))];
        Assert.InRange(Math.Sqrt(errors.Average(error => error * error)), 0, p < 0.001 ? 0.7 : 0.2);
        Assert.InRange(
            Enumerable.Range(0, 20).Count(i => table.Cell("hill_q_p", i).Holds(sign * Quantile(Line.Axes[0][i], p))),
            17, 20);
    }

    [Fact]
    public void A_choice_for_a_probability_puts_every_threshold_below_the_level()
    {
        var options = new EstimateOptions { Measures = [RiskMeasure.Exceedance(1.3), RiskMeasure.Shortfall(0.001)] };
        EstimateTable table = new EstimateJob(Draw(Law.Burr, 1), options, Line).Run();
        Assert.All(table["hill_p_1.3"].ToArray(), chance => Assert.InRange(chance, 0.1, 0.6));
    }

    [Fact]
    public void Widening_stretches_intervals_and_nothing_else()
    {
        double[] y = Series.Pareto(1000, 1);
        var options = new EstimateOptions
        {
            K = 100,
            Estimators = [Estimator.Hill, Estimator.Moment],
            Measures = [RiskMeasure.Quantile(0.001)],
        };
        EstimateTable plain = Series.Estimate(y, options), wide = Series.Estimate(y, options with { Widening = 2 });
        Near.Equal(Math.Pow(plain["hill_lo"][0] / plain["hill"][0], 2), wide["hill_lo"][0] / wide["hill"][0]);
        Assert.All(plain.Columns, column => Assert.Equal(
            column.Split('_')[^1] switch { "lo" => -1, "hi" => 1, _ => 0 },
            Math.Sign(wide[column][0] - plain[column][0])));
        Assert.Throws<ArgumentException>(() => Series.Estimate(y, options with { Widening = 0.5 }));
    }

    [Fact]
    public void Millions_of_k_that_no_window_holds_are_not_listed()
    {
        Sample sample = Draw(Law.Pareto, 1);
        var options = new EstimateOptions { Bandwidth = [0.05], Threads = 1 };
        Selection Select(int most) =>
            Selection.Run(sample, options, Line, new() { K = [.. Enumerable.Range(1, most)] });

        long before = GC.GetAllocatedBytesForCurrentThread();
        Selection many = Select(2_000_000);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 40_000_000);
        Assert.InRange(many.Candidates.Count, 1900, 2200);
        Assert.Equal(Select(1000).Best, many.Best);
    }

    [Fact]
    public void Equal_options_are_equal()
    {
        static EstimateOptions Options(double h, double weight) => new()
        {
            Bandwidth = [h, 2],
            Time = new[] { 1.0, 2 },
            Measures = [RiskMeasure.Quantile(0.01)],
            Estimators = [Estimator.Combine("mix", 0.5, Estimator.Hill, Estimator.FromWeights("own", [1, weight]))],
        };
        AssertEquality(() => Options(1, 2), Options(3, 2), Options(1, 3), Options(1, 2) with { Time = default });
        AssertEquality(() => new SampleOptions { Periods = [1], Censored = new[] { true } }, new SampleOptions());
        AssertEquality(
            () => new SelectionOptions { Bandwidths = [[1, 2]], K = [3] },
            new SelectionOptions { Bandwidths = [[1, 3]], K = [3] });

        static void AssertEquality<T>(Func<T> make, params T[] others) where T : notnull
        {
            Assert.True(make().Equals(make()));
            Assert.Equal(make().GetHashCode(), make().GetHashCode());
            Assert.All(others, other => Assert.False(make().Equals(other)));
        }
    }

    [Fact]
    public void An_estimate_that_was_never_assigned_is_that_of_an_invalid_point()
    {
        PointEstimate unassigned = default;
        Assert.Equal((PointStatus.InvalidPoint, -1, double.NaN), (unassigned.Status, unassigned.M, unassigned.Gamma));
        var estimator = new TailEstimator(Draw(Law.Pareto, 1), new() { Bandwidth = [1], K = 9 });
        Assert.Equal(unassigned, estimator.Estimate([double.NaN]));
    }

    [Fact]
    public void Indexing_and_every_choice_can_be_cancelled()
    {
        var cancelled = new CancellationToken(canceled: true);
        double[] y = Series.Pareto(1000, 1);
        Sample sample = Draw(Law.Pareto, 1);
        var whole = new EstimateOptions { Bandwidth = [0.1], K = 50 };
        Assert.Throws<OperationCanceledException>(() => Sample.Create([y], y, null, cancelled));
        Assert.Throws<OperationCanceledException>(() => new EstimateJob(sample, whole, cancellation: cancelled));
        Assert.Throws<OperationCanceledException>(() => new EstimateJob(sample, new(), Line, cancellation: cancelled));
        Assert.Throws<OperationCanceledException>(() => new EstimateJob(sample, whole, Line, true, null, cancelled));
    }

    private static Sample Draw(Law law, int seed, double rho = -1, double? cap = null)
    {
        (double[][] x, double[] y) = new Simulation(law, (ulong)seed, rho).Next(10_000, 1);
        return new Sample([.. x], y, new() { Cap = cap });
    }
}
