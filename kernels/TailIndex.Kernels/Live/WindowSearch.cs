using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Counts a point's window among live rows and collects its largest responses, in one pass.</summary>
/// <param name="rows">Where to look.</param>
/// <param name="point">The centre and scales of the ball.</param>
/// <param name="best">Takes the responses.</param>
/// <param name="counts">Whether m is wanted. If not, only the leaves that can improve on the best are read.</param>
internal readonly unsafe ref struct WindowSearch<TLanes, TVector, TShape>(
    LiveRows rows, Region point, LargestValues<TLanes, TVector> best, bool counts)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private const int Width = PageLayout.Width;

    /// <summary>Returns m, if it counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run()
    {
        int m = 0;
        foreach (Segment segment in rows.Segments)
        {
            bool sifts = rows.SomeExpired(segment);
            m += segment.IsIndexed ? Indexed(segment, sifts) : Plain(segment, sifts);
        }
        best.Cut();
        return m;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Plain(Segment segment, bool sifts)
    {
        (int leaves, int rest) = Math.DivRem(rows.StoredIn(segment), Width);
        double* page = segment.Pages[0].Start;
        int m = Scan(page, PageLayout.First(leaves), uint.MaxValue, sifts);
        return rest == 0 ? m : m + Scan(page, 1u << leaves, PageLayout.First(rest), sifts);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Indexed(Segment segment, bool sifts)
    {
        int m = 0;
        double* block = segment.Boxes.Start;
        for (int first = 0; first < segment.Pages.Count; first += Width, block += rows.Layout.BlockLength)
        {
            (uint pages, int wholePages) = Choose(block, segment.Pages.Count - first, sifts);
            for (m += wholePages * PageLayout.Rows; pages != 0; pages &= pages - 1)
            {
                double* page = segment.Pages[first + BitOperations.TrailingZeroCount(pages)].Start;
                (uint leaves, int wholeLeaves) = Choose(page, Width, sifts);
                m += wholeLeaves * Width + Scan(page, leaves, uint.MaxValue, sifts);
            }
        }
        return m;
    }

    /// <summary>The boxes of a block that must be opened, and how many others lie wholly in the window.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (uint Open, int Whole) Choose(double* block, int count, bool sifts)
    {
        double limit = Ball<TLanes, TVector, TShape>.Limit;
        uint near = BoxBlock<TLanes, TVector, TShape>.Within<Nearest>(block, count, point, limit);
        if (near == 0 || (counts && sifts)) return (near, 0);
        uint passed = near & LiveRows.AtMost<TLanes, TVector>(block + rows.Layout.Largest, best.Floor);
        if (counts && passed != 0)
            passed &= BoxBlock<TLanes, TVector, TShape>.Within<Farthest>(block, count, point, limit);
        return (near & ~passed, BitOperations.PopCount(passed));
    }

    /// <summary>Tests the rows that are present in some leaves of a page, and returns how many are inside.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Scan(double* page, uint leaves, uint present, bool sifts)
    {
        var ball = new Ball<TLanes, TVector, TShape>(point);
        TVector floor = TLanes.Broadcast(best.Floor);
        double* end = best.End, firstLeaf = page + rows.Layout.BlockLength;
        nint leafLength = rows.Layout.LeafLength, responses = (TShape.Axes < 4 ? TShape.Axes : point.Axes) * Width;
        int m = 0;
        for (; leaves != 0; leaves &= leaves - 1)
        {
            double* leaf = firstLeaf + BitOperations.TrailingZeroCount(leaves) * leafLength;
            uint kept = sifts ? present & rows.Kept<TLanes, TVector>(leaf) : present;
            for (double* next = leaf; next < leaf + Width; next += TLanes.Count, kept >>= TLanes.Count)
            {
                uint inside = kept & ball.Test<Exact>(next, Width);
                uint chosen = inside & ~TLanes.AtMost(*(TVector*)(next + responses), floor);
                TLanes.Compress(next + responses, chosen, end);
                end += BitOperations.PopCount(chosen);
                m += BitOperations.PopCount(inside);
            }
        }
        best.Extend(end);
        return m;
    }
}
