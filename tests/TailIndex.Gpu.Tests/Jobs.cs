namespace TailIndex.Gpu.Tests;

internal static class Jobs
{
    /// <summary>Pareto responses over the unit cube, multiplied by 10^(trend · x₁).</summary>
    public static Sample Uniform(int rows, int axes, double trend = 0)
    {
        (double[][] x, double[] y) = new Simulation(Law.Pareto, 1).Next(rows, axes);
        return new Sample([.. x], y.Select((value, row) => value * Math.Pow(10, trend * x[0][row])).ToArray());
    }

    public static Grid Square(int side, int axes = 2) => new([.. Enumerable.Repeat(new GridAxis(0, 1, side), axes)]);

    /// <summary>Asserts that a backend agrees with the processor, and returns its results.</summary>
    public static EstimateTable AssertAgree(Sample sample, EstimateOptions options, Points points, Backend backend)
    {
        EstimateTable actual = new TailEstimator(sample, options with { Backend = backend }).Estimate(points);
        AssertAgree(new TailEstimator(sample, options).Estimate(points), actual);
        return actual;
    }

    /// <summary>Hill's estimator must have the very same bits.</summary>
    public static void AssertAgree(EstimateTable expected, EstimateTable actual)
    {
        Assert.Equal(expected.Status.ToArray(), actual.Status.ToArray());
        Assert.Equal(expected.M.ToArray(), actual.M.ToArray());
        Assert.Equal(expected.K.ToArray(), actual.K.ToArray());
        foreach (string column in expected.Columns.Where(name => name.Split('_')[^1] is not ("lo" or "hi")))
        {
            ReadOnlySpan<double> left = expected[column], right = actual[column];
            double tolerance = column is "threshold" or "hill" ? 0 : Near.GammaTolerance;
            for (int row = 0; row < left.Length; row++) Near.EqualOrUndefined(left[row], right[row], tolerance, column);
        }
    }
}
