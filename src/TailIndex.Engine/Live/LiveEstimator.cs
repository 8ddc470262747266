using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// A <see cref="TailEstimator"/> for a <see cref="LiveSample"/>. Each call sees one moment, which includes every append
/// that had returned, and gives what a fixed sample of those rows would. Make one and keep it; it is safe to call from
/// many threads at once. Where there are too few rows, as in an empty sample, a point gets a status.
/// </summary>
public sealed class LiveEstimator : IEstimator
{
    /// <summary>So many points take about a millisecond, which is not worth waking other threads for.</summary>
    private const int MostOnCallingThread = 256;

    private readonly LiveSample _sample;
    private readonly EstimateOptions _options;
    private readonly WindowRule _rule;
    private readonly EstimatePlan _plan;
    private readonly WorkerPool<LiveWindow> _workers;
    private readonly Func<Points, IReadOnlyList<Finding>> _findings;

    /// <summary>Checks the options and prepares the weights.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="options">With h or neighbours, and k or its fraction; without times, and for the processor.</param>
    /// <exception cref="ArgumentException">An option is missing, out of range or unfit for the sample.</exception>
    public LiveEstimator(LiveSample sample, EstimateOptions options)
    {
        ArgumentNullException.ThrowIfNull(sample);
        Censoring? censoring = Censoring.AtCap(sample.Options);
        (_sample, _options, _rule) = (sample, options, new WindowRule(options, censoring));
        _rule.CheckComplete(sample.Space);
        if (sample.Limits.Keep is int keep && _rule.Neighbors > keep)
            throw Guard.Invalid($"A window cannot hold {_rule.Neighbors} neighbors: the sample keeps {keep} rows.");
        if (_rule.Backend is not CpuBackend)
            throw Guard.Invalid($"The {_rule.Backend} backend needs a fixed sample; take a snapshot.");
        if (!options.Time.IsEmpty)
            throw Guard.Invalid($"Allowing for runs needs the times of a fixed sample's rows; take a snapshot.");

        _plan = new EstimatePlan(options, sample.Limits.Keep ?? LargestUnbounded, sample.Options.Tail, censoring);
        _workers = new(() => new LiveWindow(sample.Space, _rule, _plan));
        _findings = points => Findings(points);
    }

    /// <inheritdoc cref="TailEstimator.Columns"/>
    public IReadOnlyList<string> Columns => _plan.Columns;

    internal LiveSample Sample => _sample;

    /// <summary>The size to prepare for, where only an age limits the sample and it has not grown beyond.</summary>
    private int LargestUnbounded => Math.Max(_sample.Count, 1 << 20);

    /// <inheritdoc cref="TailEstimator.ColumnOf"/>
    public int ColumnOf(string name) => ColumnSlots.PositionOf(name, Columns);

    /// <inheritdoc cref="TailEstimator.ColumnsOf"/>
    public MeasureColumns ColumnsOf(RiskMeasure measure, Estimator? estimator = null) =>
        _plan.ColumnsOf(measure, estimator);

    /// <summary>
    /// Compiles the code for appending, indexing and these options, and makes scratch memory, so that the first real
    /// calls are quick and allocate nothing. It works on rows of its own, so the sample may still be empty.
    /// </summary>
    /// <param name="threads">The most calls that will run at once; by default one per processor.</param>
    /// <exception cref="ArgumentException">The number of threads is less than 1.</exception>
    public void WarmUp(int? threads = null)
    {
        int largestK = _plan.PrepareFor(_rule, _sample.Limits.Keep ?? LargestUnbounded);
        var trial = new TrialRows(_sample, _rule, largestK);
        _workers.Prepare(threads, trial.Exercise);
        Estimate(trial.Point, new double[Columns.Count]);
        Estimate(trial.Points);
    }

    /// <summary>Estimates at one point, on the calling thread. Once warm it neither allocates nor locks.</summary>
    /// <param name="point">One coordinate per covariate.</param>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public PointEstimate Estimate(ReadOnlySpan<double> point) => Estimate(point, values: default);

