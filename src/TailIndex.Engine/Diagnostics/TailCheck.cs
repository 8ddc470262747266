using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Tests, window by window, whether the k largest responses look like a Pareto tail, whose rescaled log-spacings are
/// exponential. Many small p-values mean that k or h is too large, or that the tail is not heavy. It is safe to call
/// from many threads at once.
/// </summary>
public sealed class TailCheck
{
    private const int Threshold = 0, ChiSquare = 1, Freedom = 2, PValue = 3, Trend = 4, TrendPValue = 5;

    private readonly Sample _sample;
    private readonly Sample? _spread;
    private readonly EstimateOptions _options;

    /// <summary>Checks the options and, if responses are tied, indexes them again with the ties spread.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="options">The windows, k, the backend and the threads. The rest plays no part.</param>
    /// <param name="ties">What to do about rounding; by default, detect it and undo it.</param>
    /// <exception cref="ArgumentException">An option is out of range, or does not fit the sample.</exception>
    public TailCheck(Sample sample, EstimateOptions options, CheckOptions? ties = null)
    {
        ArgumentNullException.ThrowIfNull(sample);
        var rule = new WindowRule(options);
        rule.CheckSample(sample);
        if (sample.Censoring is not null)
            throw Guard.Invalid($"The check cannot allow for censored responses: their spacings are not known.");
        _sample = sample;
        _options = options with { Bandwidth = rule.Bandwidth, Estimators = [], Measures = [], Time = default };

        ties ??= new CheckOptions();
        if (ties.RoundingStep is double step && !(step > 0 && double.IsFinite(step)))
            throw Guard.Invalid($"The rounding step must be a positive number, but is {step}.");
        if (ties is { SpreadTies: false, RoundingStep: not null })
            throw Guard.Invalid($"A rounding step serves to spread ties, so it cannot go with keeping them.");
        if (ties.SpreadTies && TieSpreader.Spread(sample.Index, ties) is var (responses, rounding))
            (_spread, Rounding) = (sample.WithResponses(responses), rounding);
    }

    /// <summary>
    /// <c>threshold</c>; <c>chi2</c>, <c>df</c> and <c>p_value</c> of the paper's test against the exponential law;
    /// and <c>trend</c> and <c>trend_p_value</c>, a normal score for spacings that grow or shrink along the tail.
    /// </summary>
    public IReadOnlyList<string> Columns { get; } = ["threshold", "chi2", "df", "p_value", "trend", "trend_p_value"];

    /// <summary>The rounding that was undone, in words such as "3 significant digits"; null if none was.</summary>
    public string? Rounding { get; }

    /// <summary>Checks the window of each point.</summary>
    /// <param name="points">A grid, a list, or a slice of either.</param>
    /// <param name="destination">The table to fill, from its first row; by default a new one.</param>
    /// <param name="progress">Takes the share done, from 0 to 1, on any of the threads but one call at a time.</param>
    /// <param name="cancellation">Stops the work within a moment.</param>
    /// <returns>
    /// A row for each point. m, k, threshold and status are those of the data as recorded, and a window with k below 15
    /// is <see cref="PointStatus.KTooSmall"/>.
    /// </returns>
    /// <exception cref="ArgumentException">
    /// The points do not fit the sample or the table, or nothing gives h or k.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public EstimateTable Run(
        Points points,
        EstimateTable? destination = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        EstimateTable table = destination ?? EstimateTable.For(Columns, points.Count);
        table.Prepare(Columns, points.Count);

        if (_spread is null)
        {
            WindowScan.Run(_sample, _options, points, () => Describer(table) + Tester(table), progress, cancellation);
        }
        else
        {
            WindowScan.Run(_sample, _options, points, () => Describer(table), progress.Part(0, 0.5), cancellation);
            EstimateOptions uncounted = _options with { CountWindow = false };
            WindowScan.Run(_spread, uncounted, points, () => Tester(table), progress.Part(0.5, 0.5), cancellation);
            progress?.Report(1);
        }
        table.Count = (int)points.Count;
        return table;
    }

    private static WindowVisitor Describer(EstimateTable table) => window =>
    {
        int row = (int)window.Point;
        PointStatus status = window.Status;
        (table.MBuffer.Span[row], table.KBuffer.Span[row]) = (window.M, window.K);
        table.StatusBuffer.Span[row] =
            status == PointStatus.Ok && window.K < SpacingTest.LeastK ? PointStatus.KTooSmall : status;
        foreach (Memory<double> column in table.ValueBuffers) column.Span[row] = double.NaN;
        if (status is not (PointStatus.InvalidPoint or PointStatus.TooFewPoints))
            table.ValueBuffers[Threshold].Span[row] = window.Ranking.Responses[window.Ranks[window.K]];
    };

    private static WindowVisitor Tester(EstimateTable table)
    {
        double[] scratch = [];
        return window =>
        {
            int row = (int)window.Point;
            if (table.StatusBuffer.Span[row] != PointStatus.Ok) return;
            // Only responses at the very limits of a double can spoil a window by being spread.
            if ((table.StatusBuffer.Span[row] = window.Status) != PointStatus.Ok) return;
            Span<double> spacings = Scratch.Take(ref scratch, window.K);
            SpacingTest.Spacings(window, spacings);
            double chiSquare = SpacingTest.ChiSquare(spacings), trend = SpacingTest.Trend(spacings);
            int freedom = SpacingTest.DegreesOfFreedom(window.K);

            Memory<double>[] columns = table.ValueBuffers;
            (columns[ChiSquare].Span[row], columns[Freedom].Span[row]) = (chiSquare, freedom);
            columns[PValue].Span[row] = SpecialFunctions.GammaProbability(freedom / 2.0, chiSquare / 2, upper: true);
            columns[Trend].Span[row] = trend;
            columns[TrendPValue].Span[row] = 2 * SpecialFunctions.NormalProbability(-Math.Abs(trend));
        };
    }
}
