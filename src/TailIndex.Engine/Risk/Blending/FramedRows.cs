using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>The rows in one <see cref="Risk.Frame"/>, binned for each replicate and ready for any window.</summary>
internal sealed class FramedRows
{
    /// <summary>A window with fewer rows is made up to so many with a share of the whole sample.</summary>
    private const double LeastRows = 40;

    private readonly Bins[] _bins;
    private readonly double _room;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FramedRows(Frame frame, WeightedRows rows, double room, CancellationToken cancellation)
    {
        (Frame, _room, int count, int replicates) = (frame, room, rows.Rows.Count, rows.Rows.Replicates);
        (double[] levels, double[] spreads) = frame.At(rows.Rows.Places, replicates);
        (_bins, HeldOut, HeldOutSpread) = (new Bins[replicates], new double[count], new double[count]);
        double[] z = new double[count];
        (ResponseSort.Buffers sorted, int[] order) = (new(count), new int[count]);
        bool zIsShared = frame == Frame.Plain && rows.Guessed.Length == 0;
        for (int replicate = 0; replicate < replicates; replicate++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] weights = [.. rows.Weights];
            for (int row = 0, i = replicate; row < count; row++, i += replicates)
            {
                z[row] = (rows.Height(row, replicate) - levels[i]) / spreads[i];
                if (rows.Rows.Folds[row] == replicate)
                    (weights[row], HeldOut[row], HeldOutSpread[row]) = (0, z[row], spreads[i]);
            }
            if (replicate == 0 || !zIsShared) ResponseSort.Descending(z, sign: 1, sorted, cancellation);
            sorted.Rows.CopyTo(order, 0);
            _bins[replicate] = new Bins(z, weights, order);
        }
    }

    public Frame Frame { get; }

    /// <summary>By row, its z in the replicate that leaves it out.</summary>
    public double[] HeldOut { get; }

    public double[] HeldOutSpread { get; }

    /// <summary>z by knot of the window, then candidate, then chance.</summary>
    /// <param name="window">The shape.</param>
    /// <param name="nearest">By row, its nearest knot of that window.</param>
    /// <param name="replicate">Which fold is left out.</param>
    /// <param name="chances">In descending order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Quantiles(WindowShape window, int[] nearest, int replicate, double[] chances)
    {
        Bins bins = _bins[replicate];
        int depth = bins.All.Length, knots = window.Lattice.Size, run = WindowTails.Candidates * chances.Length;
        (double[] counts, double[] weights, short[] binOf) = (new double[knots * depth], bins.Weights, bins.OfRow);
        for (int row = 0; row < weights.Length; row++) counts[nearest[row] * depth + binOf[row]] += weights[row];
        counts = window.Lattice.Smooth(counts, window.Widths);

        var tails = new WindowTails(chances, _room);
        double[] quantiles = new double[knots * run];
        double ownWeight = Math.Pow(0.5, window.Widths.Length / 2.0);
        for (int knot = 0; knot < knots; knot++)
        {
            Span<double> histogram = counts.AsSpan(knot * depth, depth);
            Pad(histogram, bins);
            tails.Fit(histogram, bins, ownWeight, quantiles.AsSpan(knot * run, run));
        }
        return quantiles;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pad(Span<double> histogram, Bins bins)
    {
        double missing = Math.Min(LeastRows / _room, bins.Total);
        foreach (double count in histogram) missing -= count;
        for (int bin = 0; missing > 0 && bin < histogram.Length; bin++)
            histogram[bin] += bins.All[bin].Count * (missing / bins.Total);
    }
}
