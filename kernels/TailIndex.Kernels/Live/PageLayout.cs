namespace TailIndex.Kernels;

/// <summary>
/// Where things lie in a page of a live sample. All pages have one size, so any that falls free can serve again.
/// </summary>
/// <remarks>
/// A page is a block of boxes and then 32 leaves. A leaf holds 32 rows, column by column: the axes of the geometry, the
/// response, the row's number in order of arrival, its time if rows have one, and any columns that only ride along.
/// A block of boxes has the same form, for 32 boxes: the low ends by axis, the high ends, and the largest response.
/// </remarks>
internal sealed class PageLayout(int axes, bool hasTime, int riders)
{
    /// <summary>The rows of a leaf, the leaves of a page and the boxes of a block: one bit each in a mask.</summary>
    public const int Width = 32;

    public const int Rows = Width * Width;

    /// <summary>
    /// An indexed leaf has its rows in tiers of this many, a cache line of each column. No response exceeds one of an
    /// earlier tier.
    /// </summary>
    public const int Tier = 8;

    public int Axes { get; } = axes;

    public bool HasTime { get; } = hasTime;

    public int Response => Axes;

    public int Number => Axes + 1;

    public int Time => Axes + 2;

    public int FirstRider => HasTime ? Time + 1 : Time;

    public int Columns => FirstRider + riders;

    /// <summary>In doubles, as are the other lengths.</summary>
    public int BlockLength { get; } = (2 * axes + 1) * Width;

    public int LeafLength { get; } = (axes + (hasTime ? 3 : 2) + riders) * Width;

    /// <summary>Where a block's largest responses start.</summary>
    public int Largest => 2 * Axes * Width;

    public PinnedBuffer<double> NewPage() => new(BlockLength + (long)Width * LeafLength);

    /// <summary>Where a row's first column lies in its page. The others follow <see cref="Width"/> apart.</summary>
    public int PlaceOf(int row) => BlockLength + (int)((uint)row / Width) * LeafLength + (int)((uint)row % Width);

    /// <summary>A mask of the first so many lanes, rows or boxes; of all 32 if there are more.</summary>
    public static uint First(int count) => (uint)((1UL << Math.Min(count, Width)) - 1);
}
