using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

/// <summary>Counts the windows of an even grid, where those of a row have the same shape among the cells.</summary>
/// <remarks>
/// If each observation lay at the centre of a small part of its cell, m would be a sum of differences of running
/// totals, which a vector forms for 16 points at once. That is wrong only for parts that the window's edge crosses.
/// Their observations are tested in single precision, and about a fifth of them correct a count. Where single
/// precision cannot tell, the ball test decides, so m is exact.
/// </remarks>
internal sealed unsafe class CellCount<TShape, TFrame>(Tiling tiling) : ICellCount
    where TShape : struct, IShape
    where TFrame : struct, ICellFrame
{
    /// <summary>Corrections are made once so many are listed, which still fit the first-level cache.</summary>
    private const int LongestList = 1024;

    private readonly CellRow<TFrame> _row = new();
    private readonly Stencil _stencil = new();
    private readonly PinnedBuffer<double> _point = new(TShape.Axes);
    private CellPlan _plan;
    private TFrame _frame;
    private PinnedBuffer<double> _waiting;
    private PinnedBuffer<int> _waitingCounts, _corrections;
    private PinnedBuffer<ushort> _counts;
    private int[] _m = [];
    private int _firstPosition, _counted;

    /// <summary>Takes up whole rows of a grid, from some position on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(in CellPlan plan, in TFrame frame, int firstPosition, int[] m)
    {
        (_plan, _frame, _firstPosition, _m, _counted) = (plan, frame, firstPosition, m, 0);
        _row.Start(plan);
        if (TFrame.IsUniform) _stencil.Draw(plan, frame, 0, 0, 2 * plan.Rows.Margin);
        _waiting = _waiting.AtLeast((long)plan.Rows.Cells * plan.Capacity * TFrame.Length);
        _corrections = _corrections.AtLeast(LongestList + plan.Capacity + CellPlan.Lanes);
        (_waitingCounts = _waitingCounts.AtLeast(plan.Rows.Cells)).Span[..plan.Rows.Cells].Clear();
        (_counts = _counts.AtLeast(plan.CountsLength)).Span[..plan.CountsLength].Clear();
    }

    /// <summary>Each observation waits with the others of its row of cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double* across, double* along, double* coordinates, int count)
    {
        for (nint next = 0; Queue(across, along, coordinates, ref next, count) is >= 0 and int full;) CountRow(full);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(WorkMonitor monitor)
    {
        for (int row = 0; row < _plan.Rows.Cells; row++)
        {
            monitor.ThrowIfCancelled();
            if (_waitingCounts.Start[row] > 0) CountRow(row);
        }
        MoveCounts();
    }

    /// <summary>Stops after an observation that fills its row, and returns that row; or −1 once all wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Queue(double* across, double* along, double* coordinates, ref nint next, nint count)
    {
        CellAxis rows = _plan.Rows;
        (nint capacity, double cells) = (_plan.Capacity, rows.Cells);
        double* waiting = _waiting.Start;
        int* counts = _waitingCounts.Start;
        for (nint i = next; i < count; i++)
        {
            // The bounds of rows on the sphere let in a few that are beyond their reach.
            double place = rows.Place(across[i]);
            if (!TFrame.IsUniform && !(place >= 0 && place < cells)) continue;
            nint row = double.ConvertToIntegerNative<nint>(place), before = counts[row]++;
            double* to = waiting + (row * capacity + before) * TFrame.Length;
            Vector128.Create(across[i], along[i]).Store(to);
            if (TFrame.Length > 2)
                (to[2], to[3], to[4]) = (coordinates[i], coordinates[i + Rim.Stride], coordinates[i + 2 * Rim.Stride]);
            Sse.Prefetch0(to + 16);
            if (before + 1 < capacity) continue;
            next = i + 1;
            return (int)row;
        }
        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Waiting(int cellRow, int place) =>
        _waiting.Start + ((nint)cellRow * _plan.Capacity + place) * TFrame.Length;

    /// <summary>Counts the observations that wait in a row of cells, for each row of points that they reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountRow(int cellRow)
    {
        int count = _waitingCounts.Start[cellRow];
        if (_counted + count > CellPlan.MostCounted) MoveCounts();
        (_counted, _waitingCounts.Start[cellRow]) = (_counted + count, 0);
        _row.Load(_frame, cellRow, Waiting(cellRow, 0), count);

        // For the points of row r, this is row cellRow − r of the stencil.
        int first = Math.Max(cellRow - 2 * _plan.Rows.Margin + 1, 0), end = Math.Min(cellRow + 1, _plan.Rows.Points);
        if (!TFrame.IsUniform) _stencil.Draw(_plan, _frame, cellRow, cellRow - end + 1, cellRow - first + 1);
        AddTotals(cellRow, first, end);
        EdgePart* next = _stencil.EdgeOf(cellRow - end + 1), last = _stencil.EdgeOf(cellRow - first + 1);
        while (next < last)
        {
            int* listed = ListCorrections(cellRow, ref next, last, out bool doubtful);
            if (doubtful) SettleDoubts(cellRow, next - 1);
            Correct(listed);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTotals(int cellRow, int firstRow, int endRow)
    {
        nint parts = _plan.Parts, stride = _plan.CountsStride;
        for (int column = 0; column < _plan.Columns.Points; column += CellPlan.Block)
        {
            ushort* totals = _row.Totals + column, counts = _counts.Start + _plan.CountAt(firstRow, column, false);
            StripRun* runs = _stencil.RunsOf(cellRow - firstRow);
            for (int row = firstRow; row < endRow; row++, counts += stride, runs -= parts)
            {
                var block = (Vector256<ushort>*)counts;
                Vector256<ushort> a = block[0], b = block[1], c = block[2], d = block[3];
                for (StripRun* run = runs, end = run + parts; run < end; run++)
                {
                    Vector256<ushort>* from = (Vector256<ushort>*)(totals + run->From);
                    Vector256<ushort>* to = (Vector256<ushort>*)(totals + run->To);
                    (a, b, c, d) = (a + to[0] - from[0], b + to[1] - from[1], c + to[2] - from[2], d + to[3] - from[3]);
                }
                (block[0], block[1], block[2], block[3]) = (a, b, c, d);
            }
        }
    }

    /// <summary>
    /// Lists the counts that the totals have surely got wrong, and returns the end of the list. It stops once that is
    /// long, or after a part that has an observation in doubt.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int* ListCorrections(int cellRow, ref EdgePart* next, EdgePart* last, out bool doubtful)
    {
        float* x = _row.X, y = _row.Y, z = _row.Z;
        int* cells = _row.Cells, starts = _row.Starts, listed = _corrections.Start, full = listed + LongestList;
        Vector256<int> rowStart = Vector256.Create(cellRow * _plan.CountsStride);
        Vector256<float> doubt = Vector256.Create((float)CellPlan.Doubt), wrongBelow = -doubt;
        Vector256<float> closest = Vector256<float>.One;
        ulong* orders = CompressOrders.OfEight;
        EdgePart* part = next;
        do
        {
            var edge = new EdgeTest<TShape>(part);
            Vector256<int> target = rowStart + Vector256.Create(part->Target);
            for (nint i = starts[part->Part], end = starts[part->Part + 1]; i < end; i += CellPlan.Lanes)
            {
                Vector256<float> agreement = edge.Agreement(x, y, z, i);
                uint wrong = (uint)Avx.MoveMask(Avx.CompareLessThan(agreement, wrongBelow));
                closest = Avx.Min(Vector256.Abs(agreement), closest);
                Vector256<int> order = Avx2.ConvertToVector256Int32((byte*)(orders + wrong));
                Avx2.PermuteVar8x32(target + Vector256.Load(cells + i), order).Store(listed);
                listed += (uint)BitOperations.PopCount(wrong);
            }
        }
        while (++part < last && listed < full && Vector256.GreaterThanAll(closest, doubt));
        doubtful = !Vector256.GreaterThanAll(closest, doubt);
        next = part;
        return listed;
    }

    /// <summary>Has the ball test decide for the observations of a part that are too near the edge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SettleDoubts(int cellRow, EdgePart* part)
    {
        for (int first = _row.Starts[part->Part]; first < _row.Starts[part->Part + 1]; first += CellPlan.Lanes)
        {
            Vector256<float> agreement =
                new EdgeTest<TShape>(part).Agreement(_row.X, _row.Y, _row.Z, first);
            uint lanes = Vector256.LessThanOrEqual(Vector256.Abs(agreement), Vector256.Create((float)CellPlan.Doubt))
                .ExtractMostSignificantBits();
            for (; lanes != 0; lanes &= lanes - 1)
            {
                int i = first + BitOperations.TrailingZeroCount(lanes);
                int target = cellRow * _plan.CountsStride + part->Target + _row.Cells[i];
                if (_plan.PointOf(target) is not int point) continue;
                tiling.Arrangement.Locate(_firstPosition + point, _point.Start);
                double* observation = Waiting(cellRow, _row.Sources[i]) + TFrame.Length - TShape.Axes;
                var ball = new Ball<Lanes1, double, TShape>(tiling.RegionOf(_point.Start));
                bool isInside = ball.Test<Exact>(observation, 1) != 0, wasAssumedInside = part->Sign < 0;
                if (isInside != wasAssumedInside) _counts.Start[target]++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(int* end)
    {
        ushort* counts = _counts.Start;
        uint* next = (uint*)_corrections.Start;
        for (; next + 4 <= end; next += 4)
        {
            counts[next[0]]++;
            counts[next[1]]++;
            counts[next[2]]++;
            counts[next[3]]++;
        }
        for (; next < end; next++) counts[*next]++;
    }

    /// <summary>Adds the counts to m, before 16 bits can no longer hold them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveCounts()
    {
        int columns = _plan.Columns.Points;
        for (int row = 0; row < _plan.Rows.Points; row++)
        {
            ushort* counts = _counts.Start + _plan.CountAt(row, 0, false);
            ushort* surplus = _counts.Start + _plan.CountAt(row, 0, true);
            fixed (int* m = _m.AsSpan(_firstPosition + row * columns, columns))
            {
                nint i = 0;
                for (; i + 8 <= columns; i += 8)
                {
                    Vector128<ushort> net = Vector128.Load(counts + i) - Vector128.Load(surplus + i);
                    (Vector256.Load(m + i) + Avx2.ConvertToVector256Int32(net)).Store(m + i);
                }
                for (; i < columns; i++) m[i] += (ushort)(counts[i] - surplus[i]);
            }
        }
        _counts.Span[.._plan.CountsLength].Clear();
        _counted = 0;
    }
}
