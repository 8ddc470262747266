using TailIndex.Risk;

namespace TailIndex;

/// <summary>
/// Conditional quantiles, return levels, shortfalls and probabilities, with intervals, from a blend of moving windows
/// that is weighed on held-out data. Fit it once; it is then immutable, and safe to call from many threads.
/// </summary>
/// <remarks>
/// Neither the order of the rows nor the number of threads changes a bit of the results. The model finds its own shape
/// of window, so of the sample's metrics only <see cref="Metric.Haversine"/> makes a difference.
/// </remarks>
/// <example>
/// <code>
/// var sample = new Sample([day], flow, new SampleOptions { Periods = [365] });
/// var options = new RiskOptions { Measures = [RiskMeasure.ReturnLevel(100, 365.25)], Time = date };
/// var model = RiskModel.Fit(sample, options);
/// EstimateTable byDay = model.Predict(new Grid(new GridAxis(1, 365, 365)));
/// </code>
/// </example>
public sealed class RiskModel
{
    /// <summary>A thread takes so many points at a time: about a millisecond's work.</summary>
    private const int BatchPoints = 4096;

    private readonly RiskFit _fit;
    private readonly Predictor _predictor;
    private readonly Lazy<Points> _defaultPoints;

    private RiskModel(RiskFit fit, RiskMeasure[] measures)
    {
        (_fit, _predictor, _defaultPoints) = (fit, new(fit, measures), new(FindDefaultPoints));
        Columns = Array.AsReadOnly([.. measures.SelectMany(m => new[] { $"{m}", $"{m}_lo", $"{m}_hi" })]);
        Record = Array.AsReadOnly(HeldOutCounter.Count(fit, measures));
        Findings = Array.AsReadOnly([.. RiskFindings.Of(fit, measures, Record)]);
    }

    /// <summary>
    /// For each measure, its value and interval, such as <c>q_0.001</c>, <c>q_0.001_lo</c>, <c>q_0.001_hi</c>.
    /// </summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>
    /// The coordinates of a point: the sample's covariates, less <see cref="RiskOptions.Over"/>. It may be 0.
    /// </summary>
    public int Dimensions => _fit.Sample.Dimensions - (_fit.Over is null ? 0 : 1);

    /// <summary>
    /// How the model did on rows that it had not seen, at p = 0.01 and at each p that the data can test.
    /// </summary>
    public IReadOnlyList<HeldOutCount> Record { get; }

    /// <summary>Reasons not to take the results at their word.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>A grid over the data; or one point without coordinates, if <see cref="Dimensions"/> is 0.</summary>
    /// <exception cref="ArgumentException">There are too many covariates for a grid.</exception>
    public Points DefaultPoints => _defaultPoints.Value;

