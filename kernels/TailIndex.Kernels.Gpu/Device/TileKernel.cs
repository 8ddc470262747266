using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>What comes before the rounds of a piece.</summary>
internal static class TileKernel
{
    /// <summary>
    /// One thread per tile: lays out a grid's points, measures the tile, and starts its walk at the root.
    /// </summary>
    public static void Prepare(Index1D tile, SampleViews sample, PieceViews piece)
    {
        int start, end;
        if (piece.IsGrid != 0)
        {
            LayOut(sample, piece, tile, out start, out end);
        }
        else
        {
            start = piece.TileStarts[tile];
            end = piece.TileStarts[tile + 1];
            for (int slot = start; slot < end; slot++) piece.Places[slot] = slot;
        }

        int largestK = 0;
        for (int slot = start; slot < end; slot++)
        {
            int place = piece.Places[slot];
            piece.TileOf[slot] = tile;
            piece.Found[place] = 0;
            largestK = Math.Max(largestK, piece.K[place * piece.KStep]);
        }
        for (int axis = 0; axis < sample.Axes; axis++) Measure(piece, tile, axis, start, end);

        // The root is node 0 and starts with rank 0.
        piece.Heaps[tile] = 0;
        piece.Tiles[tile] = new TileState { Wanted = largestK + 1, Pending = 1 };
        piece.Asked[tile] = largestK > 0 ? 0 : -1;
        if (tile == 0) piece.LastRound[0] = 0;
    }

    private static void LayOut(in SampleViews sample, in PieceViews piece, int tile, out int start, out int end)
    {
        // From the last axis to the first: the slabs of the earlier runs come before a tile, and within its own slab
        // each tile of the later axes is as many times larger as its run is long.
        int first = 0, count = 1;
        for (int axis = sample.Axes - 1, rest = tile, stride = 1; axis >= 0; axis--)
        {
            var run = new Run(piece, axis, rest);
            first = run.Offset * stride + run.Length * first;
            count *= run.Length;
            stride *= run.AxisLength;
            rest /= run.AxisRuns;
        }
        start = first;
        end = first + count;

        for (int i = 0; i < count; i++)
        {
            int place = 0;
            for (int axis = sample.Axes - 1, rest = tile, within = i, stride = 1; axis >= 0; axis--)
            {
                var run = new Run(piece, axis, rest);
                int index = run.Offset + within % run.Length;
                piece.Points[axis * piece.Count + first + i] = piece.GridAxes[run.AxisStart + index];
                place += index * stride;
                within /= run.Length;
                stride *= run.AxisLength;
                rest /= run.AxisRuns;
            }
            piece.Places[first + i] = place;
        }
    }

    private static void Measure(in PieceViews piece, int tile, int axis, int start, int end)
    {
        double low = piece.Points[axis * piece.Count + start], high = low;
        double least = piece.Scale(axis, start), greatest = least;
        for (int slot = start + 1; slot < end; slot++)
        {
            double t = piece.Points[axis * piece.Count + slot], scale = piece.Scale(axis, slot);
            low = Math.Min(low, t);
            high = Math.Max(high, t);
            least = Math.Min(least, scale);
            greatest = Math.Max(greatest, scale);
        }
        piece.Extents[4 * axis * piece.TileCount + tile] = low;
        piece.Extents[(4 * axis + 1) * piece.TileCount + tile] = high;
        piece.Extents[(4 * axis + 2) * piece.TileCount + tile] = least;
        piece.Extents[(4 * axis + 3) * piece.TileCount + tile] = greatest;
    }

    /// <summary>A tile's run of coordinates on one axis of a grid.</summary>
    private readonly struct Run
    {
        public readonly int AxisStart, AxisLength, AxisRuns, Offset, Length;

        public Run(in PieceViews piece, int axis, int tile)
        {
            ArrayView<int> runs = piece.GridRuns;
            int first = runs[axis];
            AxisRuns = runs[axis + 1] - first;
            AxisStart = runs[first];
            AxisLength = runs[first + AxisRuns] - AxisStart;
            int own = first + tile % AxisRuns;
            Offset = runs[own] - AxisStart;
            Length = runs[own + 1] - runs[own];
        }
    }
}
