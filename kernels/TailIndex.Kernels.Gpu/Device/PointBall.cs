using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// The ball test of <see cref="Geometry"/> for one point: in single precision where that is sure to agree, and
/// otherwise exactly. Its first three axes stay in registers.
/// </summary>
internal readonly struct PointBall<TShape> where TShape : struct, IDeviceShape
{
    private readonly Axis _first, _second, _third;
    private readonly float _surelyInside, _maybeInside;
    private readonly int _slot, _tile, _region;

    public PointBall(in SampleViews sample, in PieceViews piece, int slot)
    {
        _slot = slot;
        _tile = piece.TileOf[slot];
        _region = piece.RegionOf[_tile];
        _first = new Axis(sample, piece, slot, _region, 0);
        _second = default(TShape).Axes > 1 ? new Axis(sample, piece, slot, _region, 1) : default;
        _third = default(TShape).Axes > 2 ? new Axis(sample, piece, slot, _region, 2) : default;
        float margin = piece.RegionAxes[_region * ShapeMath<TShape>.Axes(sample)].Margin;
        _surelyInside = 1 - margin;
        _maybeInside = 1 + margin;
    }

    public int Region => _region;

    /// <summary>Where a <see cref="Word"/> of the region's list starts among all the lists.</summary>
    public int EntryOf(in PieceViews piece, int word) => _region * piece.ListCapacity + word * Word.Length;

    /// <summary>What the point's tile found of a word.</summary>
    public int VerdictOf(in PieceViews piece, int word) => word * piece.TileCount + _tile;

    /// <summary>The entries of a word that are in the window.</summary>
    public uint Hits(in SampleViews sample, in PieceViews piece, int word)
    {
        Word verdict = piece.Words[VerdictOf(piece, word)];
        uint hits = verdict.Shared | verdict.Rim;
        int first = EntryOf(piece, word);
        for (uint left = verdict.Rim; left != 0;)
        {
            int i = Word.First(left);
            uint bit = Word.Bit(i);
            left ^= bit;
            float total = Total(sample, piece, first + i);
            hits ^= total > _surelyInside ? bit : 0;
            if (total > _surelyInside & total <= _maybeInside && HoldsExactly(sample, piece, piece.Lists[first + i]))
                hits ^= bit;
        }
        return hits;
    }

    public bool HoldsExactly(in SampleViews sample, in PieceViews piece, int seat)
    {
        int axes = ShapeMath<TShape>.Axes(sample);
        double total = 0;
        for (int axis = 0; axis < axes; axis++)
        {
            double gap = Math.Abs(sample.Coordinates[seat * axes + axis] - piece.Points[axis * piece.Count + _slot]);
            if (default(TShape).IsPeriodic && sample.Periods[axis] > 0) gap = Math.Min(sample.Periods[axis] - gap, gap);
            total = ShapeMath<TShape>.Join(total, gap * piece.Scale(axis, _slot));
        }
        return total <= sample.Limit;
    }

    private float Total(in SampleViews sample, in PieceViews piece, int entry)
    {
        ArrayView<float> offsets = piece.ListOffsets.SubView(entry * ShapeMath<TShape>.Axes(sample));
        float total = ShapeMath<TShape>.Term(_first.Gap(offsets[0]));
        if (default(TShape).Axes > 1) total = ShapeMath<TShape>.Join(total, _second.Gap(offsets[1]));
        if (default(TShape).Axes > 2) total = ShapeMath<TShape>.Join(total, _third.Gap(offsets[2]));
        for (int axis = 3; default(TShape).Axes > 3 && axis < sample.Axes; axis++)
            total = ShapeMath<TShape>.Join(total, new Axis(sample, piece, _slot, _region, axis).Gap(offsets[axis]));
        return total;
    }

    private readonly struct Axis(in SampleViews sample, in PieceViews piece, int slot, int region, int axis)
    {
        private readonly float _offset = piece.PointOffsets[axis * piece.Count + slot];
        private readonly float _ratio = piece.PointRatios[axis * piece.Count + slot];
        private readonly float _period = piece.RegionAxes[region * ShapeMath<TShape>.Axes(sample) + axis].Period;

        public float Gap(float offset) => ShapeMath<TShape>.Distance(offset, _offset, _period) * _ratio;
    }
}
