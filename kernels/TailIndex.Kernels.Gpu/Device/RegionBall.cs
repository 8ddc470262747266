using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// The exact bounds of the ball test over all the points of a region, by which the tree is walked. Its first three axes
/// stay in registers.
/// </summary>
internal readonly struct RegionBall<TShape>(in SampleViews sample, in PieceViews piece, int region)
    where TShape : struct, IDeviceShape
{
    private readonly Extent _first = new(sample, piece, region, 0);
    private readonly Extent _second = default(TShape).Axes > 1 ? new(sample, piece, region, 1) : default;
    private readonly Extent _third = default(TShape).Axes > 2 ? new(sample, piece, region, 2) : default;

    /// <summary>
    /// Whether an observation is inside <paramref name="every"/> window of the region, or else may be in one.
    /// </summary>
    public bool Holds(in SampleViews sample, in PieceViews piece, int seat, bool every) =>
        Holds(sample, piece, sample.Coordinates, seat * ShapeMath<TShape>.Axes(sample), 0, every);

    /// <summary>
    /// Whether a subtree is wholly inside <paramref name="every"/> window, or else may reach into one.
    /// </summary>
    public bool HoldsNode(in SampleViews sample, in PieceViews piece, int node, bool every)
    {
        int axes = ShapeMath<TShape>.Axes(sample);
        return Holds(sample, piece, sample.Boxes, 2 * node * axes, axes, every);
    }

    private bool Holds(in SampleViews sample, in PieceViews piece, ArrayView<double> box, int at, int high, bool every)
    {
        double total = ShapeMath<TShape>.Term(_first.Gap(box[at], box[at + high], every));
        if (default(TShape).Axes > 1)
            total = ShapeMath<TShape>.Join(total, _second.Gap(box[at + 1], box[at + 1 + high], every));
        if (default(TShape).Axes > 2)
            total = ShapeMath<TShape>.Join(total, _third.Gap(box[at + 2], box[at + 2 + high], every));
        for (int axis = 3; default(TShape).Axes > 3 && axis < sample.Axes; axis++)
        {
            var extent = new Extent(sample, piece, region, axis);
            total = ShapeMath<TShape>.Join(total, extent.Gap(box[at + axis], box[at + axis + high], every));
        }
        return total <= sample.Limit;
    }

    private readonly struct Extent
    {
        private readonly double _low, _high, _leastScale, _greatestScale, _period;

        public Extent(in SampleViews sample, in PieceViews piece, int region, int axis)
        {
            ref RegionAxis own = ref piece.RegionAxes[region * ShapeMath<TShape>.Axes(sample) + axis];
            _low = own.Low;
            _high = own.High;
            _leastScale = own.LeastScale;
            _greatestScale = own.GreatestScale;
            _period = default(TShape).IsPeriodic ? sample.Periods[axis] : 0;
        }

        /// <summary>The <paramref name="greatest"/> or least scaled gap to observations between two values.</summary>
        public double Gap(double from, double to, bool greatest)
        {
            double gap = greatest ? Far(from, to) : Near(from, to);
            if (default(TShape).IsPeriodic && _period > 0)
                gap = Math.Min(_period - (greatest ? Near(from, to) : Far(from, to)), gap);
            return gap * (greatest ? _greatestScale : _leastScale);
        }

        private double Near(double from, double to) => Math.Max(0, Math.Max(from - _high, _low - to));

        private double Far(double from, double to) => Math.Max(to - _low, _high - from);
    }
}
