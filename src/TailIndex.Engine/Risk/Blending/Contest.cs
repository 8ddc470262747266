namespace TailIndex.Risk;

/// <summary>Every candidate of one window in one frame, with its held-out losses.</summary>
/// <param name="Rows">The frame.</param>
/// <param name="Window">The window.</param>
/// <param name="Losses">By candidate, then chance of <see cref="Contest.Chances"/>.</param>
internal sealed record Entry(FramedRows Rows, WindowShape Window, double[] Losses);

/// <summary>Tries windows on the rows that they have not seen.</summary>
internal sealed class Contest(RiskRows sample, WeightedRows rows, FramedRows[] frames, Workers workers)
{
    /// <summary>A window is tried if its largest k would be at least this.</summary>
    public const double LeastTypicalK = 30;

    /// <summary>The position in <see cref="Chances"/> of the first that is in the tail.</summary>
    public const int FirstInTail = 3;

    private static readonly double[] Widths = [1 / 4.0, 1 / 8.0, 1 / 16.0, 1 / 32.0, 1 / 64.0];

    private static readonly double[] BelowHalf = [0.25, 0.1, 0.02, 0.005, 0.001, 0.0002, 0.00004];

    /// <summary>Every axis is tried at this width, and only the two best at the others.</summary>
    private const double FirstWidth = 1 / 8.0;

    /// <summary>A frame with a spread has taken out the detail, so smaller windows would only cost time.</summary>
    private const double LeastShareWithSpread = 0.15;

    /// <summary>Windows along two axes use only the first so many widths, and along three fewer still.</summary>
    private const int PairWidths = 3, TripleWidths = 2;

    private readonly int[][] _rowsOfFold = rows.Rows.RowsByFold();

    /// <summary>Where candidates are judged: three chances in the body, and five in the tail.</summary>
    public double[] Chances { get; } = ChancesFor(sample.Room);

    /// <summary>First no window and one along each axis; then the two axes that did best, alone and together.</summary>
    public List<Entry> Run()
    {
        int[] axes = sample.Varying;
        List<Entry> entries = Try([Make([]), .. axes.Select(axis => Make([axis], FirstWidth))]);
        int[] best = [.. axes.OrderBy(axis => Promise(entries, axis)).Take(2)];
        entries.AddRange(Try([.. from axis in best from w in Widths where w != FirstWidth select Make([axis], w)]));
        IEnumerable<double> wide = Widths.Take(PairWidths);
        if (axes.Length >= 2) entries.AddRange(Try([.. from a in wide from b in wide select Make(best, a, b)]));
        if (axes.Length == 3) entries.AddRange(Try([.. Widths.Take(TripleWidths).Select(w => Make(axes, w, w, w))]));
        return entries;
    }

    private static double[] ChancesFor(double room) =>
        [0.5, .. BelowHalf.Select(p => p * room)];

    /// <summary>Adds up, over the frames, the least loss in the tail of any window along the axis.</summary>
    private double Promise(List<Entry> entries, int axis) => frames.Sum(frame => entries
        .Where(entry => entry.Rows == frame && entry.Window.Lattice.Axes.All(along => along == axis))
        .Min(entry => entry.Losses.Chunk(Chances.Length).Min(losses => losses[FirstInTail] + losses[FirstInTail + 1])));

    private WindowShape Make(int[] axes, params double[] widths) => new(sample.Axes, axes, widths);

    /// <summary>Leaves out windows that are too small, or finer than the values of a covariate.</summary>
    private List<Entry> Try(WindowShape[] windows)
    {
        (FramedRows Frame, WindowShape Window)[] pairs = [..
            from window in windows
            where window.Widths.Length == 0
                || window.Share * sample.Count * sample.Room * WindowTails.Shares[0] >= LeastTypicalK
            where window.Widths.Zip(window.Lattice.Knots).All(axis => axis.First * axis.Second >= 0.25)
            from frame in frames
            where frame.Frame.LogSpread is null || window.Share >= LeastShareWithSpread
            select (frame, window)];
        return [.. workers.Map(pairs, pair => new Entry(pair.Frame, pair.Window, Losses(pair.Frame, pair.Window)))];
    }

    private double[] Losses(FramedRows frame, WindowShape window)
    {
        var fitter = new WindowFitter(frame, window, Chances, WindowTails.Candidates);
        var losses = new HeldOutLosses(frame, window.Lattice, Chances);
        for (int fold = 0; fold < _rowsOfFold.Length; fold++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            losses.Add(_rowsOfFold[fold], fitter.Quantiles(fold));
        }
        return losses.Totals;
    }
}
