using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>
/// Cuts the rows into blocks, which are taken to be independent, and deals the blocks to folds. Each fold is left out
/// in turn, both to judge the fits and to measure their errors.
/// </summary>
internal sealed class Folds
{
    /// <summary>A jackknife needs about so many for a steady variance, and the cost grows with them.</summary>
    public const int Most = 8;

    /// <summary>With fewer distinct times, too much of the sample would be left out at once.</summary>
    public const int FewestTimes = 4;

    /// <summary>So it would with a larger share of the rows at one time.</summary>
    private const double LargestShare = 0.6;

    /// <summary>Blocks must be much longer than a run, and yet every fold should see the whole record.</summary>
    public const int MostBlocks = 4 * Most;

    /// <param name="n">The number of rows, whose order must not depend on the user's.</param>
    /// <param name="time">By row; or empty, for random blocks.</param>
    /// <param name="seed">Of the dealing.</param>
    public Folds(int n, double[] time, int seed)
    {
        var random = new SeededRandom((ulong)seed);
        Blocks = new byte[n];
        int blocks = time.Length > 0 ? CutTime(time, Blocks) : 0;
        FollowTime = blocks >= FewestTimes
            && Blocks.CountBy(block => block).Max(size => size.Value) <= LargestShare * n;
        if (!FollowTime)
        {
            blocks = MostBlocks;
            foreach (ref byte block in Blocks.AsSpan()) block = (byte)(random.NextUniform() * blocks);
        }
        Count = Math.Min(blocks, Most);

        // Each round of the deal is shuffled. In a fixed order, a fold could be the same season of every year.
        byte[] deal = [.. Enumerable.Range(0, MostBlocks).SelectMany(_ =>
            Enumerable.Range(0, Count).OrderBy(_ => random.NextUniform()).Select(fold => (byte)fold))];
        OfRow = Array.ConvertAll(Blocks, block => deal[block]);
    }

    public int Count { get; }

    public bool FollowTime { get; }

    /// <summary>By row.</summary>
    public byte[] Blocks { get; }

    public byte[] OfRow { get; }

    /// <summary>Blocks of about equal size that never part rows of one time. Returns their number.</summary>
    private static int CutTime(double[] time, byte[] blocks)
    {
        int[] order = ResponseSort.Descending(time, sign: -1);
        int block = 0, share = 0;
        for (int i = 1; i < order.Length; i++)
        {
            int reached = (int)((long)i * MostBlocks / order.Length);
            if (reached > share && time[order[i]] != time[order[i - 1]]) (block, share) = (block + 1, reached);
            blocks[order[i]] = (byte)block;
        }
        return block + 1;
    }
}
