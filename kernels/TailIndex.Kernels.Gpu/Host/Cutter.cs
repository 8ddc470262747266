namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Cuts a batch into pieces, and their points into tiles: points so close that they can share a list.
/// </summary>
internal abstract class Cutter
{
    /// <summary>The most points in a tile: the threads that a device runs in step.</summary>
    public const int TileSize = 32;

    public abstract void Start(Batch batch, PieceLimits limits);

    /// <summary>Sends the next piece's points, scales and tiles to a lane, and says so in the views.</summary>
    public abstract bool TrySendNext(Lane lane, ref PieceViews views, out Piece piece);

    protected static void SendSharedScales(Batch batch, Lane lane)
    {
        Span<double> scales = lane.Scales.Stage(batch.Scales.Length);
        for (int axis = 0; axis < scales.Length; axis++) scales[axis] = batch.Scales[axis][0];
        lane.Scales.Send(scales.Length);
    }
}

/// <param name="Points">The most in a piece.</param>
/// <param name="Tiles">The most in a piece.</param>
/// <param name="TileWidth">The most that a tile spans on any axis, in units of h.</param>
internal readonly record struct PieceLimits(int Points, int Tiles, double TileWidth);

/// <summary>A range of a batch's positions or, if there is an order, of that order.</summary>
internal readonly record struct Piece(int First, int Count, int[]? Order)
{
    public int PositionOf(int place) => Order is null ? First + place : Order[First + place];
}
