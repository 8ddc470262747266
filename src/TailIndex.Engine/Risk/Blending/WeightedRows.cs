using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex.Risk;

/// <summary>
/// The rows that windows see: all the extreme ones, and ever fewer of the others, each standing for more.
/// </summary>
/// <param name="Rows">The rows that are kept.</param>
/// <param name="Weights">How many rows of the sample each stands for.</param>
/// <param name="Guessed">The part of each height that <see cref="Completion"/> made up; or empty.</param>
/// <param name="GuessFactors">By replicate, what that part is multiplied by.</param>
internal sealed record WeightedRows(RowSet Rows, double[] Weights, double[] Guessed, double[] GuessFactors)
{
    /// <summary>So many of the top rows are always kept, or this share of a larger sample.</summary>
    private const int KeptRows = 1 << 14, KeptShare = 64;

    /// <summary>A row of rank r is kept with chance min(1, kept/r), by the better of its ranks in y and in z.</summary>
    public static WeightedRows Of(Completion sample, Frame frame)
    {
        RowSet all = sample.Rows;
        double kept = Math.Max(KeptRows, all.Count / KeptShare);
        if (all.Count <= 3 * kept) return new(all, [.. all.Heights.Select(_ => 1.0)], sample.Guessed, sample.Factors);

        int[] order = ResponseSort.Descending(frame.Standardise(all), sign: 1);
        List<int> rows = [];
        List<double> weights = [];
        // Stepping evenly through each fold, from the top down, keeps the count above any z exact.
        double[] due = [.. Enumerable.Repeat(0.5, all.FoldCount)];
        for (int rank = 0; rank < order.Length; rank++)
        {
            int row = order[rank], fold = all.Folds[row];
            double chance = Math.Min(1, kept / (Math.Min(rank, row) + 1));
            if ((due[fold] += chance) < 1) continue;
            due[fold]--;
            rows.Add(row);
            weights.Add(1 / chance);
        }
        double[] guessed = sample.Guessed.Length > 0 ? sample.Guessed.Pick([.. rows]) : [];
        return new(all.Pick([.. rows]), [.. weights], guessed, sample.Factors);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Height(int row, int replicate) =>
        Rows.Heights[row] + (Guessed.Length > 0 ? Guessed[row] * (GuessFactors[replicate] - 1) : 0);
}
