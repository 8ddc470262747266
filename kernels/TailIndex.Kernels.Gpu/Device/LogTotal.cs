namespace TailIndex.Kernels.Gpu;

/// <summary>
/// <see cref="LogSums{TLanes, TVector}"/> in integers, which a card adds much faster than doubles. The terms are the
/// same and the sum is exact, so Hill's estimator has the processor's bits.
/// </summary>
internal struct LogTotal
{
    private const double Unit = 1.0 / (1L << 53);

    /// <summary>The sum of the terms, which overflows and wraps round.</summary>
    public long Wrapped;

    /// <summary>The sum of their upper 32 bits, which tells how often.</summary>
    public long Upper;

    /// <summary>A logarithm, rounded as the processor rounds it, in units of 2^−53. It runs on the host.</summary>
    public static long TermOf(double log)
    {
        var parts = LogSums<Lanes1, double>.Of(double.IsNaN(log) ? 0 : log, withSquares: false);
        return (long)(parts.High / Unit) + (long)(parts.Low / Unit);
    }

    public void Add(long term)
    {
        Wrapped += term;
        Upper += term >> 32;
    }

    public void Add(LogTotal other)
    {
        Wrapped += other.Wrapped;
        Upper += other.Upper;
    }

    /// <summary>
    /// Σ (term − threshold). Below <see cref="LogSums.MostTerms"/> both parts convert exactly, so it rounds once.
    /// </summary>
    public readonly double ExcessOver(long threshold, long terms)
    {
        long upper = Upper - terms * (threshold >> 32), lower = Wrapped - terms * threshold - (upper << 32);
        return (upper * 4294967296.0 + lower) * Unit;
    }
}
