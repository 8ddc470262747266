using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The observations that can lie above a threshold: those with a positive response, the largest first. Ties come in an
/// order that looks random but depends on the values alone, so the order of the rows cannot sway a selection.
/// </summary>
internal sealed class Observations
{
    public Observations(Sample sample, CancellationToken cancellation)
    {
        double[] responses = sample.Index.Ranking.Responses;
        int count = sample.PositiveCount;
        Ranks = [.. Enumerable.Range(0, count)];
        for (int start = 0, end; start < count; start = end)
        {
            cancellation.CheckAt(start);
            for (end = start + 1; end < count && responses[end] == responses[start];) end++;
            if (end - start > 1) Shuffle(Ranks.AsSpan(start..end), sample, seed: (ulong)start, cancellation);
        }

        // Rounding would leave spacings of zero.
        Logs = sample.Index.Ranking.Logs[..count];
        cancellation.ThrowIfCancellationRequested();
        Descending.SpreadTies(Logs);
    }

    public int Count => Ranks.Length;

    /// <summary>The rank of each in the sample's index.</summary>
    public int[] Ranks { get; }

    /// <summary>The log responses, descending, with ties spread out.</summary>
    public double[] Logs { get; }

    private static void Shuffle(Span<int> ranks, Sample sample, ulong seed, CancellationToken cancellation)
    {
        // Sorting by hash forgets the order of the rows, but leaves a station's rows side by side.
        SortByPlace(ranks, sample, cancellation);
        var random = new SeededRandom(seed);
        for (int i = ranks.Length - 1; i > 0; i--)
        {
            cancellation.CheckAt(i);
            int other = (int)(random.NextUniform() * (i + 1));
            (ranks[i], ranks[other]) = (ranks[other], ranks[i]);
        }
    }

    private static void SortByPlace(Span<int> ranks, Sample sample, CancellationToken cancellation)
    {
        // The top 53 bits of a hash fit a double, which the kernels can sort.
        double[] hashes = new double[ranks.Length];
        for (int i = 0; i < ranks.Length; i++)
        {
            cancellation.CheckAt(i);
            hashes[i] = sample.HashOfPlace(ranks[i], seed: 0) >> 11;
        }
        int first = ranks[0];
        int[] order = ResponseSort.Descending(hashes, sign: -1, cancellation);
        for (int i = 0; i < ranks.Length; i++) ranks[i] = first + order[i];
    }
}
