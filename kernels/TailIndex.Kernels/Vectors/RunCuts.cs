using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>The engine's hottest loop with a time. With checked spans it runs out of registers.</summary>
internal static unsafe class RunCuts
{
    /// <summary>Notes running totals wherever a wide gap starts a run, and at the end, without a branch.</summary>
    /// <param name="gaps">Before each item.</param>
    /// <param name="positions">Of each item's score.</param>
    /// <param name="scores">As many.</param>
    /// <param name="widestGap">A wider gap starts a run.</param>
    /// <param name="totals">
    /// Three columns of equal length, which is 2 or more beyond the items'. From their second row on, they take the
    /// number of items so far, their scores' total, and their squares'.
    /// </param>
    /// <returns>The number of runs, which is the last row.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Note(
        ReadOnlySpan<int> gaps,
        ReadOnlySpan<int> positions,
        ReadOnlySpan<double> scores,
        int widestGap,
        double[] totals)
    {
        nint count = gaps.Length, stride = totals.Length / 3;
        fixed (int* gap = gaps, position = positions)
        fixed (double* scoreAt = scores, first = totals)
        {
            double* row = first + 1;
            double length = 0, total = 0, square = 0;
            for (nint i = 0; i < count; i++)
            {
                (row[0], row[stride], row[2 * stride]) = (length, total, square);
                row += (uint)(widestGap - gap[i]) >> 31;
                double score = scoreAt[position[i]];
                (length, total, square) = (length + 1, total + score, square + score * score);
            }
            (row[0], row[stride], row[2 * stride]) = (length, total, square);
            return (int)(row - first);
        }
    }
}
