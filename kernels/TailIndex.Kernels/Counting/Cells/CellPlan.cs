using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>How the cells of a grid are cut into parts, and what that tells of the observations in each part.</summary>
/// <param name="Rows">The first axis.</param>
/// <param name="Columns">The second.</param>
/// <param name="Shift">A cell has 2^Shift parts along each axis.</param>
/// <param name="Capacity">How many observations wait in a row of cells before it is counted.</param>
internal readonly record struct CellPlan(CellAxis Rows, CellAxis Columns, int Shift, int Capacity)
{
    /// <summary>
    /// How far a distance, or its square, may be from the ball test's, in units of h. An axis's gap errs by 1e-7 from
    /// uneven points and by 2e-7 from three roundings to single precision. Squaring and adding three make that 1.4e-6.
    /// </summary>
    public const double Doubt = 2e-6;

    /// <summary>A count of so many observations fits in 16 bits.</summary>
    public const int MostCounted = ushort.MaxValue;

    /// <summary>Totals are added to so many points at a time: four vectors.</summary>
    public const int Block = 64;

    /// <summary>Observations are tested so many at a time.</summary>
    public const int Lanes = 8;

    /// <summary>The most observations that wait, in all rows together: 16 MB, or 40 on the sphere.</summary>
    private const int MostWaiting = 1 << 20;

    private const int LargestShift = 4;

    // In instructions, roughly. The rows `grid`, `wide` and `narrow` of bench/peers/run judge them.

    /// <summary>One end of a run in a <see cref="RowSweep{TLanes, TVector, TShape}"/>.</summary>
    private const double MarkCost = 8;

    /// <summary>Sorting an observation; testing it for one point; starting the tests of a part for a row.</summary>
    private const double SortCost = 50, TestCost = 2.6, PassCost = 40;

    /// <summary>Summing up one part of one cell; adding one running total to one point.</summary>
    private const double PartCost = 0.5, TotalCost = 0.15;

    public int Parts => 1 << Shift;

    /// <summary>From one part's totals to the next. An odd number of cache lines spreads them over the cache.</summary>
    public int TotalsStride { get; } = (Columns.Cells + 2 * Block) / Block * Block + Block / 2;

    /// <summary>
    /// From one row's counts to the next. The space between takes the corrections that miss the grid.
    /// </summary>
    public int CountsStride { get; } = (Columns.Cells + Block) / Block * Block;

    public int CountsLength => 2 * (Rows.Points + 1) * CountsStride;

    /// <summary>The cheapest plan for so many observations near a grid, or null if a sweep costs less.</summary>
    public static CellPlan? Choose(CellAxis? across, CellAxis? along, int observations)
    {
        if (across is not CellAxis rows || along is not CellAxis columns) return null;
        double perRow = (double)observations / rows.Cells, perCell = perRow / columns.Cells;
        int capacity = (int)Math.Min(1.5 * perRow + 64, Math.Min(MostWaiting / rows.Cells, MostCounted));
        double rounds = Math.Ceiling(perRow / capacity), points = (double)rows.Points * columns.Points;
        double edge = 4 * (rows.Reach + columns.Reach), least = MarkCost * points * perCell * 4 * rows.Reach;
        CellPlan? best = null;
        for (int shift = 0; shift <= LargestShift; shift++)
        {
            double parts = 1 << shift;
            double round = PartCost * rows.Cells * columns.Cells * parts * parts
                + (TotalCost * points * 4 * rows.Reach + PassCost * rows.Points * edge) * parts;
            double cost = SortCost * observations + TestCost * points * perCell * edge / parts + rounds * round;
            if (cost < least) (least, best) = (cost, new(rows, columns, shift, capacity));
        }
        return best;
    }

    /// <summary>The number of the part at some offsets from a point, which count parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PartAt(int across, int along) => (across & Parts - 1) << Shift | along & Parts - 1;

    /// <summary>
    /// Where a point's count is, or the surplus to take off it. A margin of one row comes before each.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountAt(int row, int column, bool surplus) =>
        (surplus ? CountsLength / 2 : 0) + (row + 1) * CountsStride + column;

    /// <summary>The point whose count or surplus is at some place; null for a margin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int? PointOf(int place)
    {
        (int row, int column) = Math.DivRem(place % (CountsLength / 2), CountsStride);
        return row > 0 && column < Columns.Points ? (row - 1) * Columns.Points + column : null;
    }
}
