namespace TailIndex;

/// <summary>One window at one candidate for k.</summary>
/// <param name="Estimate">The value of the criterion's estimator.</param>
/// <param name="Hill">Hill's estimate.</param>
/// <param name="Variance">The variance of the estimate over γ².</param>
/// <param name="LogThreshold">The logarithm of the threshold.</param>
/// <param name="K">k.</param>
/// <param name="M">m, if it was counted.</param>
internal readonly record struct WindowFit(
    double Estimate, double Hill, double Variance, double LogThreshold, int K, int M);

/// <summary>Makes a criterion, once the places to score and the estimator to tune are known.</summary>
internal delegate PilotCriterion CriterionAt(PointList places, SeparableEstimator estimator);

/// <summary>A <see cref="SelectionRule"/> at work: the points, a loss at each, and how losses make a score.</summary>
internal abstract class Criterion(Points points)
{
    public Points Points { get; } = points;

    /// <summary>The estimator whose value <see cref="Loss"/> gets beside Hill's.</summary>
    public abstract SeparableEstimator Estimator { get; }

    /// <summary>Whether <see cref="Loss"/> needs m even where k is fixed.</summary>
    public virtual bool NeedsCount => false;

    /// <summary>The loss at a point that has an estimate.</summary>
    /// <param name="point">Its position in <see cref="Points"/>.</param>
    /// <param name="fit">What its window gives.</param>
    public abstract double Loss(long point, in WindowFit fit);

    /// <summary>
    /// Adds one point's losses, NaN where it has no estimate, to the scores of all k; they start at 0.
    /// </summary>
    public abstract void Add(long point, ReadOnlySpan<double> losses, Span<double> scores);

    /// <summary>
    /// The most points without an estimate that a winner may have, given the fewest that any pair has.
    /// </summary>
    public abstract long MostMissing(long fewest);

    /// <summary>The candidates, best first. Those that may not win come last, with NaN for a score.</summary>
    public Candidate[] Rank(IReadOnlyCollection<Candidate> candidates)
    {
        long most = Math.Min(MostMissing(candidates.Select(c => c.Missing).DefaultIfEmpty().Min()), Points.Count - 1);
        // Equal scores come from equal windows at these points. The wider one also serves points in between.
        return [.. candidates
            .Select(c => c.Missing > most ? c with { Score = double.NaN } : c)
            .OrderBy(c => double.IsNaN(c.Score) ? c.Missing : 0)
            .ThenBy(c => c.Score)
            .ThenByDescending(c => c.Bandwidth.Sum(Math.Log))
            .ThenByDescending(c => c.KOrFraction)];
    }
}

/// <summary>The paper's rule: the largest |Hill − Zipf|.</summary>
internal sealed class HillZipfCriterion(Points points) : Criterion(points)
{
    public override SeparableEstimator Estimator => (SeparableEstimator)TailIndex.Estimator.Zipf;

    public override double Loss(long point, in WindowFit fit) => Math.Abs(fit.Hill - fit.Estimate);

    public override void Add(long point, ReadOnlySpan<double> losses, Span<double> scores)
    {
        for (int i = 0; i < losses.Length; i++)
        {
            if (losses[i] > scores[i]) scores[i] = losses[i];
        }
    }

    // A maximum over fewer points is smaller, so a pair must not gain from the points that it fails to serve.
    public override long MostMissing(long fewest) => fewest;
}

/// <summary>A criterion that measures estimates against a pilot, which stands in for the truth.</summary>
internal abstract class PilotCriterion(Points points) : Criterion(points)
{
    /// <summary>An estimate's expected squared error over its variance; NaN where the pilot cannot say.</summary>
    public abstract double ErrorOverVariance(long point, in WindowFit fit);

    public sealed override long MostMissing(long fewest) => fewest + (Points.Count - fewest) / 2;
}

/// <summary>
/// The expected squared error given the data: the squared distance from the <see cref="Pilot"/>, plus the pilot's own
/// variance. The distance holds the noise, the tail bias and the smoothing bias of a pair all at once.
/// </summary>
internal sealed class MseCriterion(Points points, (double Gamma, double Variance)[] pilot, SeparableEstimator estimator)
    : PilotCriterion(points)
{
    /// <summary>
    /// This share of an estimate's variance is added. Among many pairs, a noisy one lands on the pilot by luck, and the
    /// pilot shares some of its noise.
    /// </summary>
    public const double Caution = 0.5;

    /// <summary>
    /// The loss without an estimate, over γ². It must pass that of k = 1, which is about 1 + Caution.
    /// </summary>
    public const double MissingLoss = 2;

    public override SeparableEstimator Estimator => estimator;

    public override double Loss(long point, in WindowFit fit)
    {
        (double gamma, double uncertainty) = pilot[point];
        return (fit.Estimate - gamma) * (fit.Estimate - gamma) + uncertainty + Caution * fit.Variance * gamma * gamma;
    }

    public override void Add(long point, ReadOnlySpan<double> losses, Span<double> scores)
    {
        double missing = MissingLoss * pilot[point].Gamma * pilot[point].Gamma + pilot[point].Variance;
        for (int i = 0; i < losses.Length; i++)
            scores[i] += (double.IsNaN(losses[i]) ? missing : losses[i]) / pilot.Length;
    }

    public override double ErrorOverVariance(long point, in WindowFit fit)
    {
        (double gamma, double uncertainty) = pilot[point];
        return ((fit.Estimate - gamma) * (fit.Estimate - gamma) + uncertainty) / (fit.Variance * gamma * gamma);
    }
}
