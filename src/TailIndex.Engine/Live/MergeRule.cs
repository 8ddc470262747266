using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Decides what to index next. A query pays for each segment, and an append for each time that its row is indexed, so
/// segments come in a few sizes: a window of 200,000 rows has 1, 8 and 48 pages.
/// </summary>
internal static class MergeRule
{
    /// <summary>A segment is freed only when all its rows have expired, so none may be a large share of all.</summary>
    private const int LargestInWindow = 4;

    /// <summary>A million rows, which bounds the time that one build keeps others waiting.</summary>
    private const int MostPages = 1024;

    private const int SizeRatio = 6, FewestToMerge = 4;

    /// <summary>A query reads so many plain pages in a few microseconds.</summary>
    private const int HarmlessBacklog = 16;

    /// <summary>The size that the largest segments aim at, in pages.</summary>
    public static int Largest(int windowPages) => Math.Min(windowPages / LargestInWindow, MostPages);

    /// <summary>The most plain pages that writers may leave before they wait.</summary>
    public static int LongestBacklog(int windowPages) => Math.Max(Largest(windowPages), HarmlessBacklog);

    /// <summary>
    /// A run of full segments to make into one; empty if there is no work. The largest merge comes first, since it
    /// saves the smaller ones when there is a backlog.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ReadOnlySpan<Segment> Next(ReadOnlySpan<Segment> full, int windowPages)
    {
        for (int size = Largest(windowPages); size >= FewestToMerge; size /= SizeRatio)
        {
            for (int first = 0, last = 0, pages = 0; last < full.Length; last++)
            {
                int length = full[last].Pages.Count;
                if (2 * length > size) (first, pages) = (last + 1, 0);
                else if ((pages += length) >= size) return full[first..(last + 1)];
            }
        }
        for (int i = 0; i < full.Length; i++)
        {
            if (!full[i].IsIndexed) return full.Slice(i, 1);
        }
        return [];
    }
}
