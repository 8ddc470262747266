using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// A <see cref="TailEstimator"/> for a <see cref="MetricSample{T}"/>, with the same options, statuses and results. A
/// window holds the observations within h of its point. It is safe to call from many threads at once.
/// </summary>
/// <typeparam name="T">The type of a covariate, and of a point.</typeparam>
/// <remarks>A point whose distance to an observation is NaN is <see cref="PointStatus.InvalidPoint"/>.</remarks>
public sealed class MetricEstimator<T>
{
    private readonly MetricSample<T> _sample;
    private readonly WindowRule _rule;
    private readonly EstimatePlan _plan;

    /// <summary>Checks the options and prepares the weights.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="options">With one bandwidth, and k or its fraction.</param>
    /// <exception cref="ArgumentException">An option is missing or out of range.</exception>
    public MetricEstimator(MetricSample<T> sample, EstimateOptions options)
    {
        ArgumentNullException.ThrowIfNull(sample);
        (_sample, _rule) = (sample, new WindowRule(options));
        if (_rule.Neighbors is not null) throw Guard.Invalid($"A metric space takes a bandwidth h, not neighbors.");
        if (_rule.Bandwidth.Length != 1)
            throw Guard.Invalid($"A metric space takes one bandwidth h, but there are {_rule.Bandwidth.Length}.");
        if (_rule.K is null && _rule.KFraction is null)
            throw Guard.Invalid($"Neither k nor a fraction for k is given.");
        if (_rule.Backend is not CpuBackend)
            throw Guard.Invalid($"The {_rule.Backend} backend cannot call a distance that is written in .NET.");
        _plan = new EstimatePlan(options, sample.Count, sample.Tail);
    }

    /// <inheritdoc cref="TailEstimator.Columns"/>
    public IReadOnlyList<string> Columns => _plan.Columns;

    /// <summary>The first estimator at one point, on the calling thread.</summary>
    /// <exception cref="ArgumentException">A distance is negative.</exception>
    public PointEstimate Estimate(T point) => new(EstimateMany([point]), _plan.Slots);

    /// <summary>Every estimator at many points.</summary>
    /// <param name="points">Where.</param>
    /// <param name="destination">The table to fill, from its first row; by default a new one.</param>
    /// <param name="progress">Takes the share done, from 0 to 1, on any of the threads but one call at a time.</param>
    /// <param name="cancellation">Stops the work after the current point.</param>
    /// <returns>The table, with a row for each point, in their order, and with its findings.</returns>
    /// <exception cref="ArgumentException">The points do not fit the table, or a distance is negative.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public EstimateTable EstimateMany(
        IReadOnlyList<T> points,
        EstimateTable? destination = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        EstimateTable table = destination ?? EstimateTable.For(Columns, points.Count);
        table.Prepare(Columns, points.Count);
        new BatchRunner(points.Count, null, _rule, progress).Run(
            (batches, monitor) =>
            {
                var window = new OneWindow(_sample, _rule);
                var estimator = new BatchEstimator(_plan);
                foreach (int row in batches.SelectMany(batch => Enumerable.Range((int)batch.First, batch.Count)))
                {
                    window.Load(points[row]);
                    estimator.Estimate(window, table, row, monitor);
                    monitor.Advance(_rule.Passes);
                }
            },
            cancellation);
        table.Count = points.Count;
        int windows = FindingSearch.WindowsFor(_rule, _sample.Count);
        T[] drawn = [.. PointDraw.Positions(points.Count, windows).Select(point => points[(int)point])];
        if (drawn.Length > 0) table.PendingFindings = new(new Search(this, drawn).Run);
        return table;
    }

    /// <summary>Every estimator at every k up to the options' own, as <see cref="TailPath.At"/> gives it.</summary>
    /// <exception cref="ArgumentException">A distance is negative.</exception>
    public EstimateTable Path(T point)
    {
        var loaded = new OneWindow(_sample, _rule);
        loaded.Load(point);
        EstimateTable? path = null;
        WindowScan.Visit(loaded, 0, window => path = new PathPlan(_plan, _rule).Trace(window), WorkMonitor.None);
        return path!;
    }

    private sealed class Search(MetricEstimator<T> estimator, T[] drawn)
        : FindingSearch(estimator._sample.Ranking, estimator._plan)
    {
        protected override IEnumerable<Finding> FillValues() =>
            DataFindings.FillValues(estimator._sample.Ranking, Tail, null, "the response", ShareHolding);

        protected override void Scan(WindowVisitor visitor, bool count)
        {
            var window = new OneWindow(estimator._sample, new WindowRule(WindowsOf(estimator._rule, count)));
            foreach (T point in drawn)
            {
                window.Load(point);
                WindowScan.Visit(window, 0, visitor, WorkMonitor.None);
            }
        }

        protected override EstimateTable Estimate() => estimator.EstimateMany(drawn);
    }

    /// <summary>A batch of one point, so that a single search gives both m and the largest responses.</summary>
    private sealed class OneWindow(MetricSample<T> sample, WindowRule rule) : WindowBatch(sample.Ranking, rule)
    {
        private readonly List<int> _ranks = [];

        public void Load(T point)
        {
            Begin(1);
            int wanted = Math.Min(Rule.K ?? sample.Count, sample.Count) + 1;
            double radius = Rule.Bandwidth[0] * Geometry.Radius;
            int? m = sample.Index.Search(point, radius, wanted, Rule.CountsWindows, _ranks);
            (M[0], IsInvalid[0]) = (m.GetValueOrDefault(), m is null);
            ChooseK(default);
        }

        public override void Select(int[] k, IRankSink sink, WorkMonitor monitor)
        {
            ReadOnlySpan<int> ranks = System.Runtime.InteropServices.CollectionsMarshal.AsSpan(_ranks);
            if (k[0] > 0) sink.Accept(0, ranks[..Math.Min(k[0] + 1, ranks.Length)]);
        }
    }
}
