namespace TailIndex;

/// <summary>
/// How the mean log-spacing drifts from γ on the way from the tail into the body, pooled over all regions, and what it
/// tends to at the very top. No one ρ can be trusted for that extrapolation, so it is averaged over several models,
/// each weighted by how well it explains the spacings.
/// </summary>
/// <remarks>
/// With s the share of a region above a spacing, every model says log(mean spacing) = limit + drift(s), where the drift
/// is Gaussian and vanishes as s → 0. The models are: no drift (Pareto); −log(1 − s^−ρ) times an unknown factor, with
/// slack for higher-order terms (Burr and generalised Pareto laws have exactly that drift, and any law of second order
/// ρ starts like it); and no drift up to some share, then a random walk (a Pareto tail on another body).
/// </remarks>
internal sealed class TailDrift
{
    private const double BandRatio = 1.4, ParetoPrior = 0.6, SplicePrior = 0.06;
    private const double FactorMean = 0.4, FactorSpread = 0.7, NextOrderSpread = 0.5, Roughness = 0.1, Walk = 0.3;

    /// <summary>Prior weights of −ρ. The usual value, 1, gets the most.</summary>
    private static readonly (double Power, double Prior)[] Powers =
        [(0.25, 0.05), (0.35, 0.08), (0.5, 0.11), (0.7, 0.11), (1, 0.33), (1.4, 0.11), (2, 0.16), (3, 0.05)];

    private static readonly double[] Splices = [0.02, 0.05, 0.1, 0.2, 0.4];

    private readonly int[] _edges;
    private readonly double[] _drift;

    /// <summary>Fits the drift.</summary>
    /// <param name="spacings">The mean over the regions of each log-spacing, top first; all positive.</param>
    /// <param name="skipped">How many at the top to ignore.</param>
    /// <param name="regions">The number of regions behind each mean.</param>
    /// <param name="m">The number of observations in a region.</param>
    /// <param name="overdispersion">How many times the variance of independent data the means have.</param>
    public TailDrift(double[] spacings, int skipped, int regions, int m, double overdispersion)
    {
        _edges = Bands(skipped, spacings.Length, narrowest: (3 + regions) / regions);
        double[] counts = [.. _edges.Skip(1).Select((end, band) => (double)regions * (end - _edges[band]))];
        double[] observed = [.. BandMeans(spacings).Select((mean, band) => Math.Log(mean) + 0.5 / counts[band])];
        double[] noise = [.. counts.Select(count => overdispersion / count)];
        Posterior[] fits = [.. Models(spacings.Length, m).Select(model => Condition(model, observed, noise))];

        double most = fits.Max(fit => fit.Evidence), total = fits.Sum(fit => Math.Exp(fit.Evidence - most));
        double Mean(Func<Posterior, double> of) => fits.Sum(fit => Math.Exp(fit.Evidence - most) * of(fit)) / total;
        Limit = Mean(fit => fit.Limit);
        Variance = Mean(fit => fit.Variance + Math.Pow(fit.Limit - Limit, 2));
        _drift = [.. counts.Select((_, band) => Mean(fit => fit.Drift[band]))];
    }

    /// <summary>The logarithm of the mean spacing at the very top of the tail.</summary>
    public double Limit { get; }

    /// <summary>The posterior variance of <see cref="Limit"/>.</summary>
    public double Variance { get; }

    /// <summary>How many spacings come before the drift first passes the given size.</summary>
    public int Reach(double size)
    {
        int band = Array.FindIndex(_drift, drift => Math.Abs(drift) > size);
        return band < 0 ? _edges[^1] : _edges[band];
    }

    /// <summary>Edges of bands that widen geometrically, so that a few dozen numbers describe any region.</summary>
    private static int[] Bands(int first, int count, int narrowest)
    {
        List<int> edges = [count];
        while (Math.Min((int)(edges[^1] / BandRatio), edges[^1] - narrowest) is int next && next >= first + narrowest)
            edges.Add(next);
        return [first, .. edges.Order()];
    }

    private double[] BandMeans(double[] values) =>
        [.. _edges.Skip(1).Select((end, band) => values[_edges[band]..end].Average())];

    private IEnumerable<Model> Models(int count, int m)
    {
        double[] share = Shares(1, count, m), none = new double[share.Length];
        yield return new Model(ParetoPrior, none, (_, _) => 0);
        foreach ((double power, double prior) in Powers)
        {
            double[] u = Shares(power, count, m), shape = [.. u.Select(value => -Math.Log(1 - value))];
            yield return new Model(prior, [.. shape.Select(value => FactorMean * value)], (i, j) =>
                shape[i] * shape[j] * (FactorSpread * FactorSpread + NextOrderSpread * NextOrderSpread * u[i] * u[j])
                + Math.Pow(Roughness * Math.Min(shape[i], shape[j]), 2));
        }
        foreach (double splice in Splices)
        {
            yield return new Model(SplicePrior, none, (i, j) =>
                Walk * Walk * Math.Max(0, Math.Log(Math.Min(share[i], share[j]) / splice)));
        }
    }

    /// <summary>By band, the mean of s^power, where s at the i-th of m observations is Beta(i, m − i + 1).</summary>
    private double[] Shares(double power, int count, int m)
    {
        double[] moments = new double[count];
        double moment = 1;
        for (int i = m; i >= 1; i--)
        {
            moment *= i / (i + power);
            if (i <= count) moments[i - 1] = moment;
        }
        return BandMeans(moments);
    }

    /// <summary>
    /// Generalised least squares for the limit, whose prior is flat, and the drift that goes with it.
    /// </summary>
    private static Posterior Condition(Model model, double[] observed, double[] noise)
    {
        int size = observed.Length;
        var factor = new Cholesky(size, (i, j) => model.Covariance(i, j) + (i == j ? noise[i] : 0));
        double[] ones = factor.Whiten([.. Enumerable.Repeat(1.0, size)]);
        double[] values = factor.Whiten([.. observed.Select((value, i) => value - model.Mean[i])]);
        double precision = Cholesky.Dot(ones, ones), limit = Cholesky.Dot(ones, values) / precision;
        double[] residuals = [.. values.Select((value, i) => value - limit * ones[i])];
        double misfit = Cholesky.Dot(residuals, residuals) + factor.LogDeterminant + Math.Log(precision);
        double[] drift = [.. model.Mean.Select((mean, i) =>
            mean + Cholesky.Dot(factor.Whiten([.. noise.Select((_, j) => model.Covariance(i, j))]), residuals))];
        return new Posterior(Math.Log(model.Prior) - 0.5 * misfit, limit, 1 / precision, drift);
    }

    private sealed record Model(double Prior, double[] Mean, Func<int, int, double> Covariance);

    private sealed record Posterior(double Evidence, double Limit, double Variance, double[] Drift);
}
