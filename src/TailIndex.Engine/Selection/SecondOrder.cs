using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>The second-order parameter ρ, which says how fast a tail becomes Pareto.</summary>
public static class SecondOrder
{
    private const int Windows = 64;

    /// <summary>Nearer 0 the variance of hz and opt explodes; beyond −4 they hardly change.</summary>
    private const double Greatest = -0.5, Least = -4;

    /// <summary>
    /// Estimates one ρ for a whole sample, to use as <see cref="EstimateOptions.Rho"/>. It is Fraga Alves, Gomes and
    /// de Haan's estimator, on moments pooled over up to 64 windows centred on observations.
    /// </summary>
    /// <param name="sample">The data. The order of its rows makes no difference.</param>
    /// <param name="options">The bandwidth or neighbours, the backend and the threads; the rest is ignored.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <returns>A number of two decimals from −4 to −0.5; −1 if the windows show no departure from Pareto.</returns>
    /// <exception cref="ArgumentException">The options give no window, or no window has a tail.</exception>
    public static double EstimateRho(Sample sample, EstimateOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(options);
        sample = CensoringImputation.Apply(sample, cancellation);
        PointList centres = PointDraw.From(sample, Windows, cancellation);
        var shapes = new Shape[centres.Count];
        EstimateOptions whole = options with { K = sample.Count, KFraction = null, CountWindow = false };
        WindowScan.Run(sample, whole, centres, () => w => shapes[w.Point] = ShapeOf(w), null, cancellation);

        double k = shapes.Sum(shape => (double)shape.K);
        if (k == 0) throw Guard.Invalid($"rho cannot be estimated: no window has enough distinct positive responses.");
        double second = Math.Log(shapes.Sum(shape => shape.K * shape.Second) / k);
        double third = Math.Log(shapes.Sum(shape => shape.K * shape.Third) / k);

        // In a Pareto tail `second` is noise of variance 1/k, and T is 0/0. Windows overlap, so k may overstate.
        if (Math.Abs(second) * Math.Sqrt(Math.Min(k, sample.Count)) < 3) return -1;
        double t = -second / 2 / (second / 2 - third / 3);
        return Math.Round(Math.Clamp(-Math.Abs(3 - 6 / (3 - t)), Least, Greatest), 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Shape ShapeOf(Window window)
    {
        ReadOnlySpan<int> ranks = window.Ranks;
        int positive = ranks.Length;
        while (positive > 0 && window.Ranking.Responses[ranks[positive - 1]] <= 0) positive--;
        int k = Math.Min((int)Math.Pow(positive, 0.999), positive - 1);
        if (k < 3) return default;

        double[] logs = window.Ranking.Logs;
        double threshold = logs[ranks[k]], sum = 0, squares = 0, cubes = 0;
        foreach (int rank in ranks[..k])
        {
            double excess = logs[rank] - threshold;
            (sum, squares, cubes) = (sum + excess, squares + excess * excess, cubes + excess * excess * excess);
        }
        return sum > 0
            ? new(k, (k + 1.0) * squares / (2 * sum * sum), (k + 1.0) * (k + 2.0) * cubes / (6 * sum * sum * sum))
            : default;
    }

    /// <summary>M₂/(2M₁²) and M₃/(6M₁³) of a window, scaled to have mean 1 in a Pareto tail for any k and γ.</summary>
    private readonly record struct Shape(int K, double Second, double Third);
}
