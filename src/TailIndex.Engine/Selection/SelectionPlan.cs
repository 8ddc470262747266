namespace TailIndex;

/// <summary>The arguments of a selection, checked before any work is done.</summary>
internal sealed class SelectionPlan
{
    /// <summary>With fewer positive responses there is no telling a tail from a body.</summary>
    private const int FewestPositive = 20;

    /// <summary>Every pair is kept and sorted. A search counts as this many bandwidths.</summary>
    private const long MostPairs = 10_000_000, UsualSearch = 50;

    /// <summary>
    /// Unasked, k stays below the first, where Hill's standard error is 0.45% of γ, and k times the number of points
    /// below the second. Beyond them a selection would take long and gain next to nothing.
    /// </summary>
    private const int LargestK = 50_000, MostSpacings = LargestK * TuningContext.MostPoints;

    /// <summary>
    /// Unasked, the mean k is at least this, or a tenth of a window's positive responses. On a tail that is not heavy
    /// the error falls with k all the way down, to estimates that tell nothing.
    /// </summary>
    private const int SmallestK = 15;

    private readonly Sample _sample;
    private readonly KCandidates? _kCandidates;

    public SelectionPlan(Sample sample, EstimateOptions options, Points? points, SelectionOptions candidates)
    {
        ArgumentNullException.ThrowIfNull(options);
        (_sample, Rule) = (sample, candidates.Rule);
        if (!Enum.IsDefined(Rule)) throw Guard.Invalid($"The rule must be mse or hill-zipf, but is {Rule}.");
        Guard.Rho(options.Rho);
        if (options.Bandwidth.Count > 0 && candidates.Bandwidths.Count > 0)
            throw Guard.Invalid($"Give one bandwidth h or candidates for it, not both.");
        if (candidates.K.Count > 0 && candidates.KFractions.Count > 0)
            throw Guard.Invalid($"Give candidates for k or for its fraction, not both.");
        if ((options.K ?? options.KFraction) is not null && candidates.K.Count + candidates.KFractions.Count > 0)
            throw Guard.Invalid($"Give one k or candidates for it, not both.");

        // With nearest neighbours, h only scales the axes: the rule makes it 1, and there is no search.
        double[] kept = new WindowRule(options).Bandwidth;
        IEnumerable<IReadOnlyList<double>> bandwidths =
            candidates.Bandwidths.Count == 0 && kept.Length > 0 ? [kept] : candidates.Bandwidths;
        Bandwidths = [.. bandwidths.Select(OnEveryAxis).DistinctBy(h => string.Join(' ', h))];
        IReadOnlyList<int> ks = options.K is int k ? [k] : candidates.K;
        IReadOnlyList<double> fractions = options.KFraction is double fraction ? [fraction] : candidates.KFractions;
        long pairs = (Bandwidths.Length > 0 ? Bandwidths.Length : UsualSearch) * (ks.Count + fractions.Count);
        if (pairs > MostPairs)
            throw Guard.Invalid($"There are {pairs} pairs of h and k; at most {MostPairs} can be scored.");
        if (ks.Any(value => value < 1)) throw Guard.Invalid($"k must be at least 1, but is {ks.Min()}.");
        foreach (double value in fractions) Guard.Share(value, "The fraction for k");
        IEnumerable<double> values = ks.Where(value => value < sample.Count)
            .Concat(ks.Where(value => value >= sample.Count).Take(PairScorer.MostUnservable))
            .Select(value => (double)value).Concat(fractions);
        if (pairs > 0) _kCandidates = new KCandidates([.. values.Distinct().Order()], AreFractions: ks.Count == 0);

        if (points is not null) CheckPoints(points);
        PositiveCount = sample.PositiveCount;
        CheckResponses(Rule == SelectionRule.Mse ? FewestPositive : 3);
    }

    public SelectionRule Rule { get; }

    /// <summary>Empty if they are to be searched for.</summary>
    public double[][] Bandwidths { get; }

    public bool SearchesK => _kCandidates is null;

    private int PositiveCount { get; }

    /// <summary>The given candidates for k, or else round fractions up to 0.8.</summary>
    public KCandidates KCandidates(long pointCount)
    {
        if (_kCandidates is not null) return _kCandidates;
        IEnumerable<double> fractions =
            from decade in Enumerable.Range(2, 9)
            from digits in (double[])[10, 12, 15, 20, 25, 30, 40, 50, 65, 80]
            let fraction = digits / Math.Pow(10, decade)
            where fraction * _sample.Count >= 1
            orderby fraction
            select fraction;
        int limit = (int)Math.Clamp(MostSpacings / pointCount, 500, LargestK);
        return new KCandidates([.. fractions], AreFractions: true)
        {
            Limit = Math.Min(limit, _sample.Count),
            Floor = m => Math.Min(SmallestK, 0.1 * m * PositiveCount / _sample.Count),
        };
    }

    private double[] OnEveryAxis(IReadOnlyList<double> bandwidth)
    {
        _sample.Space.CheckBandwidthCount(bandwidth.Count);
        Guard.Bandwidths(bandwidth);
        bool complete = bandwidth.Count > 1 || _sample.Space.IsSphere;
        return complete ? [.. bandwidth] : [.. Enumerable.Repeat(bandwidth[0], _sample.Dimensions)];
    }

    private void CheckPoints(Points points)
    {
        Guard.Dimensions(points.Dimensions, _sample.Dimensions);
        if (points.Count == 0) throw Guard.Invalid($"There are no points to choose h and k for.");
        if (points.Whole is PointList { Bandwidth.Length: > 0 } or PointList { K.IsEmpty: false })
            throw Guard.Invalid($"h and k cannot be chosen for points that bring their own; give both, or neither.");
    }

    private void CheckResponses(int fewest)
    {
        string sign = _sample.Options.Tail == Tail.Lower ? "negative" : "positive";
        if (PositiveCount < fewest)
        {
            throw Guard.Invalid(
                $"Choosing h or k takes at least {fewest} {sign} responses, but the sample has {PositiveCount}.");
        }
        double[] responses = _sample.Index.Ranking.Responses;
        if (responses[0] == responses[PositiveCount - 1])
            throw Guard.Invalid($"All {PositiveCount} {sign} responses are equal, so there is no tail to tune for.");
    }
}
