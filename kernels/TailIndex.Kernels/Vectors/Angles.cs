using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Inverse trigonometry in vectors, which .NET lacks.</summary>
internal readonly unsafe struct Angles<TLanes, TVector>()
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    private readonly PinnedBuffer<double> _series = Angles.Series();

    /// <summary>asin √q, given q and its root, by so many terms of a series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TVector Half(TVector q, TVector root, nint terms)
    {
        double* series = _series.Start;
        TVector sum = TLanes.Broadcast(series[terms - 1]);
        for (; terms > Angles.FewestTerms; terms--)
            sum = TLanes.MultiplyAdd(sum, q, TLanes.Broadcast(series[terms - 2]));
        sum = TLanes.MultiplyAdd(TLanes.MultiplyAdd(sum, q, TLanes.Broadcast(series[1])), q, TLanes.Broadcast(1));
        return TLanes.Multiply(sum, root);
    }

    /// <summary>
    /// Half of atan2(y, x), given their hypotenuse. From the nearest multiple of 90°, q = sin²λ / (2 + 2·cos λ) is
    /// small.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TVector HalfOf(TVector x, TVector y, TVector r)
    {
        TVector a = TLanes.Abs(x), b = TLanes.Abs(y), least = TLanes.Min(a, b);
        TVector q = TLanes.Divide(
            TLanes.Multiply(least, least), TLanes.Multiply(TLanes.Add(r, r), TLanes.Add(r, TLanes.Max(a, b))));
        TVector half = Mirror(Half(q, TLanes.Sqrt(q), Angles.MostTerms), a, b, Math.PI / 4);
        return Mirror(Mirror(half, x, default, Math.PI / 2), y, default, 0);

        // Gives sum − angle where value ≤ limit.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TVector Mirror(TVector angle, TVector value, TVector limit, double sum) =>
            TLanes.AddWhereAtMost(
                value, limit, angle, TLanes.Subtract(TLanes.Broadcast(sum), TLanes.Add(angle, angle)));
    }
}

internal static class Angles
{
    /// <summary>These take no loop, and are enough for windows of up to some hundred kilometres.</summary>
    public const int FewestTerms = 3;

    /// <summary>So many terms give any longitude, whose q is below 0.15, to <see cref="Error"/>.</summary>
    public const int MostTerms = 15;

    public const double Error = 2e-14;

    /// <summary>asin(√q)/√q = Σ series[n]·qⁿ, and no term is above 1.</summary>
    public static PinnedBuffer<double> Series()
    {
        var buffer = new PinnedBuffer<double>(MostTerms);
        Span<double> series = buffer.Span;
        series[0] = 1;
        for (int n = 1; n < MostTerms; n++)
            series[n] = series[n - 1] * (2 * n - 1) * (2 * n - 1) / (2 * n * (2 * n + 1));
        return buffer;
    }
}
