using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Estimates the conditional tail index of a sample: at one point, a list of points or a grid. Make one and keep it;
/// it is safe to call from many threads at once. A point without an estimate gets a status, never an exception.
/// </summary>
/// <example>
/// <code>
/// var sample = new Sample([x1, x2], y);
/// var estimator = new TailEstimator(sample, new EstimateOptions { Bandwidth = [0.05], K = 200 });
/// double gamma = estimator.Estimate([0.5, 0.5]).Gamma;
/// EstimateTable map = estimator.Estimate(new Grid(new GridAxis(0, 1, 500), new GridAxis(0, 1, 500)));
/// </code>
/// </example>
public sealed class TailEstimator
{
    private readonly WorkerPool<Worker> _workers = new();

    /// <summary>Checks the options and prepares the weights.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or does not fit the sample.</exception>
    public TailEstimator(Sample sample, EstimateOptions options)
    {
        ArgumentNullException.ThrowIfNull(sample);
        Sample = sample;
        Rule = new WindowRule(options, sample.Censoring);
        Rule.CheckSample(sample);
        Plan = new EstimatePlan(options, sample);
    }

    /// <summary>
    /// The names of the results' columns of numbers: <c>threshold</c>, then <c>NAME</c>, <c>NAME_se</c>,
    /// <c>NAME_lo</c> and <c>NAME_hi</c> for each estimator. Then come those of each estimator's
    /// <see cref="RiskMeasure"/>s, <c>runs</c> if there is a time, and <c>radius</c> for nearest neighbours.
    /// </summary>
    public IReadOnlyList<string> Columns => Plan.Columns;

    internal Sample Sample { get; }

    internal WindowRule Rule { get; }

    internal EstimatePlan Plan { get; }

    /// <summary>Estimates at one point, on the calling thread. Once warm it neither allocates nor locks.</summary>
    /// <param name="point">One coordinate per covariate.</param>
    /// <exception cref="ArgumentException">A span has the wrong length, or the options lack h or k.</exception>
    public PointEstimate Estimate(ReadOnlySpan<double> point) => Estimate(point, values: default);

    /// <inheritdoc cref="Estimate(ReadOnlySpan{double})"/>
    /// <param name="point">One coordinate per covariate.</param>
    /// <param name="values">If not empty, takes the value of each of <see cref="Columns"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PointEstimate Estimate(ReadOnlySpan<double> point, Span<double> values)
    {
        Rule.CheckPoints(Sample.Space, point.Length, null);
        if (!values.IsEmpty && values.Length != Columns.Count)
            throw Guard.Invalid($"There is room for {values.Length} values, but there are {Columns.Count} columns.");

        Worker worker = TakeWorker();
        worker.Windows.Load(point);
        worker.Estimator.Estimate(worker.Windows, worker.OneRow, 0, WorkMonitor.None);
        Memory<double>[] row = worker.OneRow.ValueBuffers;
        for (int column = 0; column < values.Length; column++) values[column] = row[column].Span[0];
        var estimate = new PointEstimate(worker.OneRow, Plan.Slots);
        _workers.Return(worker);
        return estimate;
    }

    /// <summary>Estimates at many points, sharing the work between neighbours.</summary>
    /// <param name="points">A grid, a list, or a slice of either.</param>
    /// <param name="destination">The table to fill, from its first row; by default a new one.</param>
    /// <param name="progress">Takes the share done, from 0 to 1, on any of the threads but one call at a time.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <returns>The table, with a row for each point, in their order, and with its findings.</returns>
    /// <exception cref="ArgumentException">The points do not fit the sample or table, or lack h or k.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public EstimateTable Estimate(
        Points points,
        EstimateTable? destination = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        Rule.CheckPoints(Sample.Space, points.Dimensions, points.Whole as PointList);
        EstimateTable table = destination ?? EstimateTable.For(Columns, points.Count);
        table.Prepare(Columns, points.Count);

        new BatchRunner(points.Count, points, Rule, progress).Run(
            (batches, monitor) =>
            {
                // A worker that an exception interrupts is dropped, not reused.
                Worker worker = TakeWorker();
                foreach ((long first, int count) in batches)
                {
                    worker.Windows.Load(points, first, count, monitor);
                    worker.Estimator.Estimate(worker.Windows, table, (int)first, monitor);
                }
                _workers.Return(worker);
            },
            cancellation);
        table.Count = (int)points.Count;

        // A list is read in place, and may have changed by the time that the findings are read.
        Points kept = points.Whole is Grid ? points : PointDraw.From(points, WindowsToSearch);
        table.PendingFindings = new(() => Findings(kept, CancellationToken.None));
        return table;
    }

    /// <summary>
    /// Reasons to doubt the estimates at some points, from at most 128 of their windows. A table brings its own;
    /// whoever estimates one point at a time can ask here, once.
    /// </summary>
    /// <param name="points">Where; by default, at observations from all over the sample.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <exception cref="ArgumentException">The points do not fit the sample, or nothing gives h or k.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public IReadOnlyList<Finding> Findings(Points? points = null, CancellationToken cancellation = default)
    {
        if (points?.Count == 0) return [];
        PointList drawn = points is null
            ? PointDraw.From(Sample, WindowsToSearch, cancellation)
            : PointDraw.From(points, WindowsToSearch);
        return new SampleFindingSearch(this, drawn, cancellation).Run();
    }

    private int WindowsToSearch => FindingSearch.WindowsFor(Rule, Sample.Count);

    private Worker TakeWorker() =>
        _workers.TryTake() ?? new(new IndexedWindowBatch(Sample, Rule), new BatchEstimator(Plan), new(Columns, 1));

    private sealed record Worker(IndexedWindowBatch Windows, BatchEstimator Estimator, EstimateTable OneRow);
}
