using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The segments of a live sample. Writers fill the last one, an indexer replaces runs of the others, and each change
/// to the list is published as a new view. One lock guards all of that; readers only pin a view.
/// </summary>
internal sealed class LiveStore
{
    private readonly object _gate = new();
    private readonly RowFormat _format;
    private readonly long _keep;
    private readonly double _maxAge;
    private readonly Recycler _recycler;
    private readonly ISegmentBuilder _builder;
    private readonly Action _indexAll;

    /// <summary>Oldest first. The last is open: it is neither indexed nor dropped.</summary>
    private readonly List<Segment> _segments = [];

    /// <summary>The segments that are being indexed.</summary>
    private readonly List<Segment> _sources = [];

    private LiveView _view;
    private Watermark _mark = new(0, double.NegativeInfinity);
    private int _windowPages;
    private bool _isViewStale, _isIndexing, _isBehind;

    public LiveStore(RowFormat format, LiveOptions limits, ISegmentBuilder builder)
    {
        (_format, _keep, _maxAge) = (format, limits.Keep ?? long.MaxValue, limits.MaxAge ?? 0);
        (_recycler, _builder) = (new(format.Layout), builder);
        (_view, _indexAll) = (_recycler.NewView(_segments, _mark), IndexAll);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PinnedRows Pin()
    {
        while (true)
        {
            LiveView view = Volatile.Read(ref _view);
            view.Pin();
            if (view == Volatile.Read(ref _view)) return new(view, RowsOf(view.Segments, view.Watermark));
            view.Unpin();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Append<TRows>(scoped TRows rows) where TRows : INewRows, allows ref struct
    {
        bool startsIndexing;
        lock (_gate)
        {
            if (_isBehind) CatchUp();
            Write(rows);
            startsIndexing = _isViewStale && !_isIndexing;
            Show();
            _isIndexing |= startsIndexing;
        }
        if (startsIndexing && !Crew.TryStart(_indexAll)) IndexAll();
    }

    public void AdvanceTo(double time)
    {
        lock (_gate)
        {
            _mark = _mark with { Clock = Math.Max(_mark.Clock, time) };
            _isViewStale |= DropExpired();
            Show();
        }
    }

    /// <summary>Returns when the indexer has no work left.</summary>
    public void WaitForIndexing()
    {
        lock (_gate)
        {
            while (_isIndexing) Monitor.Wait(_gate);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private LiveRows RowsOf(List<Segment> segments, Watermark mark) => new(
        _format.Layout,
        segments,
        Math.Max(mark.End - _keep, 0),
        mark.End,
        _format.Layout.HasTime ? mark.Clock - _maxAge : double.NegativeInfinity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write<TRows>(scoped TRows rows) where TRows : INewRows, allows ref struct
    {
        // Rows that their own batch pushes out are not stored, but their times move the clock.
        (long end, double clock) = _mark;
        int first = (int)Math.Max(rows.Count - _keep, 0);
        for (int row = 0; row < first; row++) clock = double.MaxNative(clock, rows.Time(row));
        if (rows.Count > 1) _recycler.Reserve((rows.Count - first) / PageLayout.Rows + 1);

        for (int row = first; row < rows.Count; row++, end++)
        {
            if (end % PageLayout.Rows == 0) Open(end);
            Segment open = _segments[^1];
            _format.Write(rows, row, end, open.Pages[0].Span);
            double time = rows.Time(row);
            if (time < open.Earliest) open.Earliest = time;
            if (time > open.Latest) open.Latest = time;
            clock = double.MaxNative(clock, time);
        }
        _mark = new(end, clock);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Open(long firstRow)
    {
        Segment open = _recycler.NewSegment(pages: 1);
        (open.FirstRow, open.EndRow) = (firstRow, firstRow + PageLayout.Rows);
        _segments.Add(open);
        _isViewStale = true;
    }

    /// <summary>Lets readers see all that has changed, at one stroke.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Show()
    {
        if (_isViewStale) ReplaceView();
        else _view.Watermark = _mark;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReplaceView()
    {
        DropExpired();
        int pages = 0, plain = 0;
        foreach (Segment segment in _segments)
            (pages, plain) = (pages + segment.Pages.Count, plain + (segment.IsIndexed ? 0 : 1));
        _windowPages = (int)Math.Min(pages, _keep / PageLayout.Rows);
        _isBehind = plain > MergeRule.LongestBacklog(_windowPages) + 1;

        // The exchange is a full fence: a reader that pins the old view after Retire has looked will see the new one.
        _recycler.Retire(Interlocked.Exchange(ref _view, _recycler.NewView(_segments, _mark)));
        _isViewStale = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool DropExpired()
    {
        LiveRows rows = RowsOf(_segments, _mark);
        int before = _segments.Count;
        for (int i = before - 2; i >= 0; i--)
        {
            if (rows.AllExpired(_segments[i])) Drop(i);
        }
        return _segments.Count < before;
    }

    private void Drop(int position)
    {
        _recycler.Release(_segments[position]);
        _segments.RemoveAt(position);
    }

    /// <summary>Waits for the indexer or, if it has stopped for want of memory, tries its work here.</summary>
    private void CatchUp()
    {
        while (_isBehind)
        {
            if (_isIndexing) Monitor.Wait(_gate);
            else IndexNext();
        }
    }

    private void IndexAll()
    {
        try
        {
            while (IndexNext()) { }
        }
        catch (OutOfMemoryException)
        {
            // The rows stay plain, and are still found. A writer meets the error itself if the backlog grows.
            lock (_gate) StopIndexing();
        }
    }

    private void StopIndexing()
    {
        _isIndexing = false;
        Monitor.PulseAll(_gate);
    }

    /// <summary>Builds one segment, outside the lock. Returns false if there was none to build.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool IndexNext()
    {
        Segment? target = TakeWork();
        if (target is null) return false;
        try
        {
            _builder.Build(_sources, target);
            lock (_gate) Install(target);
            return true;
        }
        finally
        {
            lock (_gate)
            {
                _recycler.Release(target);
                foreach (Segment source in _sources) _recycler.Release(source);
                _sources.Clear();
            }
        }
    }

    /// <summary>Holds the next sources and returns the segment to build from them, or stops the indexing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Segment? TakeWork()
    {
        lock (_gate)
        {
            ReadOnlySpan<Segment> run = MergeRule.Next(CollectionsMarshal.AsSpan(_segments)[..^1], _windowPages);
            if (run.IsEmpty)
            {
                _builder.Trim(MergeRule.LongestBacklog(_windowPages));
                StopIndexing();
                return null;
            }

            int pages = 0;
            foreach (Segment source in run) pages += source.Pages.Count;
            Segment target = _recycler.NewSegment(pages);
            _sources.AddRange(run);
            foreach (Segment source in run) source.Holders++;
            return target;
        }
    }

    /// <summary>Puts a new segment in the place of those of its sources that have not expired meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Install(Segment target)
    {
        int place = -1;
        for (int i = _segments.Count - 2; i >= 0; i--)
        {
            if (_segments[i].FirstRow >= target.FirstRow && _segments[i].EndRow <= target.EndRow) Drop(place = i);
        }
        if (place < 0) return;
        _segments.Insert(place, target);
        target.Holders++;
        _isViewStale = true;
        ReplaceView();
        Monitor.PulseAll(_gate);
    }
}
