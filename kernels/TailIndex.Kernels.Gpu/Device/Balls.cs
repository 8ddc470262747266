using System.Runtime.CompilerServices;
using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>The ball test of <see cref="Geometry"/> for one point. Its first three axes stay in registers.</summary>
internal readonly struct PointBall
{
    private readonly Axis _first, _second, _third;
    private readonly int _slot;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointBall(in SampleViews sample, in PieceViews piece, int slot)
    {
        _slot = slot;
        _first = new Axis(sample, piece, slot, 0);
        _second = new Axis(sample, piece, slot, Math.Min(1, sample.Axes - 1));
        _third = new Axis(sample, piece, slot, Math.Min(2, sample.Axes - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(in SampleViews sample, in PieceViews piece, int seat)
    {
        int at = seat * sample.Axes, norm = sample.Norm;
        double total = Norms.Term(norm, _first.Gap(sample.Coordinates[at]));
        if (sample.Axes > 1) total = Norms.Join(norm, total, _second.Gap(sample.Coordinates[at + 1]));
        if (sample.Axes > 2) total = Norms.Join(norm, total, _third.Gap(sample.Coordinates[at + 2]));
        for (int axis = 3; axis < sample.Axes; axis++)
            total = Norms.Join(norm, total, new Axis(sample, piece, _slot, axis).Gap(sample.Coordinates[at + axis]));
        return total <= sample.Limit;
    }

    private readonly struct Axis(in SampleViews sample, in PieceViews piece, int slot, int axis)
    {
        private readonly double _centre = piece.Points[axis * piece.Count + slot];
        private readonly double _scale = piece.Scale(axis, slot), _period = sample.Periods[axis];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Gap(double x)
        {
            double gap = Math.Abs(x - _centre);
            return (_period > 0 ? Math.Min(_period - gap, gap) : gap) * _scale;
        }
    }
}

/// <summary>
/// The bounds of the ball test over all the points of a tile. For a tile of one point both are exact.
/// </summary>
internal readonly struct TileBall
{
    private readonly Extent _first, _second, _third;
    private readonly int _tile;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TileBall(in SampleViews sample, in PieceViews piece, int tile)
    {
        _tile = tile;
        _first = new Extent(sample, piece, tile, 0);
        _second = new Extent(sample, piece, tile, Math.Min(1, sample.Axes - 1));
        _third = new Extent(sample, piece, tile, Math.Min(2, sample.Axes - 1));
    }

    /// <summary>
    /// Whether an observation is inside <paramref name="every"/> window of the tile, or else may be in one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(in SampleViews sample, in PieceViews piece, int seat, bool every) =>
        Holds(sample, piece, sample.Coordinates, seat * sample.Axes, 0, every);

    /// <summary>
    /// Whether a subtree is wholly inside <paramref name="every"/> window, or else may reach into one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HoldsNode(in SampleViews sample, in PieceViews piece, int node, bool every) =>
        Holds(sample, piece, sample.Boxes, 2 * node * sample.Axes, sample.Axes, every);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Holds(in SampleViews sample, in PieceViews piece, ArrayView<double> box, int at, int high, bool every)
    {
        int norm = sample.Norm;
        double total = Norms.Term(norm, _first.Gap(box[at], box[at + high], every));
        if (sample.Axes > 1) total = Norms.Join(norm, total, _second.Gap(box[at + 1], box[at + 1 + high], every));
        if (sample.Axes > 2) total = Norms.Join(norm, total, _third.Gap(box[at + 2], box[at + 2 + high], every));
        for (int axis = 3; axis < sample.Axes; axis++)
        {
            var extent = new Extent(sample, piece, _tile, axis);
            total = Norms.Join(norm, total, extent.Gap(box[at + axis], box[at + axis + high], every));
        }
        return total <= sample.Limit;
    }
}

/// <summary>The range of a tile's coordinates and scales on one axis.</summary>
internal readonly struct Extent(in SampleViews sample, in PieceViews piece, int tile, int axis)
{
    private readonly double _low = piece.Extents[4 * axis * piece.TileCount + tile];
    private readonly double _high = piece.Extents[(4 * axis + 1) * piece.TileCount + tile];
    private readonly double _leastScale = piece.Extents[(4 * axis + 2) * piece.TileCount + tile];
    private readonly double _greatestScale = piece.Extents[(4 * axis + 3) * piece.TileCount + tile];
    private readonly double _period = sample.Periods[axis];

    /// <summary>The <paramref name="greatest"/> or least scaled gap to observations between two coordinates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Gap(double from, double to, bool greatest)
    {
        double gap = greatest ? Far(from, to) : Near(from, to);
        if (_period > 0) gap = Math.Min(_period - (greatest ? Near(from, to) : Far(from, to)), gap);
        return gap * (greatest ? _greatestScale : _leastScale);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Near(double from, double to) => Math.Max(0, Math.Max(from - _high, _low - to));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Far(double from, double to) => Math.Max(to - _low, _high - from);
}

internal static class Norms
{
    /// <summary>
    /// Device compilers fuse a product into the sum that follows, which rounds once where the host rounds twice and so
    /// moves the edge of the ball. Capping the product keeps them apart, and changes no verdict: 2 is outside already.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Term(int norm, double gap) => Math.Min(norm == (int)Norm.Euclidean ? gap * gap : gap, 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Join(int norm, double total, double gap)
    {
        double term = Term(norm, gap);
        return norm == (int)Norm.Chebyshev ? Math.Max(total, term) : total + term;
    }
}
