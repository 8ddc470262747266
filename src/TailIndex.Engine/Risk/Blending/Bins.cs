using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Risk;

/// <summary>
/// One replicate's values of z, grouped from the top down. A window is then a histogram, whose cost does not grow with
/// the sample. The largest values have a bin each, and equal values are never parted.
/// </summary>
internal sealed class Bins
{
    /// <summary>A bin spans so much of the log-odds of exceedance: about 16% more rows than lie above it.</summary>
    private const double Step = 0.15;

    /// <summary>The bottom of the sample needs no detail.</summary>
    private const double LastShare = 0.995;

    private readonly List<Bin> _bins = [];

    /// <param name="z">By row.</param>
    /// <param name="weights">By row.</param>
    /// <param name="order">The rows that are not left out, in descending order of z.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bins(double[] z, double[] weights, ReadOnlySpan<int> order)
    {
        double total = 0;
        foreach (int row in order) total += weights[row];
        (Top, Total, OfRow) = (z[order[0]], total, new short[z.Length]);
        OfRow.AsSpan().Fill(-1);
        double above = 0;
        for (int first = 0, next; first < order.Length; first = next)
        {
            double odds = Math.Exp(Step) * above / (Total - above);
            double room = (above < LastShare * Total ? odds / (1 + odds) * Total : 2 * Total) - above;
            (next, double count) = (first, 0);
            while (next < order.Length)
            {
                (int end, double value, double tied) = (next + 1, z[order[next]], weights[order[next]]);
                while (end < order.Length && z[order[end]] == value) tied += weights[order[end++]];
                if (next > first && count + tied > room) break;
                (next, count) = (end, count + tied);
            }
            Add(z, weights, order[first..next], count, below: z[order[Math.Min(next, order.Length - 1)]]);
            above += count;
        }
    }

    /// <summary>The largest z.</summary>
    public double Top { get; }

    public double Total { get; }

    /// <summary>−1 for a row that is left out. A million rows make about 120 bins.</summary>
    public short[] OfRow { get; }

    public ReadOnlySpan<Bin> All => CollectionsMarshal.AsSpan(_bins);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(double[] z, double[] weights, ReadOnlySpan<int> rows, double count, double below)
    {
        double sum = 0, sizes = 0, high = z[rows[0]], low = z[rows[^1]], edge = (low + below) / 2;
        (short[] ofRow, short bin, double top) = (OfRow, (short)_bins.Count, Top);
        foreach (int row in rows)
        {
            ofRow[row] = bin;
            (sum, sizes) = (sum + weights[row] * z[row], sizes + weights[row] * Math.Exp(z[row] - top));
        }
        bool isAtom = high == low && rows.Length > 1;
        if (!isAtom) (high, low) = (_bins.Count > 0 ? _bins[^1].Edge : high, edge);
        _bins.Add(new(count, sum / count, sizes / count, high, low, edge));
    }
}

/// <summary>Some neighbouring values of z.</summary>
/// <param name="Count">Their weight in the whole sample.</param>
/// <param name="Mean">Of z.</param>
/// <param name="MeanSize">Of exp(z − top), which is in proportion to the response.</param>
/// <param name="High">Where the bin's quantiles start. Tied values keep theirs, so that a zero stays a zero.</param>
/// <param name="Low">Where they end.</param>
/// <param name="Edge">Halfway to the next value below. As a threshold, it undoes the effect of rounding.</param>
internal readonly record struct Bin(double Count, double Mean, double MeanSize, double High, double Low, double Edge);
