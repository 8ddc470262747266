using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Reuses a live sample's pages, segments and views, so that a steady stream allocates nothing. Its owner's lock
/// guards it.
/// </summary>
internal sealed class Recycler(PageLayout layout)
{
    /// <summary>
    /// As many free pages are kept as are in use, which covers the swing of a steady stream, and these for small ones.
    /// The rest are left to the collector, so memory falls again after a burst.
    /// </summary>
    private const int SparePages = 32;

    private readonly Stack<PinnedBuffer<double>> _pages = [];
    private readonly Stack<LiveView> _views = [];
    private readonly List<LiveView> _retired = [];

    /// <summary>By the logarithm of their length, so that each finds its lists long enough.</summary>
    private readonly Stack<Segment>[] _segments = [.. Enumerable.Range(0, 32).Select(_ => new Stack<Segment>())];

    private int _pagesInUse;

    /// <summary>Allocates beforehand, so that running out of memory leaves no change half made.</summary>
    public void Reserve(int pages)
    {
        while (_pages.Count < pages) _pages.Push(layout.NewPage());
    }

    /// <summary>A plain segment with one holder, the caller, and no rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Segment NewSegment(int pages)
    {
        Reserve(pages);
        Segment segment = _segments[int.Log2(pages)].TryPop(out Segment? spare) ? spare : new();
        while (segment.Pages.Count < pages) segment.Pages.Add(_pages.Pop());
        _pagesInUse += pages;
        (segment.Holders, segment.IsIndexed) = (1, false);
        (segment.FirstRow, segment.EndRow) = (long.MaxValue, 0);
        (segment.Earliest, segment.Latest) = (double.PositiveInfinity, double.NegativeInfinity);
        return segment;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Release(Segment segment)
    {
        if (--segment.Holders > 0) return;
        _pagesInUse -= segment.Pages.Count;
        foreach (PinnedBuffer<double> page in segment.Pages) _pages.Push(page);
        while (_pages.Count > _pagesInUse + SparePages) _pages.Pop();
        _segments[int.Log2(segment.Pages.Count)].Push(segment);
        segment.Pages.Clear();
    }

    /// <summary>A view that holds these segments.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LiveView NewView(List<Segment> segments, Watermark mark)
    {
        LiveView view = _views.TryPop(out LiveView? spare) ? spare : new();
        view.Segments.AddRange(segments);
        foreach (Segment segment in segments) segment.Holders++;
        view.Watermark = mark;
        return view;
    }

    /// <summary>Takes a view that is no longer current, and frees all such that no reader has pinned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Retire(LiveView replaced)
    {
        _retired.Add(replaced);
        for (int i = _retired.Count - 1; i >= 0; i--)
        {
            LiveView view = _retired[i];
            if (view.IsPinned) continue;
            _retired.RemoveAt(i);
            foreach (Segment segment in view.Segments) Release(segment);
            view.Segments.Clear();
            _views.Push(view);
        }
    }
}
