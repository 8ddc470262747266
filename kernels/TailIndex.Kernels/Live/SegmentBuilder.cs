using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Indexes the rows of full segments. One builder serves one thread at a time.</summary>
internal interface ISegmentBuilder
{
    /// <summary>Fills a new segment, <paramref name="target"/>, which has as many pages as the sources.</summary>
    void Build(List<Segment> sources, Segment target);

    /// <summary>Lets go of scratch memory that is far more than builds of so many pages need.</summary>
    void Trim(int pages);
}

/// <summary>
/// Splits rows at exact medians, taking the axes in turn, until each part fills a page and then a leaf. Medians make
/// the cells independent of the axes' units, and exact ones leave no leaf partly empty.
/// </summary>
internal sealed unsafe class SegmentBuilder<TLanes, TVector>(PageLayout layout) : ISegmentBuilder
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
{
    private const int Width = PageLayout.Width;

    /// <summary>The layout's columns and two spare ones, a stride apart.</summary>
    private PinnedBuffer<double> _columns;
    private nint _stride;

    public void Build(List<Segment> sources, Segment target)
    {
        int pages = target.Pages.Count, next = 0;
        // The extra leaf is the spares' padding, and keeps columns from competing for the same sets of the cache.
        _stride = pages * PageLayout.Rows + Width;
        _columns = _columns.AtLeast(_stride * (layout.Columns + 2));
        target.Boxes = target.Boxes.AtLeast((pages + Width - 1) / Width * layout.BlockLength);
        foreach (Segment source in sources)
        {
            foreach (PinnedBuffer<double> page in source.Pages) Read(page.Start, next++ * PageLayout.Rows);
            target.Cover(source);
        }
        Split(0, pages * PageLayout.Rows, axis: 0);
        for (int page = 0; page < pages; page++)
        {
            double* box = target.Boxes.Start + page / Width * layout.BlockLength + page % Width;
            Write(target.Pages[page].Start, page * PageLayout.Rows, box);
        }
        target.IsIndexed = true;
    }

    public void Trim(int pages)
    {
        if (_columns.Length > 4L * (pages + 1) * PageLayout.Rows * (layout.Columns + 2)) _columns = default;
    }

    private double* Column(int column) => _columns.Start + column * _stride;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Read(double* page, int first)
    {
        double* cells = page + layout.BlockLength;
        for (int row = first; row < first + PageLayout.Rows; row += Width)
        {
            for (int column = 0; column < layout.Columns; column++, cells += Width)
                Copy(cells, Column(column) + row, Width);
        }
    }

    /// <summary>Writes a page's leaves and their boxes, and its own box to a place in a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Write(double* page, int first, double* box)
    {
        double* cells = page + layout.BlockLength;
        int axes = layout.Axes;
        for (int leaf = 0; leaf < Width; leaf++)
        {
            for (int column = 0; column < layout.Columns; column++, cells += Width)
            {
                double* values = Column(column) + first + leaf * Width;
                Copy(values, cells, Width);
                if (column < axes) page[column * Width + leaf] = Least(values);
                if (column <= axes) page[(axes + column) * Width + leaf] = Greatest(values);
            }
        }
        for (int side = 0; side <= 2 * axes; side++)
            box[side * Width] = side < axes ? Least(page + side * Width) : Greatest(page + side * Width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Split(int first, int count, int axis)
    {
        if (count == PageLayout.Tier) return;
        int unit = count > PageLayout.Rows ? PageLayout.Rows : PageLayout.Tier, upper = count / unit / 2 * unit;
        double* spare = Column(layout.Columns), otherSpare = Column(layout.Columns + 1);

        // An axis on which the rows agree is passed over. Rows at one place are split by response, so that a query
        // finds their largest in a few leaves. So are those of a leaf, into its tiers.
        for (int tried = count > Width ? 0 : layout.Axes; tried <= layout.Axes; tried++)
        {
            double* keys = Column(tried < layout.Axes ? axis : layout.Response) + first;
            axis = axis + 1 < layout.Axes ? axis + 1 : 0;
            (double median, int above, int equal) =
                ValueOrder<TLanes, TVector>.Select(keys, count, upper, spare, otherSpare);
            if (equal == count) continue;
            Mark(keys, count, median, upper - above, (byte*)otherSpare);
            for (int column = 0; column < layout.Columns; column++)
                Move(Column(column) + first, count, (byte*)otherSpare, spare);
            Split(first, upper, axis);
            Split(first + upper, count - upper, axis);
            return;
        }
    }

    /// <summary>Writes a mask for each vector: the keys above the median, and so many of those that equal it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mark(double* keys, int count, double median, int ties, byte* masks)
    {
        TVector medians = TLanes.Broadcast(median);
        for (TVector* key = (TVector*)keys; key < keys + count; key++)
        {
            uint atMost = TLanes.AtMost(*key, medians), chosen = ~atMost;
            for (uint equal = atMost & TLanes.AtMost(medians, *key); equal != 0 && ties > 0; equal &= equal - 1, ties--)
                chosen |= equal & (0 - equal);
            *masks++ = (byte)(chosen & ((1u << TLanes.Count) - 1));
        }
    }

    /// <summary>Brings the marked values to the front. Each side is a whole number of tiers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Move(double* values, int count, byte* masks, double* spare)
    {
        double* front = values, back = spare;
        for (double* next = values; next < values + count; next += TLanes.Count)
        {
            uint chosen = *masks++;
            TLanes.Compress(next, chosen ^ ((1u << TLanes.Count) - 1), back);
            TLanes.Compress(next, chosen, front);
            nint moved = BitOperations.PopCount(chosen);
            front += moved;
            back += TLanes.Count - moved;
        }
        Copy(spare, front, back - spare);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(double* from, double* to, long count)
    {
        for (nint i = 0; i < count; i += TLanes.Count) *(TVector*)(to + i) = *(TVector*)(from + i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Least(double* values)
    {
        TVector least = *(TVector*)values;
        for (int i = TLanes.Count; i < Width; i += TLanes.Count) least = TLanes.Min(least, *(TVector*)(values + i));
        return Extremes.Of(new(&least, TLanes.Count)).Low;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Greatest(double* values)
    {
        TVector most = *(TVector*)values;
        for (int i = TLanes.Count; i < Width; i += TLanes.Count) most = TLanes.Max(most, *(TVector*)(values + i));
        return Extremes.Of(new(&most, TLanes.Count)).High;
    }
}
