using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>Sorts a region's list for each of its tiles: inside all its windows, on the rim, or outside.</summary>
internal static class TileKernel<TShape> where TShape : struct, IDeviceShape
{
    /// <summary>
    /// One thread per word and tile. Neighbours are tiles of one region, so they read the same entry at the same time.
    /// </summary>
    public static void Classify(Index1D thread, SampleViews sample, PieceViews piece)
    {
        int word = thread / piece.TileCount, tile = thread - word * piece.TileCount, region = piece.RegionOf[tile];
        int length = Math.Min(piece.Regions[region].Listed - word * Word.Length, Word.Length);
        if (length <= 0) return;

        int axes = ShapeMath<TShape>.Axes(sample), entry = region * piece.ListCapacity + word * Word.Length;
        var first = new Axis(piece, tile, region * axes, 0);
        Axis second = default(TShape).Axes > 1 ? new(piece, tile, region * axes, 1) : default;
        Axis third = default(TShape).Axes > 2 ? new(piece, tile, region * axes, 2) : default;
        float margin = piece.RegionAxes[region * axes].Margin;

        uint shared = 0, possible = 0;
        for (int i = 0; i < length; i++)
        {
            ArrayView<float> offsets = piece.ListOffsets.SubView((entry + i) * axes);
            var totals = new Totals<TShape>(offsets[0], first.Box, first.Period);
            if (default(TShape).Axes > 1) totals.Add(offsets[1], second.Box, second.Period);
            if (default(TShape).Axes > 2) totals.Add(offsets[2], third.Box, third.Period);
            for (int axis = 3; default(TShape).Axes > 3 && axis < axes; axis++)
            {
                var further = new Axis(piece, tile, region * axes, axis);
                totals.Add(offsets[axis], further.Box, further.Period);
            }
            uint bit = Word.Bit(i);
            shared |= totals.IsInEveryWindow(margin) ? bit : 0;
            possible |= totals.MayBeInAWindow(margin) ? bit : 0;
        }
        piece.Words[thread] = new Word { Shared = shared, Rim = possible & ~shared };
        if (piece.Folds != 0) piece.WordTotals[thread] = TotalOf(piece, entry, shared);
    }

    private static LogTotal TotalOf(in PieceViews piece, int first, uint entries)
    {
        LogTotal total = default;
        while (entries != 0)
        {
            int i = Word.First(entries);
            entries ^= Word.Bit(i);
            total.Add(piece.ListTerms[first + i]);
        }
        return total;
    }

    private readonly struct Axis(in PieceViews piece, int tile, int frame, int axis)
    {
        public readonly BoxAxis Box = piece.TileBoxes[axis * piece.TileCount + tile];
        public readonly float Period = piece.RegionAxes[frame + axis].Period;
    }
}
