using System.Runtime.CompilerServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>Cuts a batch into pieces, their points into regions, and those into tiles.</summary>
internal abstract class Cutter
{
    /// <summary>The most points in a tile: the threads that a device runs in step.</summary>
    public const int TileSize = 32;

    /// <summary>
    /// The most points in a region. Each of its tiles reads its whole list, which a wider region makes longer.
    /// </summary>
    public const int RegionSize = 8 * TileSize;

    public abstract void Start(Batch batch, Geometry geometry, PieceLimits limits);

    /// <summary>Sends the next piece's points, scales, tiles and regions to a lane, and says so in the views.</summary>
    public abstract bool TrySendNext(Lane lane, ref PieceViews views, out Piece piece);

    protected static void SendSharedScales(Batch batch, Lane lane)
    {
        Span<double> scales = lane.Scales.Stage(batch.Scales.Length);
        for (int axis = 0; axis < scales.Length; axis++) scales[axis] = batch.Scales[axis][0];
        lane.Scales.Send(scales.Length);
    }

    /// <summary>The ranges of some coordinates and their scales.</summary>
    protected static RegionAxis Measure(ReadOnlySpan<double> coordinates, ReadOnlySpan<double> scales)
    {
        RegionAxis axis = default;
        (axis.Low, axis.High) = RangeOf(coordinates);
        (axis.LeastScale, axis.GreatestScale) = RangeOf(scales);
        return axis;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double, double) RangeOf(ReadOnlySpan<double> values)
    {
        double least = values[0], greatest = least;
        foreach (double value in values)
            (least, greatest) = (double.MinNative(least, value), double.MaxNative(greatest, value));
        return (least, greatest);
    }
}

/// <summary>The most points, tiles and regions in a piece, and how wide the last two may be.</summary>
internal readonly record struct PieceLimits(int Points, int Tiles, int Regions, Widths Widths);

/// <summary>The most that a tile and a region span on any axis, in units of h.</summary>
internal readonly record struct Widths(double Tile, double Region);

/// <summary>A range of a batch's positions or, if there is an order, of that order.</summary>
internal readonly record struct Piece(int First, int Count, int[]? Order)
{
    public int PositionOf(int place) => Order is null ? First + place : Order[First + place];
}
