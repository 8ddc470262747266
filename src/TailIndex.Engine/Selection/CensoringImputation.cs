namespace TailIndex;

/// <summary>
/// Gives censored responses plausible values, for tuning alone. As recorded they would look like a tail that stops
/// short, and steer k down to where every response is censored.
/// </summary>
internal static class CensoringImputation
{
    /// <summary>γ is read from this many exact responses, or from as many as are censored if that is more.</summary>
    private const int LeastExact = 200;

    /// <summary>The sample with each positive censored response drawn from a Pareto tail above its limit.</summary>
    public static Sample Apply(Sample sample, CancellationToken cancellation)
    {
        if (sample.Censoring is not { ByRank: bool[] isCensored }) return sample;
        double[] responses = [.. sample.Index.Ranking.Responses];
        int positive = sample.PositiveCount;
        double gamma = PooledGamma(sample.Index.Ranking.Logs.AsSpan(0, positive), isCensored);

        // A draw depends on the observation and not on its row. Identical observations share out a sequence.
        Dictionary<ulong, ulong> copies = [];
        for (int rank = 0; rank < positive; rank++)
        {
            if (!isCensored[rank]) continue;
            cancellation.ThrowIfCancellationRequested();
            ulong hash = sample.HashOfPlace(rank, BitConverter.DoubleToUInt64Bits(responses[rank]));
            ulong copy = copies[hash] = copies.GetValueOrDefault(hash) + 1;
            double chance = SeededRandom.ToUniform(SeededRandom.Mix(hash + SeededRandom.Mix(copy)));
            responses[rank] = Math.Min(responses[rank] * Math.Pow(chance, -gamma), double.MaxValue);
        }
        return sample.WithResponses(responses, cancellation);
    }

    /// <summary>Hill's estimate for censored data: the log-excesses' total over the number that are exact.</summary>
    private static double PooledGamma(ReadOnlySpan<double> logs, bool[] isCensored)
    {
        int k = 0, exact = 0;
        double total = 0;

        // Stopping between distinct values keeps the order of the rows out of it.
        while (k + 1 < logs.Length && (exact < Math.Max(LeastExact, k - exact) || logs[k] == logs[k - 1]))
            (total, exact, k) = (total + logs[k], exact + (isCensored[k] ? 0 : 1), k + 1);
        return exact > 0 ? (total - k * logs[k]) / exact : 0;
    }
}
