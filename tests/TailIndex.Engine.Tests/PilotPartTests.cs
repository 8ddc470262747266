using MathNet.Numerics.LinearAlgebra;

namespace TailIndex.Tests;

/// <summary>The parts of the pilot, each against a truth that is known without it.</summary>
public class PilotPartTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(40)]
    public void Cholesky_gives_the_determinant_and_the_quadratic_forms_of_the_inverse(int size)
    {
        Matrix<double> root = Matrix<double>.Build.Random(size, size + 2, seed: size), matrix = root * root.Transpose();
        Vector<double> u = Vector<double>.Build.Random(size, seed: 1), v = Vector<double>.Build.Random(size, seed: 2);
        var factor = new Cholesky(size, (row, column) => column <= row ? matrix[row, column] : double.NaN);

        Near.Equal(Math.Log(matrix.Determinant()), factor.LogDeterminant, 1e-9);
        Near.Equal(u * matrix.Solve(v), Cholesky.Dot(factor.Whiten([.. u]), factor.Whiten([.. v])), 1e-8);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0)]
    public void The_smoother_finds_a_pattern_on_its_own_axis_and_none_in_noise(double amplitude)
    {
        const double Noise = 0.01;
        var random = new Random(1);
        double Truth(double[] place) => amplitude * Math.Sin(Math.Tau * place[0]);
        double[][] places = [.. Enumerable.Range(0, 200).Select(i => new[] { (i + 0.5) / 200, random.NextDouble() })];
        double[] values = [.. places.Select(t => Truth(t) + Math.Sqrt(12 * Noise) * (random.NextDouble() - 0.5))];
        double mean = values.Average();
        var smoother = new Smoother(places, [0, 1], [.. values.Select(v => v - mean)], Noise, null, default);

        double error = places.Average(place => Math.Pow(smoother.At(place).Mean - Truth(place), 2));
        Assert.InRange(error, 0, amplitude > 0 ? Noise / 10 : Noise / 100);
        Assert.InRange(smoother.Noise, Noise, 1.3 * Noise);
        if (amplitude == 0) return;
        Assert.True(smoother.Lengths[1] > smoother.Lengths[0] + 1);
        Assert.InRange(places.Average(place => smoother.At(place).Variance) / error, 0.3, 4);
    }

    // The mean spacing of a Burr law at the share s is γ/(1 − s^−ρ). At s = 0.5 and ρ = −1 that is twice γ.
    [Theory]
    [InlineData(double.NegativeInfinity, 0.002)]
    [InlineData(-2, 0.02)]
    [InlineData(-1, 0.02)]
    [InlineData(-0.5, 0.06)]
    public void The_drift_extrapolates_exact_spacings_to_gamma(double rho, double tolerance)
    {
        const int M = 2000;
        const double Gamma = 0.4;
        double[] spacings = [.. Enumerable.Range(1, M / 2).Select(i => Gamma / (1 - Math.Pow(i / (M + 1.0), -rho)))];
        var drift = new TailDrift(spacings, skipped: 0, regions: 500, M, overdispersion: 1);

        Near.Equal(Math.Log(Gamma), drift.Limit, tolerance);
        Assert.InRange(Math.Sqrt(drift.Variance), 0, 0.05);
        double share = Math.Min(Math.Pow(1 - Math.Exp(-0.2), -1 / rho), 0.5);

        // The reach is the edge of a band, and bands grow by 40%.
        Assert.InRange(drift.Reach(0.2) / (share * M), 0.6, 1.6);
    }

    [Fact]
    public void The_mse_score_of_a_known_pilot_is_the_one_worked_by_hand()
    {
        // Hill's estimate of 2, 4, …, 2⁶ is 2·log 2 at k = 3, with a variance of γ²/3. The second window is empty.
        double[] y = [2, 4, 8, 16, 32, 64];
        var points = new PointList([new[] { 0.0, 9 }]);
        var criterion = new MseCriterion(points, [(1, 0.1), (3, 0.2)], (SeparableEstimator)Estimator.Hill);
        var scorer = new PairScorer(new Sample([new double[6]], y), new(), criterion, new([3], AreFractions: false));
        Candidate pair = Assert.Single(scorer.Score([1], null, default));

        Assert.Equal(1, pair.Missing);
        Near.Equal((Math.Pow(2 * Math.Log(2) - 1, 2) + 0.1 + 0.5 / 3 + (2 * 9 + 0.2)) / 2, pair.Score);
    }

    [Fact]
    public void Three_runs_give_the_inflation_that_is_worked_by_hand()
    {
        // The four exceedances score 13, 1, −5 and −9 twelfths. The two largest are neighbours in time.
        double[] y = [.. Enumerable.Repeat(1.0, 100)];
        (y[10], y[11], y[50], y[90]) = (16, 8, 4, 2);
        EstimateTable plain = Series.Estimate(y, new() { K = 4 });
        EstimateTable timed = Series.Estimate(y, new() { K = 4, Time = Series.Clock(100) });

        double byRun = 14 * 14 / (1 - 2 / 4.0) + (5 * 5 + 9 * 9) / (1 - 1 / 4.0), byRow = 13 * 13 + 1 + 5 * 5 + 9 * 9;
        Assert.Equal(3, timed["runs"][0]);
        Near.Equal(Math.Sqrt(byRun / byRow), timed["hill_se"][0] / plain["hill_se"][0]);
    }
}
