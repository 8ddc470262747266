using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Counts windows along the rows of a fine grid, at a cost per observation and row rather than per point.
/// </summary>
/// <remarks>
/// The points of a row whose windows hold an observation are one run of columns, or one in each period. The sweep marks
/// where each run starts and ends, and a running sum of the marks is m. A subclass solves for the centre and the reach
/// of a run. Where an end falls within rounding of a column, the ball test at that column decides, so m is exact.
/// </remarks>
internal abstract unsafe class RowSweep<TLanes, TVector, TShape>(Tiling tiling, int ownColumns)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    protected const int Stride = Rim.Stride;

    /// <summary>
    /// How far rounding can move a run's centre, as a share of the axis's largest coordinate. With u = 1.1e-16, placing
    /// a column or the first one errs by up to 7u: a difference, a quotient, a product and a sum, most of twice that
    /// size. Wrapping, finding the centre and shifting it take six more such steps. That is 26u in all, and this is
    /// 36u.
    /// </summary>
    private const double PlaceError = 4e-15;

    /// <summary>Adding this leaves a column in the upper half of a double, and its fraction in the lower.</summary>
    private const double Fixer = 1 << 20;

    /// <summary>The upper half of <see cref="Fixer"/>.</summary>
    private const int FixerBits = 0x4130_0000;

    /// <summary>A column is 2^32 fractions; two sums round to one.</summary>
    private const double Fractions = 1L << 32, FixingError = 2 / Fractions;

    /// <summary>How many observations the marks trail behind the arithmetic.</summary>
    private const int Lag = 64;

    /// <summary>The columns of some observations: their coordinates, their centres, and the subclass's own.</summary>
    private readonly PinnedBuffer<double> _placed = new((tiling.Axes + 1L + ownColumns) * Stride);
    private readonly PinnedBuffer<double> _near = new((tiling.Axes + 1L + ownColumns) * Stride);
    private readonly PinnedBuffer<double> _runs = new(2 * Stride), _point = new(tiling.Axes);
    private readonly PinnedBuffer<(int First, uint Lanes)> _doubtful = new(Stride);
    private PinnedBuffer<int> _marks;
    private int[] _rowPositions = [];
    private int _rows;

    /// <summary>The largest doubt that a sweep accepts, in columns. Beyond it the ball tests cost too much.</summary>
    public static double LargestDoubt => 0.1;

    protected Tiling Tiling { get; } = tiling;

    protected Batch Batch { get; private set; } = null!;

    protected int Columns { get; private set; }

    /// <summary>The coordinate of the first column, within one period if there is one.</summary>
    protected double Origin { get; private set; }

    /// <summary>In columns; +∞ if the rows do not wrap.</summary>
    protected double Period { get; private set; }

    /// <summary>How many columns rounding can move a centre.</summary>
    protected double CentreDoubt { get; private set; }

    /// <summary>The most columns that a run of the current tile reaches from its centre.</summary>
    protected double LongestReach { get; set; }

    /// <summary>Takes up a grid, and says whether its columns allow a sweep.</summary>
    public bool Start(Batch batch, double period)
    {
        (Batch, Columns) = (batch, Tiling.Arrangement.Lengths[Tiling.Arrangement.Rank - 1]);
        Progression axis = batch.LastAxis;
        bool wraps = double.IsFinite(period);
        double magnitude = Math.Max(Math.Abs(axis.Origin), Math.Abs(axis[Columns - 1])) + (wraps ? 2 * period : 0);
        (Origin, Period) = (wraps ? Math.IEEERemainder(axis[0], period) : axis[0], period / axis.Step);
        CentreDoubt = PlaceError * magnitude / axis.Step + FixingError;

        // The bounds on rounding fail for steps so small that products underflow.
        return axis.Step > 1e-290 && Columns < Fixer && Columns <= 2 * Period;
    }

    /// <summary>The distance from one column to the next, in units of h, in the row of a point.</summary>
    public abstract double StepAt(double* point);

    /// <summary>Whether the row of a point can be swept.</summary>
    public abstract bool Suits(double* point);

    /// <summary>
    /// How much wider than one window the windows of a tile's rows are across them, as a share of it.
    /// </summary>
    public abstract double Excess(Tile tile);

    /// <summary>Takes up a tile of whole rows, and returns how many of them can be swept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Begin(Tile tile)
    {
        int[] lengths = Tiling.Arrangement.Lengths;
        int suitable = 0;
        Span<int> positions = Scratch.Take(ref _rowPositions, _rows = tile.Count / Columns);
        for (int row = 0; row < positions.Length; row++)
        {
            int rest = row, stride = Columns, position = 0;
            for (int index = Tiling.Arrangement.Rank - 2; index >= 0; stride *= lengths[index--])
            {
                (rest, int offset) = Math.DivRem(rest, tile.Length(index));
                position += (tile.From[index] + offset) * stride;
            }
            if (Suits(PointAt(positions[row] = position))) suitable++;
        }
        return suitable;
    }

    /// <summary>Clears the marks of the tile's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear()
    {
        _marks = _marks.AtLeast(_rows * (Columns + 1L));
        _marks.Span[..(_rows * (Columns + 1))].Clear();
        Survey(_rowPositions.AsSpan(0, _rows));
    }

    /// <summary>Marks the runs of a rim's observations in every row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double* rim, int count, int weight)
    {
        count = Place(rim, count, _placed.Start);
        Unsafe.WriteUnaligned(_placed.Start + Tiling.Axes * Stride + count, TLanes.Broadcast(double.NaN));

        // Centres start within a period and a half of the first column, and the rows are at most two long.
        int lastTurn = double.IsFinite(Period) ? (int)((Columns + LongestReach + 1) / Period + 1.5) : 0;
        for (int turn = lastTurn > 0 ? -2 : 0; turn <= lastTurn; turn++)
        {
            int near = KeepNear(count, turn == 0 ? 0 : turn * Period);
            for (int row = 0; near > 0 && row < _rows; row++) SweepRow(new(row, _rowPositions[row], near, weight));
        }
    }

    /// <summary>Writes the tile's counts, given how many observations are in every window besides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(int shared, int[] m)
    {
        for (int row = 0; row < _rows; row++)
        {
            int* marks = MarksOf(row);
            Span<int> counts = m.AsSpan(_rowPositions[row], Columns);
            for (int column = 0, count = shared; column < counts.Length; column++)
                counts[column] = count += marks[column];
        }
    }

    /// <summary>Prepares for the rows that start at some positions, and sets <see cref="LongestReach"/>.</summary>
    protected abstract void Survey(ReadOnlySpan<int> rows);

    /// <summary>Writes the columns of those of a rim that may reach a row, and returns their number.</summary>
    protected abstract int Place(double* rim, int count, double* placed);

    /// <summary>Calls <see cref="Sweep"/> for one row.</summary>
    protected abstract void SweepRow(Pass pass);

    /// <summary>The coordinates of a point, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double* PointAt(int position)
    {
        Tiling.Arrangement.Locate(position, _point.Start);
        return _point.Start;
    }

    /// <param name="row">Solves for the runs.</param>
    /// <param name="doubt">How many columns rounding can move the end of one.</param>
    /// <param name="pass">What to mark.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Sweep<TRow>(in TRow row, double doubt, Pass pass) where TRow : struct, IRow<TVector>
    {
        int doubtful = MarkRuns(row, doubt, MarksOf(pass.Row) - FixerBits, pass.Count, pass.Weight);
        if (doubtful > 0) SettleDoubts(doubtful, pass);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int* MarksOf(int row) => _marks.Start + row * (Columns + 1L);

    /// <summary>Shifts the centres, and keeps the observations that can then reach a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int KeepNear(int count, double shift)
    {
        nint centres = Tiling.Axes * Stride, end = centres + (1 + ownColumns) * Stride;
        TVector offset = TLanes.Broadcast(shift - Columns / 2.0);
        TVector most = TLanes.Broadcast(Columns / 2.0 + LongestReach + 1);
        double* to = _near.Start;
        for (double* from = _placed.Start, last = from + count; from < last; from += TLanes.Count)
        {
            uint near = TLanes.AtMost(TLanes.Abs(TLanes.Add(*(TVector*)(from + centres), offset)), most);
            if (near == 0) continue;
            for (nint column = 0; column < end; column += Stride) TLanes.Compress(from + column, near, to + column);
            to += (uint)BitOperations.PopCount(near);
        }
        for (double* centre = _near.Start + centres; shift != 0 && centre < to + centres; centre += TLanes.Count)
            *(TVector*)centre = TLanes.Add(*(TVector*)centre, TLanes.Broadcast(shift));
        return (int)(to - _near.Start);
    }

    /// <summary>
    /// Finds each observation's first column and the one after its last, which are equal for an empty run. The marks
    /// trail a few vectors behind, so that the memory units make them while the arithmetic units work ahead.
    /// </summary>
    /// <returns>How many vectors have an end in doubt.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MarkRuns<TRow>(in TRow row, double doubt, int* marks, int count, int weight)
        where TRow : struct, IRow<TVector>
    {
        // Ends are moved up by the doubt, so that those in doubt have a small fraction. Those cut off have a half.
        TVector fixer = TLanes.Broadcast(Fixer + 1 + doubt);
        TVector first = TLanes.Broadcast(Fixer + 0.5), last = TLanes.Broadcast(Fixer + Columns + 0.5);
        TVector certain = TLanes.Broadcast(
            BitConverter.Int64BitsToDouble(double.ConvertToIntegerNative<long>(2 * doubt * Fractions) + 1));
        nint centres = (TShape.Axes < 4 ? TShape.Axes : Tiling.Axes) * Stride;
        (int First, uint Lanes)* doubtful = _doubtful.Start;
        double* next = _near.Start, run = _runs.Start, marked = run, end = run + count;
        for (; run < end; run += TLanes.Count, next += TLanes.Count)
        {
            TVector room = row.Room(next), reach = row.Reach(room, next);
            TVector centre = TLanes.Add(*(TVector*)(next + centres), fixer);
            TVector start = TLanes.Min(TLanes.Max(TLanes.Subtract(centre, reach), first), last);
            TVector stop = TLanes.Min(TLanes.Max(TLanes.Add(centre, reach), first), last);
            *(TVector*)run = start;
            *(TVector*)(run + Stride) = stop;
            uint lanes = TLanes.EitherLowHalfBelow(start, stop, certain);
            if (lanes != 0) *doubtful++ = ((int)(run - _runs.Start), lanes & TLanes.AtMost(row.LeastRoom, room));

            if (run < marked + Lag) continue;
            Mark(marks, marked, 0, weight);
            if (TLanes.Count > 1) Mark(marks, marked, 1, weight);
            if (TLanes.Count > 2) MarkPair(marks, marked, 2, weight);
            if (TLanes.Count > 4) MarkPair(marks, marked, 4, weight);
            if (TLanes.Count > 4) MarkPair(marks, marked, 6, weight);
            marked += TLanes.Count;
        }
        for (; marked < end; marked++) Mark(marks, marked, 0, weight);
        return (int)(doubtful - _doubtful.Start);
    }

    /// <summary>
    /// A column in doubt is the last before a run, or its own last. The ball test there corrects the marks.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SettleDoubts(int vectors, Pass pass)
    {
        int* marks = MarksOf(pass.Row);
        foreach ((int first, uint lanes) in _doubtful.Span[..vectors])
        {
            for (uint left = lanes; left != 0; left &= left - 1)
            {
                int i = first + BitOperations.TrailingZeroCount(left);
                if (i >= pass.Count) break;
                int start = ((int*)(_runs.Start + i))[1] - FixerBits;
                int stop = ((int*)(_runs.Start + Stride + i))[1] - FixerBits;
                if (start > 0 && Holds(pass.Position + start - 1, i))
                    (marks[start - 1], marks[start]) = (marks[start - 1] + pass.Weight, marks[start] - pass.Weight);
                if (stop > start && !Holds(pass.Position + stop - 1, i))
                    (marks[stop - 1], marks[stop]) = (marks[stop - 1] - pass.Weight, marks[stop] + pass.Weight);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Holds(int position, int observation) =>
        new Ball<Lanes1, double, TShape>(Tiling.RegionOf(PointAt(position)))
            .Test<Exact>(_near.Start + observation, Stride) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MarkPair(int* marks, double* runs, int i, int weight)
    {
        Mark(marks, runs, i, weight);
        Mark(marks, runs, i + 1, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mark(int* marks, double* runs, int i, int weight)
    {
        nuint start = ((uint*)runs)[2 * i + 1], stop = ((uint*)runs)[2 * (Stride + i) + 1];
        marks[start] = marks[start] + weight;
        marks[stop] = marks[stop] - weight;
    }

    /// <summary>A row of the tile, its first point, and the number and weight of the observations to mark.</summary>
    protected readonly record struct Pass(int Row, int Position, int Count, int Weight);
}

/// <summary>Solves for the runs of a vector of observations in one row.</summary>
internal unsafe interface IRow<TVector> where TVector : unmanaged
{
    /// <summary>With less room than this, an observation is surely in no window of the row.</summary>
    TVector LeastRoom { get; }

    /// <summary>What the distance across the row leaves of the ball test's limit.</summary>
    TVector Room(double* observations);

    /// <summary>Half the length of the runs, in columns; 0 where there is no room.</summary>
    TVector Reach(TVector room, double* observations);
}
