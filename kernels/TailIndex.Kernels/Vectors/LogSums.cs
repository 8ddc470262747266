using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// In each lane, sums of logarithms and of their squares that have the same bits in any order of the terms.
/// </summary>
/// <remarks>
/// A logarithm is less than 2^10 in size. It is cut into a multiple of 2^−21 and a remainder that is rounded to a
/// multiple of 2^−53. That changes none beyond ±0.5, and the others by less than the rounding of their responses did.
/// Its square is cut at 2^−12, 2^−38 and 2^−70. No part has more than 32 bits, so doubles add
/// <see cref="LogSums.MostTerms"/> of them without error.
/// </remarks>
internal unsafe struct LogSums<TLanes, TVector> where TLanes : struct, ILanes<TVector> where TVector : unmanaged
{
    public TVector High, Low;

    /// <summary>Kept only where variances are wanted.</summary>
    public TVector SquareHigh, SquareMiddle, SquareLow;

    /// <summary>The parts of a vector of logarithms.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LogSums<TLanes, TVector> Of(TVector logs, bool withSquares)
    {
        LogSums<TLanes, TVector> parts = default;
        parts.High = Round(logs, 1.0 / (1L << 21));
        parts.Low = Round(TLanes.Subtract(logs, parts.High), 1.0 / (1L << 53));
        if (!withSquares) return parts;

        // log² = head² + (log − head)·(log + head). The head has 26 bits, so its square is exact; the rest is small.
        TVector log = TLanes.Add(parts.High, parts.Low), head = Round(log, 1.0 / (1L << 16));
        TVector square = TLanes.Multiply(head, head);
        parts.SquareHigh = Round(square, 1.0 / (1L << 12));
        TVector rest = TLanes.Add(
            TLanes.Subtract(square, parts.SquareHigh),
            TLanes.Multiply(TLanes.Subtract(log, head), TLanes.Add(log, head)));
        parts.SquareMiddle = Round(rest, 1.0 / (1L << 38));
        parts.SquareLow = Round(TLanes.Subtract(rest, parts.SquareMiddle), 1.0 / (1L << 35) / (1L << 35));
        return parts;
    }

    /// <summary>Adds some logarithms to a total. It may read a vector past their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(ref LogSums<Lanes1, double> total, double* logs, int count, bool withSquares)
    {
        if (count == 0) return;
        int whole = (count - 1) & -TLanes.Count;
        LogSums<TLanes, TVector> sums = Of(TLanes.KeepFirst(*(TVector*)(logs + whole), count - whole), withSquares);
        for (double* end = logs + whole; logs < end; logs += TLanes.Count)
            sums = sums.Plus(Of(*(TVector*)logs, withSquares), withSquares);
        total.High += TLanes.Sum(sums.High);
        total.Low += TLanes.Sum(sums.Low);
        if (!withSquares) return;
        total.SquareHigh += TLanes.Sum(sums.SquareHigh);
        total.SquareMiddle += TLanes.Sum(sums.SquareMiddle);
        total.SquareLow += TLanes.Sum(sums.SquareLow);
    }

