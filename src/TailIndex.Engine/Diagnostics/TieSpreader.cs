using System.Globalization;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>Undoes rounding: moves each response to a place drawn among those that round to it.</summary>
internal static class TieSpreader
{
    /// <summary>
    /// The new responses by old rank, and the rounding in words; null if no positive responses are tied by rounding.
    /// </summary>
    public static (double[] Responses, string Rounding)? Spread(SampleIndex index, CheckOptions options)
    {
        double[] recorded = index.Ranking.Responses;
        int positive = Array.FindLastIndex(recorded, response => response > 0) + 1;
        List<double> values = [];
        List<int> counts = [];
        for (int rank = positive - 1; rank >= 0; rank--)
        {
            // 0.1 + 0.2 and 0.3 were both recorded as 0.3.
            if (values.Count == 0 || recorded[rank] - values[^1] > 1e-15 * recorded[rank])
            {
                values.Add(recorded[rank]);
                counts.Add(0);
            }
            counts[^1]++;
        }
        if (values.Count == positive) return null;

        RoundingCells? cells = options.RoundingStep is null ? new([.. values], [.. counts]) : null;
        if (cells is { AreRounded: false }) return null;
        double half = options.RoundingStep.GetValueOrDefault() / 2;
        double[] spread = [.. recorded];
        for (int value = 0, end = positive; value < values.Count; end -= counts[value++])
        {
            (double below, double above) = cells?.Reach(value) ?? (Math.Min(half, values[value] / 2), half);
            if (above == 0) continue;
            double least = values[value] - below, ratio = values[value] / least + above / least;
            // Even on the logarithmic scale, which is nearer than the linear one to any Pareto law.
            foreach ((int rank, double uniform) in Draws(index, end - counts[value], counts[value], options.Seed))
                spread[rank] = Math.Min(least * Math.Pow(ratio, uniform), double.MaxValue);
        }
        return (spread, cells?.ToString() ?? string.Create(CultureInfo.InvariantCulture, $"steps of {2 * half}"));
    }

    /// <summary>
    /// A uniform number for each of a run of ranks. It is a hash of the observation, not of its row, so the order of
    /// the rows cannot matter. Identical observations, which are interchangeable, share out a sequence.
    /// </summary>
    private static IEnumerable<(int Rank, double Uniform)> Draws(SampleIndex index, int first, int count, ulong seed)
    {
        int[] ranks = [.. Enumerable.Range(first, count)];
        ulong[] hashes = Array.ConvertAll(ranks, rank =>
        {
            ulong hash = With(SeededRandom.Mix(seed), index.Ranking.Responses[rank]);
            foreach (double[] column in index.Covariates) hash = With(hash, column[rank]);
            return hash;
        });
        Array.Sort(hashes, ranks);
        for (int i = 0, copy = 0; i < count; i++)
        {
            copy = i > 0 && hashes[i] == hashes[i - 1] ? copy + 1 : 0;
            yield return (ranks[i], SeededRandom.ToUniform(With(hashes[i], copy)));
        }

        static ulong With(ulong hash, double value) =>
            SeededRandom.Mix(hash + BitConverter.DoubleToUInt64Bits(value + 0.0));
    }
}
