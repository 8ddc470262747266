using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Counts windows. One walk of the tree serves a tile: what lies inside all its windows is counted once, a subtree at
/// a time where possible, and only the rim, which is inside some of them, is tested by each point.
/// </summary>
internal static class CountKernels
{
    /// <summary>
    /// One thread per tile: walks on, and lists the rim. A stack is listed once, as its node's complement.
    /// </summary>
    public static void ListRim(Index1D tile, SampleViews sample, PieceViews piece)
    {
        var ball = new TileBall(sample, piece, tile);
        int next = piece.Tiles[tile].Next, listed = 0, shared = 0, list = tile * piece.ListCapacity;
        for (int steps = piece.Steps; steps > 0 && next >= 0 && listed + sample.LeafSize <= piece.ListCapacity; steps--)
        {
            int id = next;
            Node node = sample.Nodes[id];
            next = node.After;
            if (!ball.HoldsNode(sample, piece, id, every: false)) continue;
            if (ball.HoldsNode(sample, piece, id, every: true))
            {
                shared += node.Size;
            }
            else if (node.End - node.Start > sample.LeafSize)
            {
                piece.Lists[list + listed++] = -1 - id;
            }
            else
            {
                for (int seat = node.Start; seat < node.End; seat++)
                {
                    if (ball.Holds(sample, piece, seat, every: true)) shared++;
                    else if (ball.Holds(sample, piece, seat, every: false)) piece.Lists[list + listed++] = seat;
                }
                steps -= node.End - node.Start;
                if (node.Children != 0) next = node.Children;
            }
        }
        piece.Tiles[tile] = new TileState { Listed = listed, Shared = shared, Next = next };
        if (next >= 0) piece.LastRound[0] = piece.Round + 1;
    }

    /// <summary>One thread per point: adds what its tile shares, and its own part of the rim.</summary>
    public static void Count(Index1D slot, SampleViews sample, PieceViews piece)
    {
        var ball = new PointBall(sample, piece, slot);
        int tile = piece.TileOf[slot], count = piece.Tiles[tile].Shared;
        int start = tile * piece.ListCapacity, end = start + piece.Tiles[tile].Listed;
        for (int i = start; i < end; i++)
        {
            int seat = piece.Lists[i], weight = 1;
            if (seat < 0)
            {
                weight = sample.Nodes[-1 - seat].Size;
                seat = sample.Nodes[-1 - seat].Start;
            }
            if (ball.Holds(sample, piece, seat)) count += weight;
        }
        piece.Found[piece.Places[slot]] += count;
    }
}
