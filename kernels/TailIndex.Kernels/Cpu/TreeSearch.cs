using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Finds the best-ranked observations near a region, without looking at the many that rank lower.</summary>
/// <remarks>
/// The walk goes in rounds, each taking the nodes that start below a rank twice that of the round before. That is
/// nearly best first, and needs no heap. Once it holds enough ranks it selects among them, and from then on skips every
/// node that starts at or beyond their cut.
/// </remarks>
internal sealed unsafe class TreeSearch<TLanes, TVector, TShape>(PriorityTree tree)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly PinnedBuffer<int> _ready = new(tree.Nodes.Length + 1), _deferred = new(tree.Nodes.Length + 1);
    private PinnedBuffer<int> _ranks;
    private PinnedBuffer<int> _spare;

    /// <summary>The result of the last search.</summary>
    public int* Ranks => _ranks.Start;

    /// <summary>Finds the <paramref name="wanted"/> best ranks within the radius, or all, in order.</summary>
    /// <returns>How many were found.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Best<TGap>(in Region region, int wanted) where TGap : struct, IGap
    {
        // A sort takes a few more in its stride, which spares the selection its last steps.
        int found = Gather<TGap>(region, wanted, 16 + wanted / 16);
        RankOrder<TLanes, TVector>.Sort(Ranks, found, _spare.Start);
        return Math.Min(found, wanted);
    }

    /// <summary>
    /// The same for one window, in any order. It gives the first and the last of them, if there is one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int BestInAnyOrder(in Region point, int wanted, out int first, out int last)
    {
        int found = Gather<Exact>(point, wanted, 0);
        RankOrder<TLanes, TVector>.Bounds(Ranks, found, out first, out last);
        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Gather<TGap>(in Region region, int wanted, int slack) where TGap : struct, IGap
    {
        int size = tree.Nodes.Start->Size;
        wanted = Math.Min(wanted, size);
        // Selection runs again at one and a half times `wanted`, and one node can add `wanted` or a whole leaf.
        long room = Math.Min(5L * wanted / 2, size) + 2 * PriorityTree.LeafSize;
        if (room > _ranks.Length) (_ranks, _spare) = (_ranks.AtLeast(room), _spare.AtLeast(room));

        int cut = int.MaxValue, found = Collect<TGap>(region, wanted, ref cut);
        return found > wanted + slack
            ? RankOrder<TLanes, TVector>.KeepBest(Ranks, found, wanted, slack, ref cut)
            : found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Collect<TGap>(in Region region, int wanted, ref int finalCut) where TGap : struct, IGap
    {
        nint axes = TShape.Axes < 4 ? TShape.Axes : region.Axes;
        TreeNode* nodes = tree.Nodes.Start;
        double* boxes = tree.Boxes.Start;
        var test = new BoxTest<TShape>(region, region.Scale);
        int* deferred = _deferred.Start;
        *deferred++ = 0;
        int found = 0, cut = int.MaxValue, selectAt = wanted;
        for (long round = 16L * wanted; deferred > _deferred.Start; round *= 2)
        {
            int bound = (int)Math.Min(round, cut);
            int* next = _ready.Start, last = next, end = deferred;
            for (int* id = deferred = _deferred.Start; id < end; id++)
                Enqueue(*id, nodes[*id].BestRank, bound, cut, ref last, ref deferred);

            while (next < last)
            {
                TreeNode* node = nodes + *next++;
                if (node->BestRank >= cut) continue;
                if (next < last)
                {
                    int start = nodes[*next].Start;
                    Prefetch.Range(tree.Coordinates.Start + start * axes, PriorityTree.NodeSize * axes);
                    Prefetch.Range(tree.Ranks.Start + start, PriorityTree.NodeSize);
                }

                for (int child = node->Children, after = child + 2; child != 0 && child < after; child++)
                {
                    // A node that the region misses gets a rank beyond every cut.
                    int misses = test.Misses(boxes + 2 * axes * child);
                    Enqueue(
                        child, nodes[child].BestRank | (-misses & int.MaxValue), bound, cut, ref last, ref deferred);
                }

                int count = node->IsStack ? Math.Min(node->Length, wanted) : node->Length;
                found = Scan<TGap>(region, node, count, cut, found);
                if (found >= selectAt || (next == last && found > wanted + wanted / 8 && deferred > _deferred.Start))
                {
                    found = RankOrder<TLanes, TVector>.KeepBest(Ranks, found, wanted, wanted / 8, ref finalCut);
                    cut = finalCut;
                    selectAt = wanted + wanted / 2 + 1;
                }
            }
        }
        return found;
    }

    /// <summary>Puts a node in this round, in a later one or in none, without a branch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Enqueue(int node, int bestRank, int bound, int cut, ref int* ready, ref int* deferred)
    {
        int now = (bestRank - bound) >>> 31, ever = (bestRank - cut) >>> 31;
        *ready = *deferred = node;
        ready += now;
        deferred += ever & ~now;
    }

    /// <summary>Appends the hits among a node's first observations. A few beyond the cut may come too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Scan<TGap>(in Region region, TreeNode* node, int count, int cut, int found)
        where TGap : struct, IGap
    {
        var ball = new Ball<TLanes, TVector, TShape>(region);
        nint axes = TShape.Axes < 4 ? TShape.Axes : region.Axes, stride = node->Length;
        double* columns = tree.Coordinates.Start + node->Start * axes;
        int* ranks = tree.Ranks.Start + node->Start, end = ranks + count, hits = Ranks + found;
        do
        {
            uint inside = ball.Test<TGap>(columns, stride);
            TLanes.Compress(ranks, inside, hits);
            hits += (uint)BitOperations.PopCount(inside);
            columns += TLanes.Count;
            ranks += TLanes.Count;
        }
        while (ranks < end && *ranks < cut);
        return (int)(hits - Ranks);
    }
}
