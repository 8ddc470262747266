using System.Runtime.CompilerServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>What one call of <see cref="IBackendWorker"/> asks of a <see cref="Pipeline"/>.</summary>
internal abstract class Pass
{
    /// <summary>The first kernel of a round.</summary>
    public abstract DeviceKernel PerTile { get; }

    /// <summary>The second kernel of a round.</summary>
    public abstract DeviceKernel PerPoint { get; }

    /// <inheritdoc cref="PieceLimits.TileWidth"/>
    public abstract double TileWidth(DeviceSample sample);

    /// <summary>The sizes that all pieces share.</summary>
    public abstract PieceViews Shape(DeviceSample sample, Budget budget);

    /// <summary>Queues what the piece needs besides its points.</summary>
    public abstract void Send(Lane lane, Piece piece, ref PieceViews views);

    /// <summary>Queues the copy of the results.</summary>
    public abstract void Fetch(Lane lane, in PieceViews views);

    /// <summary>Hands the results, now on the host, to the caller.</summary>
    public abstract void Deliver(Lane lane, Piece piece);

    protected static int Steps(DeviceSample sample, Budget budget) => Math.Max(1, budget.TileTerms / sample.Views.Axes);

    /// <summary>Copies values from places to positions, except where there is a k and it is 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected static void CopyOut<T>(ReadOnlySpan<T> byPlace, Span<T> byPosition, Piece piece, int[]? k)
    {
        if (piece.Order is null && k is null)
        {
            byPlace[..piece.Count].CopyTo(byPosition[piece.First..]);
            return;
        }
        for (int place = 0; place < piece.Count; place++)
        {
            int position = piece.PositionOf(place);
            if (k is null || k[position] != 0) byPosition[position] = byPlace[place];
        }
    }
}

internal sealed class CountPass(Batch batch, int[] m) : Pass
{
    public override DeviceKernel PerTile => CountKernels.ListRim;

    public override DeviceKernel PerPoint => CountKernels.Count;

    /// <summary>
    /// A point's share of the rim grows as m times the width, and a walk of its own only as about √m.
    /// </summary>
    public override double TileWidth(DeviceSample sample)
    {
        int axes = sample.Views.Axes;
        double likelyM = sample.Views.Count;
        for (int axis = 0; axis < axes; axis++)
            likelyM /= Math.Max(1, (sample.RootBox[axes + axis] - sample.RootBox[axis]) * batch.Scales[axis][0] / 2);
        return Math.Min(0.5, 16 / Math.Sqrt(likelyM)) / axes;
    }

    public override PieceViews Shape(DeviceSample sample, Budget budget) => new()
    {
        ListCapacity = Math.Max(sample.Views.LeafSize, Math.Min(budget.LongestList, sample.Views.Count)),
        HeapCapacity = 1,
        Steps = Steps(sample, budget),
    };

    public override void Send(Lane lane, Piece piece, ref PieceViews views) => lane.K.Send([0]);

    public override void Fetch(Lane lane, in PieceViews views) => lane.Found.Fetch(views.Count);

    public override void Deliver(Lane lane, Piece piece) => CopyOut(lane.Found.Fetched, m, piece, null);
}
