using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace TailIndex.Kernels;

/// <summary>The rows of a live sample at one moment: those in some segments that have not expired.</summary>
/// <param name="Layout">That of the pages.</param>
/// <param name="Segments">Oldest first.</param>
/// <param name="First">The least number of a row that is kept.</param>
/// <param name="End">The number of the next row to come. A page may hold it already.</param>
/// <param name="Cutoff">A row is kept only if its time is later.</param>
internal readonly unsafe record struct LiveRows(
    PageLayout Layout, List<Segment> Segments, long First, long End, double Cutoff)
{
    /// <summary>The rows that a segment holds, expired or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int StoredIn(Segment segment) => segment.IsIndexed
        ? segment.Pages.Count * PageLayout.Rows
        : (int)Math.Clamp(End - segment.FirstRow, 0, PageLayout.Rows);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool SomeExpired(Segment segment) => segment.FirstRow < First || segment.Earliest <= Cutoff;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool AllExpired(Segment segment) => segment.EndRow <= First || segment.Latest <= Cutoff;

    /// <summary>The rows of a leaf that have not expired.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Kept<TLanes, TVector>(double* leaf) where TLanes : struct, ILanes<TVector> where TVector : unmanaged
    {
        uint expired = AtMost<TLanes, TVector>(leaf + Layout.Number * PageLayout.Width, First - 1);
        if (Layout.HasTime) expired |= AtMost<TLanes, TVector>(leaf + Layout.Time * PageLayout.Width, Cutoff);
        return ~expired;
    }

    /// <summary>Which of 32 values are at most the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint AtMost<TLanes, TVector>(double* values, double limit)
        where TLanes : struct, ILanes<TVector>
        where TVector : unmanaged
    {
        uint mask = 0;
        TVector limits = TLanes.Broadcast(limit);
        for (int i = 0; i < PageLayout.Width; i += TLanes.Count)
            mask |= TLanes.AtMost(*(TVector*)(values + i), limits) << i;
        return mask;
    }

    /// <summary>The number of rows. With times, it looks at those of the segments that are partly expired.</summary>
    public int Count()
    {
        if (!Layout.HasTime) return (int)(End - First);
        int count = 0;
        foreach (Segment segment in Segments)
        {
            int stored = StoredIn(segment);
            count += stored;
            for (int row = 0; row < stored && SomeExpired(segment); row += PageLayout.Width)
                count -= Math.Min(stored - row, PageLayout.Width) - BitOperations.PopCount(KeptFrom(segment, row));
        }
        return count;
    }

    /// <summary>Compares the number of rows, mostly without a look at any.</summary>
    public bool HasAtLeast(int count)
    {
        int surely = 0;
        foreach (Segment segment in Segments) surely += SomeExpired(segment) ? 0 : StoredIn(segment);
        return surely >= count || Count() >= count;
    }

    /// <summary>Copies some columns of all the rows, in order of arrival.</summary>
    public double[][] Copy(int[] columns, CancellationToken cancellation)
    {
        int count = Count(), next = 0;
        double[][] copies = Array.ConvertAll(columns, _ => new double[count]);
        foreach (Segment segment in Segments)
        {
            cancellation.ThrowIfCancellationRequested();
            // Indexing shuffles rows, but only within their segment.
            (long[] numbers, int[] rows) = KeptRows(segment);
            Array.Sort(numbers, rows);
            foreach (int row in rows)
            {
                double* cells = Cells(segment, row);
                for (int i = 0; i < columns.Length; i++) copies[i][next] = cells[columns[i] * PageLayout.Width];
                next++;
            }
        }
        return copies;
    }

    private (long[] Numbers, int[] Rows) KeptRows(Segment segment)
    {
        List<int> kept = new(StoredIn(segment));
        for (int first = 0; first < StoredIn(segment); first += PageLayout.Width)
        {
            for (uint rows = KeptFrom(segment, first); rows != 0; rows &= rows - 1)
                kept.Add(first + BitOperations.TrailingZeroCount(rows));
        }
        long[] numbers = new long[kept.Count];
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = (long)Cells(segment, kept[i])[Layout.Number * PageLayout.Width];
        return (numbers, [.. kept]);
    }

    private uint KeptFrom(Segment segment, int row) =>
        PageLayout.First(StoredIn(segment) - row) & Kept<Lanes128, Vector128<double>>(Cells(segment, row));

    private double* Cells(Segment segment, int row) =>
        segment.Pages[row / PageLayout.Rows].Start + Layout.PlaceOf(row % PageLayout.Rows);
}
