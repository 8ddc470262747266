using System.Runtime.CompilerServices;

namespace TailIndex.Kernels.Gpu;

/// <summary>What one call of <see cref="IBackendWorker"/> asks of a <see cref="Pipeline"/>.</summary>
internal abstract class Pass
{
    /// <summary>
    /// The widest region, in units of h and times the number of axes. At 1.2 a region's list is still within 3k. At
    /// half that, fewer points share a walk, and the benchmark's <c>narrow</c> with m takes 1.5 times the instructions.
    /// </summary>
    protected const double RegionWidth = 1.2;

    public abstract Widths Widths(DeviceSample sample);

    /// <summary>The sizes that all pieces share.</summary>
    public abstract PieceViews Shape(DeviceSample sample, Budget budget);

    /// <summary>Queues the kernels of one round.</summary>
    public abstract void LaunchRound(Lane lane, DeviceSample sample, in PieceViews views);

    /// <summary>Queues what the piece needs besides its points.</summary>
    public abstract void Send(Lane lane, Piece piece, ref PieceViews views);

    /// <summary>Queues the copy of the results.</summary>
    public abstract void Fetch(Lane lane, in PieceViews views);

    /// <summary>Hands the results, now on the host, to the caller.</summary>
    public abstract void Deliver(Lane lane, Piece piece);

    protected static int Steps(DeviceSample sample, Budget budget) =>
        Math.Max(1, budget.RegionTerms / sample.Views.Axes);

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
