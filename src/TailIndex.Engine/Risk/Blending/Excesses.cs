using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>Two facts about the top of the sample that say how much a difference in loss means.</summary>
internal static class Excesses
{
    private const double GammaShare = 0.05, RunShare = 0.02;

    /// <summary>Small samples count so many exceedances anyway, or a quarter of their rows.</summary>
    private const int LeastCount = 30;

    /// <param name="z">By row, the height above the level.</param>
    /// <param name="blocks">By row.</param>
    /// <param name="room">See <see cref="RiskRows.Room"/>.</param>
    /// <returns>Hill's estimate from the top 5%, and the <see cref="RunEffect"/> of the top 2%.</returns>
    public static (double Gamma, double RunEffect) Measure(double[] z, byte[] blocks, double room)
    {
        int[] order = ResponseSort.Descending(z, sign: 1);
        int Count(double share) => (int)Math.Max(share * room * z.Length, Math.Min(LeastCount, z.Length / 4));

        int k = Count(GammaShare);
        while (k < z.Length - 1 && z[order[k]] == z[order[0]]) k++;
        double gamma = order.Take(k).Average(row => z[row] - z[order[k]]);

        double[] hits = new double[Folds.MostBlocks], sizes = new double[Folds.MostBlocks];
        foreach (int row in order.AsSpan(0, Count(RunShare))) hits[blocks[row]]++;
        foreach (byte block in blocks) sizes[block]++;
        return (Math.Max(gamma, 1e-12), RunEffect(hits, sizes));
    }

    /// <summary>The variance of a count over that for independent rows, from its parts by block; at least 1.</summary>
    public static double RunEffect(double[] hits, double[] sizes)
    {
        double total = hits.Sum(), rate = total / sizes.Sum();
        double variance = hits.Zip(sizes, (count, size) => Math.Pow(count - rate * size, 2)).Sum();
        return rate is > 0 and < 1 ? Math.Max(1, variance / (total * (1 - rate))) : 1;
    }
}
