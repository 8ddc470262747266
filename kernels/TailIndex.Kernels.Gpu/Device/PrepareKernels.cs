using System.Diagnostics.CodeAnalysis;
using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>What comes before the rounds of a piece. It is the same for every shape.</summary>
internal static class PrepareKernels
{
    /// <summary>One thread per region: starts its walk at the root, which is node 0 and starts with rank 0.</summary>
    [SuppressMessage("Style", "IDE0060", Justification = "All kernels have one signature.")]
    public static void Start(Index1D region, SampleViews sample, PieceViews piece)
    {
        piece.Heaps[region] = 0;
        piece.Regions[region] = new RegionState { Pending = 1 };
        piece.Asked[region] = -1;
        if (region == 0) piece.LastRound[0] = 0;
    }

    /// <summary>One thread per tile: lays out a grid's points, and puts the points in their region's frame.</summary>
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
        for (int axis = 0; axis < sample.Axes; axis++) Measure(sample, piece, tile, axis, start, end);

        if (largestK == 0) return;
        int region = piece.RegionOf[tile];
        Atomic.Max(ref piece.Regions[region].Wanted, largestK + 1);
        piece.Asked[region] = 0;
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

    private static void Measure(in SampleViews sample, in PieceViews piece, int tile, int axis, int start, int end)
    {
        ref RegionAxis frame = ref piece.RegionAxes[piece.RegionOf[tile] * sample.Axes + axis];
        double centre = frame.Centre, scale = frame.Scale, inverse = frame.InverseScale;
        bool scalesDiffer = piece.ScaleStep != 0 && scale > 0;
        float low = float.MaxValue, high = float.MinValue, least = float.MaxValue, greatest = 0;
        for (int slot = start; slot < end; slot++)
        {
            int at = axis * piece.Count + slot;
            float offset = RegionAxis.Offset(piece.Points[at] - centre, scale);
            float ratio = scalesDiffer ? (float)(piece.Scales[at] * inverse) : 1;
            piece.PointOffsets[at] = offset;
            piece.PointRatios[at] = ratio;
            low = Math.Min(low, offset);
            high = Math.Max(high, offset);
            least = Math.Min(least, ratio);
            greatest = Math.Max(greatest, ratio);
        }
        piece.TileBoxes[axis * piece.TileCount + tile] = new BoxAxis
        {
            Middle = 0.5f * (low + high),
            HalfWidth = 0.5f * (high - low),
            LeastRatio = least,
            GreatestRatio = greatest,
        };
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
