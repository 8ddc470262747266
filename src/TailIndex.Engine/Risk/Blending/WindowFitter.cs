using System.Runtime.CompilerServices;

namespace TailIndex.Risk;

/// <summary>Fits one window at all its knots, a replicate at a time, in memory that it keeps between them.</summary>
internal sealed class WindowFitter
{
    /// <summary>A window with fewer rows is made up to so many with a share of the whole sample.</summary>
    private const double LeastRows = 40;

    private readonly FramedRows _rows;
    private readonly WindowShape _window;
    private readonly WindowTails _tails;
    private readonly int[] _nearest;
    private readonly double[] _counts, _spare, _quantiles;

    /// <param name="rows">In one frame.</param>
    /// <param name="window">The shape.</param>
    /// <param name="chances">In descending order.</param>
    /// <param name="candidates">Only the first so many are wanted. The others may be left at 0.</param>
    public WindowFitter(FramedRows rows, WindowShape window, double[] chances, int candidates)
    {
        (_rows, _window, _tails) = (rows, window, new(chances, rows.Room, candidates));
        _nearest = window.Lattice.Nearest(rows.Source.Rows.Places, rows.Source.Rows.Count);
        int knots = window.Lattice.Size, cells = knots * rows.Bins.Max(Cells);
        (_counts, _spare) = (new double[cells], new double[cells]);
        _quantiles = new double[knots * WindowTails.Candidates * chances.Length];
    }

    /// <summary>z by knot, then candidate, then chance. The next call overwrites them.</summary>
    /// <param name="replicate">Which fold is left out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Quantiles(int replicate)
    {
        Bins bins = _rows.Bins[replicate];
        int depth = Cells(bins), knots = _window.Lattice.Size, run = _quantiles.Length / knots;
        Span<double> counts = _counts.AsSpan(0, knots * depth);
        counts.Clear();
        (int[] nearest, double[] weights, short[] binOf) = (_nearest, _rows.Source.Weights, bins.OfRow);
        for (int row = 0; row < weights.Length; row++) counts[nearest[row] * depth + 1 + binOf[row]] += weights[row];
        counts = _window.Lattice.Smooth(counts, _spare.AsSpan(0, counts.Length), _window.Widths);

        double ownWeight = Math.Pow(0.5, _window.Widths.Length / 2.0);
        for (int knot = 0; knot < knots; knot++)
        {
            Span<double> histogram = counts.Slice(knot * depth + 1, depth - 1);
            Pad(histogram, bins);
            _tails.Fit(histogram, bins, ownWeight, _quantiles.AsSpan(knot * run, run));
        }
        return _quantiles;
    }

    /// <summary>A knot has a cell for each bin, after one that takes the rows that are left out.</summary>
    private static int Cells(Bins bins) => 1 + bins.All.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pad(Span<double> histogram, Bins bins)
    {
        double missing = Math.Min(LeastRows / _rows.Room, bins.Total);
        // Nearly every window has its rows within the first few bins.
        for (int bin = 0; missing > 0 && bin < histogram.Length; bin++) missing -= histogram[bin];
        for (int bin = 0; missing > 0 && bin < histogram.Length; bin++)
            histogram[bin] += bins.All[bin].Count * (missing / bins.Total);
    }
}
