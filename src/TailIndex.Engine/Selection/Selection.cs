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
    private readonly Sample _sample;
    private readonly SelectionPlan _plan;

    private Selection(Sample sample, SelectionPlan plan, Candidate[] ranked, long pointCount, EstimateOptions options)
    {
        (_sample, _plan) = (sample, plan);
        Candidates = Array.AsReadOnly(ranked);
        PointCount = pointCount;
        Options = options with { Bandwidth = Best.Bandwidth, K = Best.K, KFraction = Best.KFraction };
        BandwidthEdges = [.. Best.Bandwidth.Select((h, axis) => EdgeOf(h, ranked.Select(c => c.Bandwidth[axis])))];
        IEnumerable<Candidate> rivals = ranked.Where(c => ReferenceEquals(c.Bandwidth, Best.Bandwidth));
        KEdge = EdgeOf(Best.KOrFraction, rivals.Select(c => c.KOrFraction));
    }

    /// <summary>
    /// Every pair, best first. Of the k that no window can serve, at most 1,000 are listed for each h.
    /// </summary>
    public IReadOnlyList<Candidate> Candidates { get; }

    /// <summary>The chosen pair.</summary>
    public Candidate Best => Candidates[0];

    /// <summary>
    /// The options that were given, with the chosen h and k, and the widening of intervals that they need.
    /// </summary>
    public EstimateOptions Options { get; }

    /// <summary>The number of points that each pair was scored at.</summary>
    public long PointCount { get; }

    /// <summary>Where each value of the chosen h lies among its candidates.</summary>
    public IReadOnlyList<Edge> BandwidthEdges { get; }

    /// <summary>Where the chosen k lies among its candidates.</summary>
    public Edge KEdge { get; }

    /// <summary>Reasons to doubt the choice: an edge of the candidates, or a fill value in the data.</summary>
    public IReadOnlyList<Finding> Findings =>
        field ??= [.. DataFindings.FillValues(_sample), .. ChoiceFindings(ofK: true)];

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
        CancellationToken cancellation = default) =>
        RunFor(null, sample, options, points, candidates, progress, cancellation);

    /// <summary>As <see cref="Run"/>, but a goal that is not null replaces the mean squared error of γ.</summary>
    internal static Selection RunFor(
        CriterionAt? goal,
        Sample sample,
        EstimateOptions options,
        Points? points,
        SelectionOptions? candidates,
        IProgress<double>? progress,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var plan = new SelectionPlan(sample, options, points, candidates ?? new SelectionOptions());
        Sample tuned = CensoringImputation.Apply(sample, cancellation);
        var context = new TuningContext(tuned, cancellation);
        Criterion criterion = plan.Rule == SelectionRule.Mse
            ? AgainstPilot(goal, context, points ?? DefaultGrid.For(sample, cancellation), EstimatorToTune(options))
            : new HillZipfCriterion(points ?? PointDraw.List(context.OwnPoints()));

        Candidate[] ranked = Rank(tuned, options, plan, context, criterion, progress, cancellation);
        if (criterion is PilotCriterion piloted && options.Widening == 1)
        {
            double widening = new BiasAllowance(piloted).For(ranked[0], tuned, options, cancellation);
            options = options with { Widening = widening };
        }
        progress?.Report(1);
        return new Selection(sample, plan, ranked, criterion.Points.Count, options);
    }

    /// <summary>
    /// A grid over the sample's covariates in round steps: up to about 100 points for one covariate, 50 × 50 for two
    /// and 10,000 in all for more. An axis with few, evenly spaced values, such as years, gets exactly those.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// More than eight covariates vary: a useful grid would be too large.
    /// </exception>
    public static Grid GridFor(Sample sample) => ChooseGrid(sample, CancellationToken.None);

    internal static Grid ChooseGrid(Sample sample, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(sample);
        return DefaultGrid.For(sample, cancellation) ?? throw Guard.Invalid(
            $"A grid over more than {DefaultGrid.MostAxes} covariates would be too large; give the points.");
    }

    /// <summary>The findings about the choice of h and, if it is used, of k.</summary>
    internal IEnumerable<Finding> ChoiceFindings(bool ofK)
    {
        foreach (Finding finding in EdgeFindings.OfBandwidth(_sample, BandwidthEdges, _plan.Bandwidths.Length == 0))
            yield return finding;
        if (ofK && EdgeFindings.OfK(KEdge, _plan.SearchesK) is Finding edge) yield return edge;
    }

    private static PilotCriterion AgainstPilot(
        CriterionAt? goal, TuningContext context, Points? points, SeparableEstimator estimator)
    {
        double[][] places = context.PointsAmongData(points);
        PointList list = PointDraw.List(places);
        return goal?.Invoke(list, estimator) ?? new MseCriterion(list, context.PilotAt(places), estimator);
    }

    /// <summary>Scores the plan's bandwidths, or searches for some. The best pair comes first.</summary>
    private static Candidate[] Rank(
        Sample sample,
        EstimateOptions options,
        SelectionPlan plan,
        TuningContext context,
        Criterion criterion,
        IProgress<double>? progress,
        CancellationToken cancellation)
    {
        var scorer = new PairScorer(sample, options, criterion, plan.KCandidates(criterion.Points.Count));
        double share = 1.0 / plan.Bandwidths.Length;
        List<Candidate> scored = plan.Bandwidths.Length > 0
            ? [.. plan.Bandwidths.SelectMany((h, i) => scorer.Score(h, progress.Part(i * share, share), cancellation))]
            : new BandwidthSearch(sample, context.Layout, scorer, criterion, progress, cancellation)
                .Run(plan.Rule == SelectionRule.Mse ? context.Pilot.Lengths : []);

        Candidate[] ranked = criterion.Rank(scored);
        if (ranked.Length == 0 || double.IsNaN(ranked[0].Score))
        {
            const string Cause = "k is not below the number of responses on the tail's side of 0, " +
                "or the largest k + 1 are tied";
            throw Guard.Invalid($"No candidate for h and k gives an estimate at any point: in every window, {Cause}.");
        }
        return ranked;
    }

    private static SeparableEstimator EstimatorToTune(EstimateOptions options) =>
        options.Estimators is [SeparableEstimator first, ..] && first.Separates(options.Rho)
            ? first
            : (SeparableEstimator)Estimator.Hill;

    private static Edge EdgeOf(double chosen, IEnumerable<double> candidates) =>
        (candidates.Any(value => value < chosen), candidates.Any(value => value > chosen)) switch
        {
            (false, true) => Edge.Smallest,
            (true, false) => Edge.Largest,
            _ => Edge.None,
        };
}