    /// <summary>Fits the model, in time that grows linearly with the rows.</summary>
    /// <param name="sample">At least 30 rows.</param>
    /// <param name="options">The measures, and the time if the rows are a series.</param>
    /// <param name="progress">Takes the share done, from 0 to 1, on the calling thread.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <exception cref="ArgumentException">An option is out of range, or the sample has no tail to fit.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static RiskModel Fit(
        Sample sample,
        RiskOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(sample);
        ArgumentNullException.ThrowIfNull(options);
        RiskMeasure[] measures = CheckMeasures(options.Measures);
        cancellation.ThrowIfCancellationRequested();
        var model = new RiskModel(new RiskFit(sample, options, progress, cancellation), measures);
        progress?.Report(1);
        return model;
    }

    /// <summary>The same fit with other measures, and their record and findings. Nothing is fitted again.</summary>
    /// <exception cref="ArgumentException">There is no measure, two have one name, or a p is above 0.5.</exception>
    public RiskModel WithMeasures(params IReadOnlyList<RiskMeasure> measures) => new(_fit, CheckMeasures(measures));

    /// <summary>Predicts at one point, on the calling thread. It neither allocates nor locks.</summary>
    /// <param name="point">Has <see cref="Dimensions"/> coordinates.</param>
    /// <param name="values">Takes the value of each of <see cref="Columns"/>.</param>
    /// <returns>Ok, <see cref="PointStatus.FarFromData"/> or <see cref="PointStatus.InvalidPoint"/>.</returns>
    /// <exception cref="ArgumentException">A span has the wrong length.</exception>
    public PointStatus Predict(ReadOnlySpan<double> point, Span<double> values)
    {
        CheckDimensions(point.Length);
        if (values.Length != Columns.Count)
            throw Guard.Invalid($"There is room for {values.Length} values, but there are {Columns.Count} columns.");
        return _predictor.Predict(point, values);
    }

    /// <summary>Predicts at many points. There is no one window, so the table's m and k are −1.</summary>
    /// <param name="points">A grid, a list, or a slice of either; by default <see cref="DefaultPoints"/>.</param>
    /// <param name="destination">The table to fill, from its first row; by default a new one.</param>
    /// <param name="progress">Takes the share done, from 0 to 1, on the calling thread.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <returns>The table, with a row for each point, in their order.</returns>
    /// <exception cref="ArgumentException">The points do not fit the model or the table.</exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public EstimateTable Predict(
        Points? points = null,
        EstimateTable? destination = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        points ??= DefaultPoints;
        CheckDimensions(points.Dimensions);
        EstimateTable table = destination ?? EstimateTable.For(Columns, points.Count);
        table.Prepare(Columns, points.Count);

        var workers = new Workers(_fit.Threads, cancellation);
        int batches = (int)((points.Count + BatchPoints - 1) / BatchPoints);
        // Progress is reported between rounds, which are long enough to keep all threads busy.
        int roundLength = Math.Max(batches / 100, 8 * Math.Min(_fit.Threads, Environment.ProcessorCount));
        foreach (int[] round in Enumerable.Range(0, batches).Chunk(roundLength))
        {
            progress?.Report((double)round[0] / batches);
            workers.Each(round, batch => Fill(table, points, batch * BatchPoints));
        }
        progress?.Report(1);
        table.Count = (int)points.Count;
        return table;
    }

    /// <summary>A copy of the measures, if a model can give them all.</summary>
    internal static RiskMeasure[] CheckMeasures(IReadOnlyList<RiskMeasure> measures)
    {
        ArgumentNullException.ThrowIfNull(measures);
        if (measures.Count == 0) throw Guard.Invalid($"A risk model needs at least one measure, such as a quantile.");
        HashSet<string> names = [];
        foreach (RiskMeasure measure in measures)
        {
            ArgumentNullException.ThrowIfNull(measure, nameof(measures));
            if (!names.Add($"{measure}")) throw Guard.Invalid($"The measure {measure} is asked for twice.");
            if (measure is { IsOfLevel: false, Argument: > 0.5 and double p })
            {
                const string Rule = "p is the chance of exceedance, at most 0.5: the 99th percentile has p = 0.01";
                throw Guard.Invalid($"{measure} has p = {p:G6}, but {Rule}. For small values, use the lower tail.");
            }
        }
        return [.. measures];
    }

    private void CheckDimensions(int count)
    {
        if (count == Dimensions) return;
        string note = _fit.Over is int over ? $", as {_fit.Sample.NameOf(over)} is averaged over" : "";
        throw Guard.Invalid($"A point has {count} coordinates, but needs {Dimensions}{note}.");
    }

    private void Fill(EstimateTable table, Points points, int first)
    {
        int count = (int)Math.Min(BatchPoints, points.Count - first);
        double[] coordinates = new double[Dimensions * count], point = new double[Dimensions];
        double[] values = new double[Columns.Count];
        for (int axis = 0; axis < point.Length; axis++)
            points.Copy(axis, first, coordinates.AsSpan(axis * count, count));
        table.MBuffer.Span.Slice(first, count).Fill(-1);
        table.KBuffer.Span.Slice(first, count).Fill(-1);
        Span<PointStatus> statuses = table.StatusBuffer.Span.Slice(first, count);
        for (int i = 0; i < count; i++)
        {
            for (int axis = 0; axis < point.Length; axis++) point[axis] = coordinates[axis * count + i];
            statuses[i] = _predictor.Predict(point, values);
            for (int column = 0; column < values.Length; column++)
                table.ValueBuffers[column].Span[first + i] = values[column];
        }
    }

    private Points FindDefaultPoints()
    {
        if (Dimensions == 0) return new BarePoint();
        return new Grid([.. Selection.GridFor(_fit.Sample).Axes.Where((_, axis) => axis != _fit.Over)]);
    }

    private sealed class BarePoint() : Points(count: 1, dimensions: 0)
    {
        internal override void Copy(int axis, long first, Span<double> destination) =>
            throw new InvalidOperationException("The point has no coordinates.");
    }
}
