namespace TailIndex.Engine.Tests;

public sealed class TheoryTests
{
    private static readonly Estimator[] Four = [Estimator.Hill, Estimator.Zipf, Estimator.HZ, Estimator.Opt];

    [Theory]
    [InlineData(-1, -1)]
    [InlineData(-0.5, -2)]
    [InlineData(-3, -0.2)]
    [InlineData(-0.05, -9)]
    public void The_closed_forms_equal_the_integrals(double rho, double assumed)
    {
        var theory = new Asymptotics(rho, assumed);
        foreach (Estimator estimator in Four)
        {
            Estimator general = Estimator.Combine("general", 1, estimator, Estimator.Hill);
            Near.Equal(theory.Bias(estimator), theory.Bias(general), what: $"AB of {estimator}");
            Near.Equal(theory.Variance(estimator), theory.Variance(general), what: $"AV of {estimator}");
        }
    }

    [Fact]
    public void Quadrature_copes_with_poles_jumps_and_weights_that_do_not_integrate_to_one()
    {
        var theory = new Asymptotics(-1);
        (Func<double, double> W, double Bias, double Variance)[] cases =
        [
            (s => 7 * Math.Pow(s, -0.4), 0.6 / 1.6, 0.36 / 0.2),
            (s => s < 0.37 ? 5 : 0, 0.37 / 2, 1 / 0.37),
            (s => -Math.Log(1 - s), 0.75, 2),
            (s => Math.Abs(s - 1.0 / 3), 29.0 / 45, 1.44),
        ];
        foreach ((Func<double, double> w, double bias, double variance) in cases)
        {
            Near.Equal(bias, theory.Bias(Estimator.FromFunction("w", w)), 1e-10);
            Near.Equal(variance, theory.Variance(Estimator.FromFunction("w", w)), 1e-10);
        }
    }

    [Fact]
    public void Weights_outside_the_theory_are_refused_with_the_reason()
    {
        var theory = new Asymptotics(-1);
        string Refusal(Func<double, double> w) =>
            Assert.Throws<ArgumentException>(() => theory.Variance(Estimator.FromFunction("w", w))).Message;
        Assert.Contains("W(s)² has no finite", Refusal(s => Math.Pow(s, -0.5)));
        Assert.Contains("no finite", Refusal(s => 1 / s));
        Assert.Contains("no finite", Refusal(s => 1 / Math.Abs(s - 0.3)));
        Assert.Contains("undefined", Refusal(s => Math.Sqrt(s - 0.5)));
        Assert.Contains("must be positive", Refusal(s => s - 0.5));
        Assert.Throws<ArgumentException>(() => theory.Bias(Estimator.FromWeights("list", [1, 2])));
        Assert.Throws<ArgumentException>(() => theory.Unbiased("u", Estimator.HZ, Estimator.Opt));
        Assert.Throws<ArgumentException>(() => new Asymptotics(-1, 0));
    }

    [Fact]
    public void The_unbiased_blends_that_the_paper_names_are_hz_and_opt()
    {
        var theory = new Asymptotics(-0.7, -2);
        (Estimator hz, double hzAlpha) = theory.Unbiased("a", Estimator.Hill, Estimator.Zipf);
        (Estimator opt, double optAlpha) =
            theory.Unbiased("b", Estimator.Hill, Estimator.FromFunction("w", s => 5 * s * s));
        Near.Equal(-0.5, hzAlpha);
        Near.Equal(2.25, optAlpha);
        foreach ((Estimator blend, Estimator named) in new[] { (hz, Estimator.HZ), (opt, Estimator.Opt) })
        {
            Near.Equal(theory.Bias(named), theory.Bias(blend));
            Near.Equal(theory.Variance(named), theory.Variance(blend));
            Near.Equal(0, new Asymptotics(-2).Bias(blend));
        }
    }

    [Fact]
    public void Each_region_orders_the_estimators_as_it_says()
    {
        var random = new SeededRandom(1);
        double Draw() => -Math.Exp(9 * random.NextUniform() - 5);
        IEnumerable<Asymptotics> pairs = Enumerable.Range(0, 20_000).Select(_ => new Asymptotics(Draw(), Draw()));
        string[] found = [.. pairs.SelectMany(theory => new[]
        {
            $"{theory.BiasRegion}: {string.Join(' ', Four.OrderBy(estimator => Math.Abs(theory.Bias(estimator))))}",
            $"{theory.VarianceRegion}: {string.Join(' ', Four.OrderBy(theory.Variance))}",
        }).Distinct().Order()];
        Assert.Equal(
            [
                "A: zipf hill hz opt", "B: zipf hz hill opt", "C: zipf hz opt hill", "D: hz zipf opt hill",
                "E: hz opt zipf hill", "N: hill zipf opt hz", "S: hill opt zipf hz",
            ],
            found);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(-3)]
    [InlineData(-0.5)]
    public void Estimates_from_Burr_samples_have_the_bias_and_variance_of_Theorem_2(double assumed)
    {
        const int Samples = 1500, M = 20_000, K = 1000;
        const double Gamma = 0.3, Rho = -1;
        // Only a window's K + 1 largest matter, and Rényi's representation draws just those.
        var random = new SeededRandom(2008);
        double[] x = new double[Samples * (K + 1)], y = new double[x.Length];
        for (int row = 0; row < x.Length; row += K + 1)
        {
            double logBelow = 0;
            for (int i = 0; i <= K; i++)
            {
                logBelow += Math.Log(random.NextUniform()) / (M - i);
                (x[row + i], y[row + i]) =
                    (row / (K + 1), Simulation.Quantile(Law.Burr, 1 - Math.Exp(logBelow), Gamma, Rho));
            }
        }
        Estimator[] estimators = [.. Four, Estimator.FromFunction("bump", Reference.Bump)];
        var options =
            new EstimateOptions { Bandwidth = [0.1], K = K, Rho = assumed, Estimators = estimators, Threads = 1 };
        EstimateTable table =
            new TailEstimator(new Sample([x], y), options).Estimate(new Grid(new GridAxis(0, Samples - 1, Samples)));

        double b = Asymptotics.BurrBias(Gamma, Rho, M, K);
        foreach (Estimator estimator in estimators)
        {
            double[] estimates = table[estimator.Name].ToArray();
            double mean = estimates.Average(), deviation = Math.Sqrt(estimates.Average(e => (e - mean) * (e - mean)));
            var expected = new Asymptotics(Rho, assumed).Distribution(estimator, Gamma, b, K);
            // Three Monte Carlo errors, and the next order of the bias. Hill's own bias is six times this margin.
            double margin = 3 * expected.StandardDeviation / Math.Sqrt(Samples) + 0.03 * b;
            Assert.InRange(mean, expected.Mean - margin, expected.Mean + margin);
            Assert.InRange(deviation / expected.StandardDeviation, 0.93, 1.08);
        }
    }
}