    /// <summary>Adds a term in the lanes where value ≤ limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddWhereAtMost(TVector value, TVector limit, in LogSums<TLanes, TVector> term, bool withSquares)
    {
        High = TLanes.AddWhereAtMost(value, limit, High, term.High);
        Low = TLanes.AddWhereAtMost(value, limit, Low, term.Low);
        if (!withSquares) return;
        SquareHigh = TLanes.AddWhereAtMost(value, limit, SquareHigh, term.SquareHigh);
        SquareMiddle = TLanes.AddWhereAtMost(value, limit, SquareMiddle, term.SquareMiddle);
        SquareLow = TLanes.AddWhereAtMost(value, limit, SquareLow, term.SquareLow);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly LogSums<TLanes, TVector> Plus(in LogSums<TLanes, TVector> other, bool withSquares) => new()
    {
        High = TLanes.Add(High, other.High),
        Low = TLanes.Add(Low, other.Low),
        SquareHigh = withSquares ? TLanes.Add(SquareHigh, other.SquareHigh) : default,
        SquareMiddle = withSquares ? TLanes.Add(SquareMiddle, other.SquareMiddle) : default,
        SquareLow = withSquares ? TLanes.Add(SquareLow, other.SquareLow) : default,
    };

    /// <summary>In each lane, its sum with the lanes before it and a total, which then takes in all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly LogSums<TLanes, TVector> RunningTotals(ref LogSums<TLanes, TVector> total, bool withSquares) =>
        new()
        {
            High = RunningTotals(High, ref total.High),
            Low = RunningTotals(Low, ref total.Low),
            SquareHigh = withSquares ? RunningTotals(SquareHigh, ref total.SquareHigh) : default,
            SquareMiddle = withSquares ? RunningTotals(SquareMiddle, ref total.SquareMiddle) : default,
            SquareLow = withSquares ? RunningTotals(SquareLow, ref total.SquareLow) : default,
        };

    /// <summary>One term, whose parts lie a stride apart, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LogSums<TLanes, TVector> Broadcast(double* parts, nint stride, bool withSquares) => new()
    {
        High = TLanes.Broadcast(*parts),
        Low = TLanes.Broadcast(parts[stride]),
        SquareHigh = withSquares ? TLanes.Broadcast(parts[2 * stride]) : default,
        SquareMiddle = withSquares ? TLanes.Broadcast(parts[3 * stride]) : default,
        SquareLow = withSquares ? TLanes.Broadcast(parts[4 * stride]) : default,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LogSums<TLanes, TVector> Broadcast(in LogSums<Lanes1, double> sums) => new()
    {
        High = TLanes.Broadcast(sums.High),
        Low = TLanes.Broadcast(sums.Low),
        SquareHigh = TLanes.Broadcast(sums.SquareHigh),
        SquareMiddle = TLanes.Broadcast(sums.SquareMiddle),
        SquareLow = TLanes.Broadcast(sums.SquareLow),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LogSums<TLanes, TVector> Load(double* parts, nint stride, bool withSquares) => new()
    {
        High = *(TVector*)parts,
        Low = *(TVector*)(parts + stride),
        SquareHigh = withSquares ? *(TVector*)(parts + 2 * stride) : default,
        SquareMiddle = withSquares ? *(TVector*)(parts + 3 * stride) : default,
        SquareLow = withSquares ? *(TVector*)(parts + 4 * stride) : default,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(double* parts, nint stride, bool withSquares)
    {
        *(TVector*)parts = High;
        *(TVector*)(parts + stride) = Low;
        if (!withSquares) return;
        *(TVector*)(parts + 2 * stride) = SquareHigh;
        *(TVector*)(parts + 3 * stride) = SquareMiddle;
        *(TVector*)(parts + 4 * stride) = SquareLow;
    }

    /// <summary>Σ (term − threshold), rounded once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly TVector ExcessOver(in LogSums<TLanes, TVector> threshold, TVector terms) =>
        TLanes.Add(Beyond(High, threshold.High, terms), Beyond(Low, threshold.Low, terms));

    /// <summary>Σ (term² − threshold²).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly TVector SquaresOver(in LogSums<TLanes, TVector> threshold, TVector terms) => TLanes.Add(
        TLanes.Add(
            Beyond(SquareHigh, threshold.SquareHigh, terms), Beyond(SquareMiddle, threshold.SquareMiddle, terms)),
        Beyond(SquareLow, threshold.SquareLow, terms));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector RunningTotals(TVector part, ref TVector total)
    {
        TVector totals = TLanes.Add(TLanes.RunningSums(part), total);
        total = TLanes.BroadcastLast(totals);
        return totals;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Beyond(TVector sum, TVector part, TVector terms) =>
        TLanes.Subtract(sum, TLanes.Multiply(terms, part));

    /// <summary>To a multiple of the unit: adding a number whose last digit is worth that much does it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Round(TVector value, double unit)
    {
        TVector rounder = TLanes.Broadcast(1.5 * (1L << 52) * unit);
        return TLanes.Subtract(TLanes.Add(value, rounder), rounder);
    }
}

internal static class LogSums
{
    /// <summary>A difference of two sums of 32-bit parts must fit in the 53 bits of a double.</summary>
    public const int MostTerms = 1 << 20;

    public const int Parts = 5;

    /// <summary>
    /// The variance of k logarithms; NaN where rounding could move the moment estimator by 2e-12, as it can if they are
    /// nearly equal.
    /// </summary>
    /// <param name="sums">Of the logarithms, and perhaps of the threshold's too.</param>
    /// <param name="least">The parts of the threshold's.</param>
    /// <param name="terms">How many the sums hold: k or k+1.</param>
    /// <param name="k">k.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Variance(
        in LogSums<Lanes1, double> sums, in LogSums<Lanes1, double> least, double terms, double k)
    {
        double excess = sums.ExcessOver(least, terms), squares = sums.SquaresOver(least, terms);
        double threshold = least.High + least.Low, share = 1 / k, mean = excess * share, size = Math.Abs(threshold) + 1;
        double meanSquare = (squares - 2 * threshold * excess) * share, variance = meanSquare - mean * mean;

        // A few roundings of each term above, and one of each square. The estimator holds mean²/(2·variance).
        double error = 1e-15 * (size * mean + meanSquare) + 1e-20 * size;
        return variance > 0 && meanSquare * error < 4e-12 * variance * variance ? variance : double.NaN;
    }
}
