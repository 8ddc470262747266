using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Finds how far a point is from its M-th nearest live row, by collecting negated distances.</summary>
internal readonly unsafe ref struct NeighborSearch<TLanes, TVector, TShape>(
    LiveRows rows, Region point, LargestValues<TLanes, TVector> nearest)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private const int Width = PageLayout.Width;

    /// <summary>In units of h; +∞ if there are too few rows at a distance that the ball test can express.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Run(int neighbors)
    {
        // The newest segments are small, and give a first bound for little work.
        nearest.Begin(neighbors);
        for (int i = rows.Segments.Count - 1; i >= 0; i--)
        {
            Segment segment = rows.Segments[i];
            if (segment.IsIndexed) Indexed(segment);
            else Scan(segment.Pages[0].Start, uint.MaxValue, rows.StoredIn(segment), rows.SomeExpired(segment));
        }
        nearest.Cut();
        double total = Math.Abs(nearest.Floor);
        return TShape.Norm == Norm.Euclidean ? Math.Sqrt(total) : total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Indexed(Segment segment)
    {
        double* block = segment.Boxes.Start;
        for (int first = 0; first < segment.Pages.Count; first += Width, block += rows.Layout.BlockLength)
        {
            for (uint pages = Near(block, segment.Pages.Count - first); pages != 0; pages &= pages - 1)
            {
                double* page = segment.Pages[first + BitOperations.TrailingZeroCount(pages)].Start;
                Scan(page, Near(page, Width), PageLayout.Rows, rows.SomeExpired(segment));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Near(double* block, int count) =>
        BoxBlock<TLanes, TVector, TShape>.Within<Nearest>(block, count, point, -nearest.Floor);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(double* page, uint leaves, int stored, bool sifts)
    {
        var ball = new Ball<TLanes, TVector, TShape>(point);
        TVector floor = TLanes.Broadcast(nearest.Floor);
        double* end = nearest.End;
        for (leaves &= PageLayout.First((stored + Width - 1) / Width); leaves != 0; leaves &= leaves - 1)
        {
            int first = BitOperations.TrailingZeroCount(leaves) * Width;
            double* leaf = page + rows.Layout.PlaceOf(first);
            uint kept = PageLayout.First(stored - first) & (sifts ? rows.Kept<TLanes, TVector>(leaf) : uint.MaxValue);
            for (double* next = leaf; next < leaf + Width; next += TLanes.Count, kept >>= TLanes.Count)
            {
                TVector negated = TLanes.Subtract(default, ball.Total<Exact>(next, Width));
                uint chosen = kept & PageLayout.First(TLanes.Count) & ~TLanes.AtMost(negated, floor);
                Unsafe.WriteUnaligned(end, TLanes.Compress(negated, chosen));
                end += BitOperations.PopCount(chosen);
            }
        }
        nearest.Extend(end);
    }
}
