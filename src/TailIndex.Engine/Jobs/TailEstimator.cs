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
public sealed class TailEstimator : IEstimator
{
    /// <summary>A batch that is cancelled drops its worker, so single points have their own.</summary>
    private readonly WorkerPool<Worker> _pointWorkers, _batchWorkers;

    /// <summary>Checks the options and prepares the weights.</summary>
    /// <exception cref="ArgumentException">An option is out of range, or does not fit the sample.</exception>
    public TailEstimator(Sample sample, EstimateOptions options)
    {
        ArgumentNullException.ThrowIfNull(sample);
        Sample = sample;
        Rule = new WindowRule(options, sample.Censoring);
        Rule.CheckSample(sample);
        Plan = new EstimatePlan(options, sample);
        (_pointWorkers, _batchWorkers) = (new(NewWorker), new(NewWorker));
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

    /// <summary>The position of a name among <see cref="Columns"/>, and so in the values of one point.</summary>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public int ColumnOf(string name) => ColumnSlots.PositionOf(name, Columns);

    /// <summary>The positions of a measure and its interval among <see cref="Columns"/>.</summary>
    /// <param name="measure">One of the options' measures.</param>
    /// <param name="estimator">One of their estimators; by default the first.</param>
    /// <exception cref="ArgumentException">The options do not ask for it.</exception>
    public MeasureColumns ColumnsOf(RiskMeasure measure, Estimator? estimator = null) =>
        Plan.ColumnsOf(measure, estimator);

    /// <summary>
    /// Compiles the code for these options and makes scratch memory, so that the first real calls are quick, and those
    /// for one point allocate nothing.
    /// </summary>
    /// <param name="threads">The most calls that will run at once; by default one per processor.</param>
    /// <exception cref="ArgumentException">The options lack h or k, or there is not even one thread.</exception>
    public void WarmUp(int? threads = null)
    {
        Rule.CheckComplete(Sample.Space);
        var trial = new TrialPoints(Sample, Rule, Plan.PrepareFor(Rule, Sample.Count));
        _pointWorkers.Prepare(threads, worker =>
        {
            foreach (double[] point in trial.Each) worker.Estimate(point);
            if (trial.Largest is null) return;
            worker.Windows.Load(trial.Largest, 0, 1, WorkMonitor.None);
            worker.Estimator.Estimate(worker.Windows, worker.OneRow, 0, WorkMonitor.None);
        });
        Estimate(trial.Each[0]);
        Estimate(PointDraw.List(trial.Each));
        Estimate(trial.Grid);
    }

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
        Plan.CheckRoom(values);
        Worker worker = _pointWorkers.Take();
        worker.Estimate(point);
        var estimate = new PointEstimate(worker.OneRow, Plan.Slots, values);
        _pointWorkers.Return(worker);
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
                Worker worker = _batchWorkers.Take();
                foreach ((long first, int count) in batches)
                {
                    worker.Windows.Load(points, first, count, monitor);
                    worker.Estimator.Estimate(worker.Windows, table, (int)first, monitor);
                }
                _batchWorkers.Return(worker);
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

    private Worker NewWorker() => new(new IndexedWindowBatch(Sample, Rule), new BatchEstimator(Plan), new(Columns, 1));

    private sealed record Worker(IndexedWindowBatch Windows, BatchEstimator Estimator, EstimateTable OneRow)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Estimate(ReadOnlySpan<double> point)
        {
            Windows.Load(point);
            Estimator.Estimate(Windows, OneRow, 0, WorkMonitor.None);
        }
    }
}
