using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Counts a point's window among live rows and collects its largest responses, in one pass.</summary>
/// <param name="rows">Where to look.</param>
/// <param name="point">The centre and scales of the ball.</param>
/// <param name="best">Takes the responses.</param>
/// <param name="counts">Whether m is wanted. If not, only the leaves that can improve on the best are read.</param>
/// <remarks>
/// A service's queries find little in the cache, and each visits a hundred or more leaves that lie apart. So the search
/// reads as few lines of a leaf as it can, and scans each page only after it has asked for the next one's.
/// </remarks>
internal unsafe ref struct WindowSearch<TLanes, TVector, TShape>(
    LiveRows rows, Region point, LargestValues<TLanes, TVector> best, bool counts)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private const int Width = PageLayout.Width, Tier = PageLayout.Tier;

    private Visit _waiting;
    private int _m;

    /// <summary>Where a leaf's responses start.</summary>
    private readonly int Responses => (TShape.Axes < 4 ? TShape.Axes : point.Axes) * Width;

    /// <summary>Returns m, if it counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Run()
    {
        foreach (Segment segment in rows.Segments)
        {
            if (segment.IsIndexed) Indexed(segment, rows.SomeExpired(segment));
            else Plain(segment, rows.SomeExpired(segment));
        }
        Queue(default);
        best.Cut();
        return _m;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Plain(Segment segment, bool sifts)
    {
        (int leaves, int rest) = Math.DivRem(rows.StoredIn(segment), Width);
        var visit = new Visit { Page = segment.Pages[0].Start, Sifts = sifts };
        Queue(visit with { Leaves = PageLayout.First(leaves), Present = uint.MaxValue });
        if (rest > 0) Queue(visit with { Leaves = 1u << leaves, Present = PageLayout.First(rest) });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Indexed(Segment segment, bool sifts)
    {
        double* block = segment.Boxes.Start;
        for (int first = 0; first < segment.Pages.Count; first += Width, block += rows.Layout.BlockLength)
        {
            uint pages = Choose(block, segment.Pages.Count - first, PageLayout.Rows, sifts).Open;
            for (uint ahead = pages; ahead != 0; ahead &= ahead - 1)
                Prefetch.Range(PageAt(segment, first, ahead), rows.Layout.BlockLength);
            for (; pages != 0; pages &= pages - 1)
            {
                var visit = new Visit { Page = PageAt(segment, first, pages), Present = uint.MaxValue, Sifts = sifts };
                (visit.Leaves, visit.Whole) = Choose(visit.Page, Width, Width, sifts);
                Queue(visit with { IsTiered = true });
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* PageAt(Segment segment, int first, uint mask) =>
        segment.Pages[first + BitOperations.TrailingZeroCount(mask)].Start;

    /// <summary>
    /// The boxes of a block that must be opened, and those that lie wholly in the window. The others are counted here.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (uint Open, uint Whole) Choose(double* block, int count, int rowsInBox, bool sifts)
    {
        double limit = Ball<TLanes, TVector, TShape>.Limit;
        uint near = BoxBlock<TLanes, TVector, TShape>.Within<Nearest>(block, count, point, limit);
        if (near == 0) return default;
        uint whole = BoxBlock<TLanes, TVector, TShape>.Within<Farthest>(block, count, point, limit);
        uint passed = near & LiveRows.AtMost<TLanes, TVector>(block + rows.Layout.Largest, best.Floor);
        if (counts) passed &= sifts ? 0 : whole;
        _m += rowsInBox * BitOperations.PopCount(passed);
        return (near & ~passed, whole);
    }

    /// <summary>Starts loading some leaves, and scans those that were asked for last time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Queue(Visit next)
    {
        for (uint leaves = next.Leaves; leaves != 0; leaves &= leaves - 1)
        {
            int position = BitOperations.TrailingZeroCount(leaves);
            double* leaf = next.Page + rows.Layout.PlaceOf(position * Width);
            if ((next.Whole >> position & 1) == 0) Prefetch.Range(leaf, Responses);
            Prefetch.Range(leaf + Responses, next.IsTiered && best.HasFloor ? 2 * Tier : Width);
            if (next.Sifts) Prefetch.Range(leaf + Responses + Width, rows.Layout.HasTime ? 2 * Width : Width);
        }
        if (_waiting.Leaves != 0) Scan(_waiting);
        _waiting = next;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scan(Visit visit)
    {
        var ball = new Ball<TLanes, TVector, TShape>(point);
        TVector floor = TLanes.Broadcast(best.Floor);
        double* end = best.End;
        for (uint leaves = visit.Leaves; leaves != 0; leaves &= leaves - 1)
        {
            int position = BitOperations.TrailingZeroCount(leaves);
            double* leaf = visit.Page + rows.Layout.PlaceOf(position * Width);
            uint inside = uint.MaxValue;
            if ((visit.Whole >> position & 1) == 0)
            {
                inside = 0;
                for (int i = 0; i < Width; i += TLanes.Count) inside |= ball.Test<Exact>(leaf + i, Width) << i;
            }
            inside &= visit.Sifts ? visit.Present & rows.Kept<TLanes, TVector>(leaf) : visit.Present;
            _m += BitOperations.PopCount(inside);
            end = Collect(leaf + Responses, inside, floor, visit.IsTiered, end);
        }
        best.Extend(end);
    }

    /// <summary>Writes out a leaf's responses that are inside and above the floor, and returns their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* Collect(double* responses, uint inside, TVector floor, bool isTiered, double* end)
    {
        for (uint low = 0; inside != 0 && (low == 0 || !isTiered);)
        {
            for (int i = 0; i < Tier; i += TLanes.Count, responses += TLanes.Count, inside >>= TLanes.Count)
            {
                uint atMost = TLanes.AtMost(*(TVector*)responses, floor);
                uint chosen = inside & ~atMost & ((1u << TLanes.Count) - 1);
                TLanes.Compress(responses, chosen, end);
                end += BitOperations.PopCount(chosen);
                low |= atMost;
            }
        }
        return end;
    }

    /// <summary>Some leaves of a page, of which some lie wholly in the window, and the rows present in each.</summary>
    private struct Visit
    {
        public double* Page;
        public uint Leaves, Whole, Present;
        public bool Sifts, IsTiered;
    }
}
