using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The observations that can lie above a threshold: those with a positive response, the largest first. Ties come in an
/// order that looks random but depends on the values alone, so the order of the rows cannot sway a selection.
/// </summary>
internal sealed class Observations
{
    public Observations(Sample sample)
    {
        double[] responses = sample.Index.Ranking.Responses, logs = sample.Index.Ranking.Logs;
        int count = sample.PositiveCount;
        Ranks = [.. Enumerable.Range(0, count)];
        Logs = logs[..count];
        for (int start = 0, end; start < count; start = end)
        {
            for (end = start + 1; end < count && responses[end] == responses[start];) end++;
            if (end - start == 1) continue;
            Shuffle(Ranks.AsSpan(start..end), sample.Index, seed: (ulong)start);

            // Rounding would leave spacings of zero. Spread the ties evenly, half-way to the next value on each side.
            double above = start > 0 ? logs[start - 1] - logs[start] : 0;
            double below = end < count ? logs[start] - logs[end] : above;
            if (start == 0) above = below;
            for (int i = start; i < end; i++)
                Logs[i] += (above - (above + below) * (i - start + 0.5) / (end - start)) / 2;
        }
    }

    public int Count => Ranks.Length;

    /// <summary>The rank of each in the sample's index.</summary>
    public int[] Ranks { get; }

    /// <summary>The log responses, descending, with ties spread out.</summary>
    public double[] Logs { get; }

    private static void Shuffle(Span<int> ranks, SampleIndex index, ulong seed)
    {
        ulong[] hashes = new ulong[ranks.Length];
        foreach (double[] column in index.Covariates)
        {
            for (int i = 0; i < ranks.Length; i++)
                hashes[i] = SeededRandom.Mix(hashes[i] + BitConverter.DoubleToUInt64Bits(column[ranks[i]]));
        }
        // Sorting forgets the order of the rows, but leaves a station's rows side by side.
        hashes.AsSpan().Sort(ranks);
        var random = new SeededRandom(seed);
        for (int i = ranks.Length - 1; i > 0; i--)
        {
            int other = (int)(random.NextUniform() * (i + 1));
            (ranks[i], ranks[other]) = (ranks[other], ranks[i]);
        }
    }
}
