namespace TailIndex;

/// <summary>A choice of the bandwidth h and of k, with the score of every pair that was tried.</summary>
/// <example>
/// <code>
/// Grid grid = Selection.GridFor(sample);
/// Selection selection = Selection.Run(sample, new EstimateOptions(), grid);
/// EstimateTable map = new TailEstimator(sample, selection.Options).Estimate(grid);
/// </code>
/// </example>
public sealed class Selection
{
    private Selection(Candidate[] ranked, long pointCount, EstimateOptions options)
    {
        Candidates = Array.AsReadOnly(ranked);
        PointCount = pointCount;
        Options = options with { Bandwidth = Best.Bandwidth, K = Best.K, KFraction = Best.KFraction };
        BandwidthEdges = [.. Best.Bandwidth.Select((h, axis) => EdgeOf(h, ranked.Select(c => c.Bandwidth[axis])))];
        KEdge = EdgeOf(
            Best.Depth, ranked.Where(c => ReferenceEquals(c.Bandwidth, Best.Bandwidth)).Select(c => c.Depth));
    }

    /// <summary>Every pair, best first.</summary>
    public IReadOnlyList<Candidate> Candidates { get; }

    /// <summary>The chosen pair.</summary>
    public Candidate Best => Candidates[0];

    /// <summary>The options that were given, with the chosen h and k.</summary>
    public EstimateOptions Options { get; }

    /// <summary>The number of points that each pair was scored at.</summary>
    public long PointCount { get; }

    /// <summary>Where each value of the chosen h lies among its candidates.</summary>
    public IReadOnlyList<Edge> BandwidthEdges { get; }

    /// <summary>Where the chosen k lies among its candidates.</summary>
    public Edge KEdge { get; }

    /// <summary>
    /// Chooses whichever of h and k the options lack. Threads and the order of the rows change nothing.
    /// </summary>
    /// <param name="sample">The data.</param>
    /// <param name="options">The estimate to tune. An h, a k or neighbours that it has are kept.</param>
    /// <param name="points">
    /// Where the estimates are wanted. <see cref="SelectionRule.Mse"/> scores at most 512 of those that lie among the
    /// data, by default from <see cref="GridFor"/>. <see cref="SelectionRule.HillZipf"/> scores them all, by default
    /// the covariates of 512 observations.
    /// </param>
    /// <param name="candidates">The rule and the candidates; by default, mean squared error and a search.</param>
    /// <param name="progress">Takes the share done, from 0 to 1.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <exception cref="ArgumentException">An option is out of range, or no pair gives an estimate.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Selection Run(
        Sample sample,
        EstimateOptions options,
        Points? points = null,
        SelectionOptions? candidates = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var plan = new SelectionPlan(sample, options, points, candidates ?? new SelectionOptions());
        var context = new TuningContext(sample, cancellation);
        Criterion criterion = plan.Rule == SelectionRule.Mse
            ? Mse(context, points ?? DefaultGrid.For(sample), options)
            : new HillZipfCriterion(points ?? TuningContext.List(context.OwnPoints()));
        var scorer = new PairScorer(sample, options, criterion, plan.Depths(criterion.Points.Count));

        double share = 1.0 / plan.Bandwidths.Length;
        List<Candidate> scored = plan.Bandwidths.Length > 0
            ? [.. plan.Bandwidths.SelectMany((h, i) => scorer.Score(h, progress.Part(i * share, share), cancellation))]
            : new BandwidthSearch(sample, context.Layout, scorer, criterion, progress, cancellation)
                .Run(plan.Rule == SelectionRule.Mse ? context.Pilot.Lengths : []);

        Candidate[] ranked = criterion.Rank(scored);
        if (ranked.Length == 0 || double.IsNaN(ranked[0].Score))
        {
            throw new ArgumentException(
                "No candidate for h and k gives an estimate at any point: in every window, k is not below the number " +
                "of responses on the tail's side of 0, or the largest k + 1 are tied.");
        }
        progress?.Report(1);
        return new Selection(ranked, criterion.Points.Count, options);
    }

    /// <summary>
    /// A grid over the sample's covariates in round steps: up to about 100 points for one covariate, 50 × 50 for two
    /// and 10,000 in all for more. An axis with few, evenly spaced values, such as years, gets exactly those.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// More than eight covariates vary: a useful grid would be too large.
    /// </exception>
    public static Grid GridFor(Sample sample)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return DefaultGrid.For(sample) ?? throw Guard.Invalid(
            $"A grid over more than {DefaultGrid.MostAxes} covariates would be too large; give the points.");
    }

    private static MseCriterion Mse(TuningContext context, Points? points, EstimateOptions options)
    {
        double[][] scored = context.PointsAmongData(points);
        var estimator = options.Estimators is [SeparableEstimator first, ..] && first.Separates(options.Rho)
            ? first
            : (SeparableEstimator)Estimator.Hill;
        (double, double)[] pilot = [.. scored.Select(point => context.Pilot.At(context.Layout.PlaceOf(point)!))];
        return new MseCriterion(TuningContext.List(scored), pilot, estimator);
    }

    private static Edge EdgeOf(double chosen, IEnumerable<double> candidates) =>
        (candidates.Any(value => value < chosen), candidates.Any(value => value > chosen)) switch
        {
            (false, true) => Edge.Smallest,
            (true, false) => Edge.Largest,
            _ => Edge.None,
        };
}
