using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Counts windows. What lies inside all the windows of a region is counted once, a subtree at a time where possible;
/// what lies inside all those of a tile, a word at a time. A point tests only its tile's rim.
/// </summary>
internal static class CountKernels<TShape> where TShape : struct, IDeviceShape
{
    /// <summary>
    /// One thread per region: walks on, and notes the seats of the nodes that its edge crosses. It tests no
    /// observation, for that is work that many threads can share.
    /// </summary>
    public static void Walk(Index1D region, SampleViews sample, PieceViews piece)
    {
        var ball = new RegionBall<TShape>(sample, piece, region);
        int capacity = Word.For(piece.ListCapacity), first = region * capacity;
        int room = capacity - Word.For(sample.LeafSize);
        int next = piece.Regions[region].Next, shared = 0, stretches = 0, stacks = 0;
        for (int steps = piece.Steps; steps > 0 && next >= 0 && stretches + stacks <= room; steps--)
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
                piece.Stretches[first + capacity - ++stacks] = new Stretch { Start = node.Start, Length = node.Size };
            }
            else
            {
                for (int seat = node.Start; seat < node.End; seat += Word.Length)
                {
                    piece.Stretches[first + stretches++] =
                        new Stretch { Start = seat, Length = Math.Min(node.End - seat, Word.Length) };
                }
                if (node.Children != 0) next = node.Children;
            }
        }
        piece.Regions[region] =
            new RegionState { Shared = shared, Next = next, Stretches = stretches, Stacks = stacks };
        if (next >= 0) piece.LastRound[0] = piece.Round + 1;
    }

    /// <summary>
    /// One thread for each word that a region's list can have: counts what the region's windows share, and lists its
    /// rim, in any order. A warp takes one stretch at a time, and so reads consecutive memory.
    /// </summary>
    public static void Sift(Index1D thread, SampleViews sample, PieceViews piece)
    {
        int capacity = Word.For(piece.ListCapacity), region = thread / capacity, own = thread - region * capacity;
        int stretches = piece.Regions[region].Stretches, lane = own & (Word.Length - 1), warps = Word.For(capacity);
        if (own >> 5 >= stretches) return;

        int axes = ShapeMath<TShape>.Axes(sample), shared = 0;
        var first = new Axis(sample, piece, region, 0);
        Axis second = default(TShape).Axes > 1 ? new(sample, piece, region, 1) : default;
        Axis third = default(TShape).Axes > 2 ? new(sample, piece, region, 2) : default;
        float margin = piece.RegionAxes[region * axes].Margin;
        for (int i = own >> 5; i < stretches; i += warps)
        {
            Stretch stretch = piece.Stretches[region * capacity + i];
            if (lane >= stretch.Length) continue;
            int seat = stretch.Start + lane;
            ArrayView<double> at = sample.Coordinates.SubView(seat * axes);
            float x = first.Frame.Offset(at[0]);
            float y = default(TShape).Axes > 1 ? second.Frame.Offset(at[1]) : 0;
            float z = default(TShape).Axes > 2 ? third.Frame.Offset(at[2]) : 0;
            var totals = new Totals<TShape>(x, first.Box, first.Period);
            if (default(TShape).Axes > 1) totals.Add(y, second.Box, second.Period);
            if (default(TShape).Axes > 2) totals.Add(z, third.Box, third.Period);
            for (int axis = 3; default(TShape).Axes > 3 && axis < axes; axis++)
            {
                var further = new Axis(sample, piece, region, axis);
                totals.Add(further.Frame.Offset(at[axis]), further.Box, further.Period);
            }
            if (totals.IsInEveryWindow(margin)) shared++;
            else if (totals.MayBeInAWindow(margin)) Append(sample, piece, region, seat, x, y, z);
        }
        if (shared > 0) Atomic.Add(ref piece.Regions[region].Shared, shared);
    }

    /// <summary>One thread per point: adds what its region and its tile share, and its own part of the rim.</summary>
    public static void Count(Index1D slot, SampleViews sample, PieceViews piece)
    {
        var ball = new PointBall<TShape>(sample, piece, slot);
        RegionState state = piece.Regions[ball.Region];
        int count = state.Shared, words = Word.For(state.Listed);
        for (int word = 0; word < words; word++) count += Word.Count(ball.Hits(sample, piece, word));

        int end = (ball.Region + 1) * Word.For(piece.ListCapacity);
        for (int i = end - state.Stacks; i < end; i++)
        {
            if (ball.HoldsExactly(sample, piece, piece.Stretches[i].Start)) count += piece.Stretches[i].Length;
        }
        piece.Found[piece.Places[slot]] += count;
    }

    private static void Append(
        in SampleViews sample, in PieceViews piece, int region, int seat, float x, float y, float z)
    {
        int axes = ShapeMath<TShape>.Axes(sample);
        int entry = region * piece.ListCapacity + Atomic.Add(ref piece.Regions[region].Listed, 1);
        piece.Lists[entry] = seat;
        ArrayView<float> offsets = piece.ListOffsets.SubView(entry * axes);
        offsets[0] = x;
        if (default(TShape).Axes > 1) offsets[1] = y;
        if (default(TShape).Axes > 2) offsets[2] = z;
        for (int axis = 3; default(TShape).Axes > 3 && axis < axes; axis++)
        {
            offsets[axis] =
                new FrameAxis<TShape>(sample, piece, region, axis).Offset(sample.Coordinates[seat * axes + axis]);
        }
    }

    /// <summary>The whole region as a box.</summary>
    private readonly struct Axis
    {
        public readonly FrameAxis<TShape> Frame;
        public readonly BoxAxis Box;
        public readonly float Period;

        public Axis(in SampleViews sample, in PieceViews piece, int region, int axis)
        {
            ref RegionAxis own = ref piece.RegionAxes[region * ShapeMath<TShape>.Axes(sample) + axis];
            Frame = new(sample, piece, region, axis);
            Box = new BoxAxis { HalfWidth = own.Reach, LeastRatio = own.LeastRatio, GreatestRatio = 1 };
            Period = own.Period;
        }
    }
}
