using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>Lists, for each region, the observations that may be in its windows, the largest response first.</summary>
/// <remarks>
/// A node's block is in ascending rank and outranks its whole subtree, so merging blocks through a heap yields ranks
/// in order with no sort, and opens a node only when its turn comes. The merge stops once k+1 observations are inside
/// every window of the region: its cost follows k, whatever m and the trend in Y. With many axes the tree prunes little
/// and the heap overflows; the region then goes on by a plain scan of the ranks, the better method there.
/// </remarks>
internal static class CandidateKernels<TShape> where TShape : struct, IDeviceShape
{
    /// <summary>One thread per region: replaces its list by the next candidates, if any were asked for.</summary>
    public static void List(Index1D region, SampleViews sample, PieceViews piece)
    {
        RegionState state = piece.Regions[region];
        var ball = new RegionBall<TShape>(sample, piece, region);
        state.Listed = 0;

        int steps = piece.Asked[region] == piece.Round ? piece.Steps : 0;
        while (steps > 0 && state.Next >= 0 && state.Listed < piece.ListCapacity)
        {
            bool merging = state.Next == 0;
            long top = piece.Heaps[region];
            int rank = merging ? (int)(top >> 32) : state.Next, seat = sample.Seats[rank];
            if (ball.Holds(sample, piece, seat, every: false))
            {
                piece.Lists[region * piece.ListCapacity + state.Listed] = seat;
                state.Listed++;
                if (ball.Holds(sample, piece, seat, every: true)) state.Shared++;
            }

            steps--;
            if (merging) steps -= Advance(sample, piece, ball, region, top, seat, ref state);
            else state.Next++;
            if (state.Next == sample.Count || state.Pending == 0 || state.Shared >= state.Wanted) state.Next = -1;
        }
        piece.Regions[region] = state;
    }

    /// <summary>A warp per region: gives each entry of its list its offsets and its logarithm.</summary>
    public static void Describe(Index1D thread, SampleViews sample, PieceViews piece)
    {
        int region = thread / Word.Length, axes = ShapeMath<TShape>.Axes(sample);
        int first = region * piece.ListCapacity, end = first + piece.Regions[region].Listed;
        for (int entry = first + thread % Word.Length; entry < end; entry += Word.Length)
        {
            int seat = piece.Lists[entry];
            piece.ListTerms[entry] = sample.Terms[seat];
            for (int axis = 0; axis < axes; axis++)
            {
                piece.ListOffsets[entry * axes + axis] =
                    new FrameAxis<TShape>(sample, piece, region, axis).Offset(sample.Coordinates[seat * axes + axis]);
            }
        }
    }

    /// <summary>
    /// Moves the heap's top on to its node's next candidate, or to its children. Returns the tests made.
    /// </summary>
    private static int Advance(
        in SampleViews sample,
        in PieceViews piece,
        in RegionBall<TShape> ball,
        int region,
        long top,
        int seat,
        ref RegionState state)
    {
        Node node = sample.Nodes[(int)top];
        // A window that holds one observation of a stack holds them all, and needs no more than k+1.
        int length = node.End - node.Start, next = seat + 1;
        int end = length > sample.LeafSize ? node.Start + Math.Min(length, state.Wanted) : node.End;
        while (next < end && !ball.Holds(sample, piece, next, every: false)) next++;

        if (next < end)
        {
            ReplaceTop(piece, region, state.Pending, Entry(sample.Ranks[next], (int)top));
        }
        else if (node.Children != 0 && state.Pending == piece.HeapCapacity)
        {
            state.Next = (int)(top >> 32) + 1;
        }
        else
        {
            state.Pending--;
            ReplaceTop(piece, region, state.Pending, piece.Heaps[state.Pending * piece.RegionCount + region]);
            for (int child = node.Children; child != 0 && child < node.Children + 2; child++)
            {
                if (!ball.HoldsNode(sample, piece, child, every: false)) continue;
                Append(piece, region, state.Pending, Entry(sample.Ranks[sample.Nodes[child].Start], child));
                state.Pending++;
            }
        }
        return next - seat;
    }

    /// <summary>A node, ordered by the next of its ranks to be looked at.</summary>
    private static long Entry(int rank, int node) => ((long)rank << 32) + node;

    private static void ReplaceTop(in PieceViews piece, int region, int size, long entry)
    {
        int hole = 0;
        for (int child = 1; child < size; child = 2 * hole + 1)
        {
            long least = piece.Heaps[child * piece.RegionCount + region];
            long other = piece.Heaps[Math.Min(child + 1, size - 1) * piece.RegionCount + region];
            if (other < least) child++;
            least = Math.Min(least, other);
            if (entry < least) break;
            piece.Heaps[hole * piece.RegionCount + region] = least;
            hole = child;
        }
        piece.Heaps[hole * piece.RegionCount + region] = entry;
    }

    private static void Append(in PieceViews piece, int region, int size, long entry)
    {
        int hole = size;
        while (hole > 0)
        {
            int parent = (hole - 1) >> 1;
            long above = piece.Heaps[parent * piece.RegionCount + region];
            if (above < entry) break;
            piece.Heaps[hole * piece.RegionCount + region] = above;
            hole = parent;
        }
        piece.Heaps[hole * piece.RegionCount + region] = entry;
    }
}
