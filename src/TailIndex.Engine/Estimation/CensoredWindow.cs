using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Corrects one window's estimates for its censored responses. One per thread.</summary>
/// <remarks>
/// With δ(i) = 1 where the i-th largest response is known exactly and 0 where it is censored, C(i) − γ·δ(i) has mean 0
/// in a Pareto tail. So γ = Σ w·C / Σ w·δ for any weights, with standard error γ·√(Σ w²·δ) / Σ w·δ. For Hill's this is
/// the maximum-likelihood estimate: the plain one over the uncensored share of the top k.
/// </remarks>
internal sealed class CensoredWindow(EstimatePlan plan)
{
    private readonly Censoring _censoring = plan.Censoring!;

    /// <summary>By estimator, the weights at the k that was last asked for.</summary>
    private readonly (int K, double[] Values)[] _weights = [.. plan.Summed.Select(_ => (0, Array.Empty<double>()))];

    private bool[] _isCensored = [];
    private int _k, _censoredInTail;

    /// <summary>
    /// Kaplan and Meier's chance of exceeding the threshold, over k/m: a response that is censored below the threshold
    /// may in truth lie above it.
    /// </summary>
    public double HiddenExceedances { get; private set; }

    /// <param name="ranks">The whole window, or its k+1 best if no response below them can be censored.</param>
    /// <param name="k">k.</param>
    /// <param name="ranking">The sample's responses.</param>
    public void Load(ReadOnlySpan<int> ranks, int k, Ranking ranking)
    {
        // A censored response outlasts the exact ones that it ties with, whatever the order of the rows.
        Span<bool> isCensored = Scratch.Take(ref _isCensored, ranks.Length);
        isCensored.Clear();
        for (int i = 0, next = 0; i < ranks.Length; i++)
        {
            if (i > 0 && ranking.Responses[ranks[i]] != ranking.Responses[ranks[i - 1]]) next = i;
            if (_censoring.Covers(ranking, ranks[i])) isCensored[next++] = true;
        }

        (_k, _censoredInTail, HiddenExceedances) = (k, isCensored[..k].Count(true), 1);
        for (int above = k; above < isCensored.Length; above++)
        {
            if (isCensored[above]) HiddenExceedances *= (above + 1.0) / above;
        }
    }

    /// <summary>Undefined where the exact responses carry no weight.</summary>
    public IndexEstimate Correct(int estimator, IndexEstimate plain)
    {
        if (_censoredInTail == 0 || double.IsNaN(plain.Gamma.Value)) return plain;
        double all = 0, total = 0, magnitude = 0, squares = 0;
        ReadOnlySpan<double> weights = WeightsOf(estimator);
        for (int i = 0; i < weights.Length; i++)
        {
            double w = _isCensored[i] ? 0 : weights[i];
            (all, total, magnitude, squares) = (all + weights[i], total + w, magnitude + Math.Abs(w), squares + w * w);
        }
        if (!Weighting.AreUsable(total, magnitude)) return IndexEstimate.Undefined;

        // The pivot is taken to be a mean of as many exponentials as have its variance, which is exact for Hill's.
        double gamma = plain.Gamma.Value * all / total, count = total * total / squares;
        (double lower, double upper) = plan.EqualWeights!.At((int)Math.Max(1, count + 1e-6)).Interval(gamma);
        return new(new(gamma, lower, upper), Math.Abs(gamma) / Math.Sqrt(count));
    }

    private Span<double> WeightsOf(int estimator)
    {
        ref (int K, double[] Values) known = ref _weights[estimator];
        Span<double> weights = Scratch.Take(ref known.Values, _k);
        if (known.K != _k) plan.Summed[estimator].Fill(weights);
        known.K = _k;
        return weights;
    }
}
