using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Risk;

/// <summary>Every candidate of one window in one frame, with its held-out losses.</summary>
/// <param name="Rows">The frame.</param>
/// <param name="Window">The window.</param>
/// <param name="Losses">By candidate, then chance of <see cref="Contest.Chances"/>.</param>
internal sealed record Entry(FramedRows Rows, WindowShape Window, double[] Losses);

/// <summary>Tries windows on the rows that they have not seen.</summary>
/// <remarks>
/// The loss of a quantile q at the chance p is Σ (h − q)₊ − p·(h − q) over held-out heights h. The true quantile has
/// the least, and on this scale no single extreme can decide the result.
/// </remarks>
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

    private readonly int[][] _rowsOfFold = [.. Enumerable.Range(0, rows.Rows.FoldCount)
        .Select(fold => Enumerable.Range(0, rows.Rows.Count).Where(row => rows.Rows.Folds[row] == fold).ToArray())];

    private readonly double[] _chanceOfLoss =
        [.. Enumerable.Repeat(ChancesFor(sample.Room), WindowTails.Candidates).SelectMany(chances => chances)];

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
        int[] nearest = window.Lattice.Nearest(rows.Rows.Places, rows.Rows.Count);
        double[] losses = new double[WindowTails.Candidates * Chances.Length];
        for (int fold = 0; fold < _rowsOfFold.Length; fold++)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            AddLosses(frame, window.Lattice, frame.Quantiles(window, nearest, fold, Chances), fold, losses);
        }
        return losses;
    }

    /// <summary>Most of the time of a large fit is spent here, so all candidates and chances go in vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLosses(FramedRows frame, Lattice lattice, double[] quantiles, int fold, double[] losses)
    {
        // There are eight chances, so a knot's values fill whole vectors of any width.
        ReadOnlySpan<Vector<double>> field = Vectors(quantiles), chances = Vectors(_chanceOfLoss);
        Span<Vector<double>> sums = Vectors(losses);
        Span<int> knots = stackalloc int[Math.Max(lattice.Corners, 2)];
        Span<double> shares = stackalloc double[knots.Length];
        Span<Vector<double>> rest = stackalloc Vector<double>[sums.Length];
        foreach (int row in _rowsOfFold[fold])
        {
            lattice.Surround(rows.Rows.Places, row, knots, shares);
            (double z, double weight) = (frame.HeldOut[row], rows.Weights[row] * frame.HeldOutSpread[row]);
            if (knots.Length == 2)
            {
                AddBetween(field, knots, shares, z, weight, chances, sums);
                continue;
            }
            for (int c = 0; c < knots.Length; c += 2)
            {
                ReadOnlySpan<Vector<double>> a = field.Slice(knots[c] * sums.Length, sums.Length);
                ReadOnlySpan<Vector<double>> b = field.Slice(knots[c + 1] * sums.Length, sums.Length);
                (Vector<double> ofA, Vector<double> ofB) = (new(shares[c]), new(shares[c + 1]));
                for (int i = 0; i < sums.Length; i++)
                {
                    Vector<double> error = (c == 0 ? new(z) : rest[i]) - ofA * a[i] - ofB * b[i];
                    if (c + 2 < knots.Length) rest[i] = error;
                    else sums[i] += weight * Loss(error, chances[i]);
                }
            }
        }
    }

    /// <summary>A row between two knots, which is the usual case. Apart, its loop fits in the registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddBetween(
        ReadOnlySpan<Vector<double>> field, Span<int> knots, Span<double> shares, double z, double weight,
        ReadOnlySpan<Vector<double>> chances, Span<Vector<double>> sums)
    {
        int run = sums.Length;
        ReadOnlySpan<Vector<double>> a = field.Slice(knots[0] * run, run), b = field.Slice(knots[1] * run, run);
        Vector<double> ofA = new(shares[0]), ofB = new(shares[1]), height = new(z), weights = new(weight);
        for (int i = 0; i < run; i++) sums[i] += weights * Loss(height - ofA * a[i] - ofB * b[i], chances[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Loss(Vector<double> error, Vector<double> chance) =>
        Vector.MaxNative(error, Vector<double>.Zero) - chance * error;

    private static Span<Vector<double>> Vectors(double[] values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());
}