    /// <inheritdoc cref="Estimate(ReadOnlySpan{double})"/>
    /// <param name="point">One coordinate per covariate.</param>
    /// <param name="values">If not empty, takes the value of each of <see cref="Columns"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PointEstimate Estimate(ReadOnlySpan<double> point, Span<double> values)
    {
        Guard.Dimensions(point.Length, _sample.Dimensions);
        _plan.CheckRoom(values);
        LiveWindow worker = _workers.Take();
        using (PinnedRows pinned = _sample.Store.Pin()) worker.Estimate(pinned.Rows, point);
        var estimate = new PointEstimate(worker.OwnRow, _plan.Slots, values);
        _workers.Return(worker);
        return estimate;
    }

    /// <summary>
    /// Estimates at many points, all at one moment. With a destination, no progress, and either one thread or at most
    /// 256 points, it takes no lock and allocates nothing. A fine grid is faster on a snapshot.
    /// </summary>
    /// <param name="points">A grid, a list, or a slice of either.</param>
    /// <param name="destination">The table to fill, from its first row; by default a new one.</param>
    /// <param name="progress">Takes the share done, from 0 to 1, on any of the threads but one call at a time.</param>
    /// <param name="cancellation">Stops the work after the current point.</param>
    /// <returns>
    /// The table, with a row for each point, in their order. Its findings are those that <see cref="Findings"/> gives
    /// when they are first read.
    /// </returns>
    /// <exception cref="ArgumentException">The points do not fit the sample or table.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public EstimateTable Estimate(
        Points points,
        EstimateTable? destination = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        _rule.CheckPoints(_sample.Space, points.Dimensions, points.Whole as PointList);
        EstimateTable table = destination ?? EstimateTable.For(Columns, points.Count);
        table.Prepare(Columns, points.Count);
        using PinnedRows pinned = _sample.Store.Pin();
        if (progress is null && (_rule.Threads == 1 || points.Count <= MostOnCallingThread))
            Fill(pinned.Rows, points, (0, (int)points.Count), table, WorkMonitor.None, cancellation);
        else Share(pinned.Rows, points, table, progress, cancellation);
        table.Count = (int)points.Count;
        table.DeferFindings(_findings, points);
        return table;
    }

    /// <summary>
    /// Reasons to doubt the estimates at some points, as a snapshot gives them; none if the sample is empty. It costs
    /// as much time and memory as that snapshot, so ask now and then, away from the calls that must be quick.
    /// </summary>
    /// <param name="points">Where; by default, at observations from all over the sample.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <exception cref="ArgumentException">The points do not fit the sample.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public IReadOnlyList<Finding> Findings(Points? points = null, CancellationToken cancellation = default)
    {
        if (points is not null) _rule.CheckPoints(_sample.Space, points.Dimensions, points.Whole as PointList);
        return _sample.Snapshot(cancellation) is Sample snapshot && snapshot.Count >= (_rule.Neighbors ?? 0)
            ? new TailEstimator(snapshot, _options).Findings(points, cancellation)
            : [];
    }

    private void Share(
        LiveRows rows,
        Points points,
        EstimateTable table,
        IProgress<double>? progress,
        CancellationToken cancellation) =>
        new BatchRunner(points.Count, null, _rule, progress).Run(
            (batches, monitor) =>
            {
                foreach ((long, int) batch in batches) Fill(rows, points, batch, table, monitor, cancellation);
            },
            cancellation);

    private void Fill(
        in LiveRows rows,
        Points points,
        (long First, int Count) batch,
        EstimateTable table,
        WorkMonitor monitor,
        CancellationToken cancellation)
    {
        LiveWindow worker = _workers.Take();
        try
        {
            for (int position = (int)batch.First; position < batch.First + batch.Count; position++)
            {
                cancellation.ThrowIfCancellationRequested();
                worker.Estimate(rows, points, position, table);
                monitor.Advance(_rule.Passes);
            }
        }
        finally
        {
            _workers.Return(worker);
        }
    }
}
