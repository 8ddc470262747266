namespace TailIndex;

/// <summary>
/// A member of the family γ = Σ w(i)·C(i) / Σ w(i) over i = 1…k, where C(i) = i·log(Z(i)/Z(i+1)) are the
/// rescaled log-spacings of a window's largest responses Z(1) ≥ Z(2) ≥ …. The weights w make the estimator.
/// <see cref="Moment"/> alone is of another kind.
/// </summary>
public abstract class Estimator
{
    private protected Estimator(string name)
    {
        if (string.IsNullOrWhiteSpace(name)) throw Guard.Invalid($"An estimator needs a name, for its columns.");
        Name = name;
    }

    /// <summary>w(i) = 1. It has the least variance.</summary>
    public static Estimator Hill { get; } = new HillEstimator();

    /// <summary>w(i) = H(k) − H(i), H the harmonic numbers: the least-squares slope of the Pareto plot.</summary>
    public static Estimator Zipf { get; } = new ZipfEstimator();

    /// <summary>w = 1/ρ − (1 − 1/ρ)·log s, with s = i/k: the Hill–Zipf blend with no asymptotic bias.</summary>
    public static Estimator HZ { get; } = new HZEstimator();

    /// <summary>w = (ρ−1)/ρ² · (ρ − 1 + (1−2ρ)·s^(−ρ)): the least variance with no asymptotic bias.</summary>
    public static Estimator Opt { get; } = new OptEstimator();

    /// <summary>
    /// M₁ + 1 − ½/(1 − M₁²/M₂), with Mⱼ the mean of log(Z(i)/Z(k+1))ʲ. It tells whether a tail is heavy at all: it is
    /// near 0 for an exponential tail and negative for a bounded one, where Hill's is still positive. It has no
    /// weights, and is undefined (<see cref="PointStatus.KTooSmall"/>) where the k largest responses are equal.
    /// </summary>
    public static Estimator Moment { get; } = new MomentEstimator();

    /// <summary>The name of its column of estimates, and the start of its other columns' names.</summary>
    public string Name { get; }

    /// <summary>False if the estimator is no weighted sum of spacings, and its model finds γ from the ranks.</summary>
    internal virtual bool HasWeights => true;

    /// <summary>Whether the weights depend on ρ. Such weights change sign, so the estimate can be negative.</summary>
    internal virtual bool UsesRho => false;

    /// <summary>The estimators that every front end offers by name.</summary>
    internal static Estimator[] Known => [Hill, Zipf, HZ, Opt, Moment];

    /// <summary>The estimator named hill, zipf, hz, opt or moment, in any case.</summary>
    /// <exception cref="ArgumentException">There is none of that name.</exception>
    public static Estimator FromName(string name) =>
        Array.Find(Known, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw Guard.Invalid($"There is no estimator '{name}'. The estimators are {NamesOf(Known)}.");

    /// <summary>The estimator with w(i) = W(i/k).</summary>
    /// <param name="name">Its name.</param>
    /// <param name="weight">W, finite on (0, 1]. It may be called from several threads, and again for an s.</param>
    public static Estimator FromFunction(string name, Func<double, double> weight)
    {
        ArgumentNullException.ThrowIfNull(weight);
        return new FunctionEstimator(name, weight);
    }

    /// <summary>The estimator with the given w(1), …, w(k). It serves that k only.</summary>
    public static Estimator FromWeights(string name, ReadOnlySpan<double> weights) =>
        new ListEstimator(name, weights.ToArray());

    /// <summary>The estimator with weights α·w₁ + (1−α)·w₂.</summary>
    public static Estimator Combine(string name, double alpha, Estimator first, Estimator second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        first.RequireWeights();
        second.RequireWeights();
        if (!double.IsFinite(alpha)) throw Guard.Invalid($"alpha must be finite, but is {alpha}.");
        return new CombinedEstimator(name, alpha, first, second);
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>Writes w(1), …, w(k), where k is the length of <paramref name="weights"/>.</summary>
    internal virtual void Fill(Span<double> weights, double rho) => RequireWeights();

    /// <summary>One thread's model of the tail, from which risk measures follow.</summary>
    internal virtual ITailModel CreateModel() => new WeissmanTail();

    internal void RequireWeights()
    {
        if (HasWeights) return;
        string others = NamesOf([.. Known.Where(known => known.HasWeights)]);
        throw Guard.Invalid($"The {Name} estimator has no weights, which are needed here. Try {others}.");
    }

    private static string NamesOf(Estimator[] estimators) =>
        $"{string.Join(", ", estimators.SkipLast(1))} and {estimators[^1]}";
}
