using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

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

    /// <summary>
    /// Rows go in groups, each of which first drops the observations that reach none of its rows. That costs about as
    /// much as marking in this many rows, and a longer group wastes more marks on rows that an observation misses.
    /// </summary>
    private const double FilterCost = 1;

    /// <summary>The columns of some observations: their coordinates, their centres, and the subclass's own.</summary>
    private readonly PinnedBuffer<double> _placed = new((tiling.Axes + 1L + ownColumns) * Stride);
    private readonly PinnedBuffer<double> _near = new((tiling.Axes + 1L + ownColumns) * Stride);
    private readonly PinnedBuffer<double> _reaching = new((tiling.Axes + 1L + ownColumns) * Stride);
    private PinnedBuffer<double> _firstPoints;
    private int[] _rowPositions = [];
    private int _groupLength;
    private ICellCount? _cells;

    /// <summary>The largest doubt that a sweep accepts, in columns. Beyond it the ball tests cost too much.</summary>
    public static double LargestDoubt => 0.1;

    /// <summary>Whether its grids may be counted by cells, which are written for AVX2.</summary>
    public virtual bool HasCells => Avx2.IsSupported && TLanes.Count >= 4;

    protected Tiling Tiling { get; } = tiling;

    protected RunMarks<TLanes, TVector, TShape> Marks { get; } = new(tiling);

    protected Batch Batch { get; private set; } = null!;

    protected int Columns { get; private set; }

    /// <summary>The number of rows in the current tile.</summary>
    protected int Rows { get; private set; }

    protected int FirstPosition => _rowPositions[0];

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
        CentreDoubt = PlaceError * magnitude / axis.Step + RunMarks<TLanes, TVector, TShape>.Error;

        // The bounds on rounding fail for steps so small that products underflow.
        return axis.Step > 1e-290 && Columns < RunMarks<TLanes, TVector, TShape>.MostColumns
            && Columns <= 2 * Period;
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
        Span<int> positions = Scratch.Take(ref _rowPositions, Rows = tile.Count / Columns);
        _firstPoints = _firstPoints.AtLeast((long)Rows * Tiling.Axes);
        for (int row = 0; row < positions.Length; row++)
        {
            int rest = row, stride = Columns, position = 0;
            for (int index = Tiling.Arrangement.Rank - 2; index >= 0; stride *= lengths[index--])
            {
                (rest, int offset) = Math.DivRem(rest, tile.Length(index));
                position += (tile.From[index] + offset) * stride;
            }
            Tiling.Arrangement.Locate(positions[row] = position, FirstPointOf(row));
            if (Suits(FirstPointOf(row))) suitable++;
        }
        return suitable;
    }

    /// <summary>Null unless cells suit the tile, and would count so many observations at less cost.</summary>
    public abstract ICellCount? StartCells(int observations, int[] m);

    /// <summary>Clears the marks of the tile's rows, and their counts. With cells, it will mark only stacks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Clear(Tile tile, int[] m, ICellCount? cells)
    {
        _cells = cells;

        // Groups of g rows cost (1 + excess)·FilterCost/g, and waste g·excess/rows of the marks.
        double excess = Excess(tile);
        _groupLength = (int)Math.Clamp(Math.Sqrt(FilterCost * Rows * (1 + excess) / excess), 1, Rows);
        Survey();
        Marks.Clear(Rows, Columns, LongestReach);
        for (int row = 0; row < Rows; row++) m.AsSpan(_rowPositions[row], Columns).Clear();
    }

    /// <summary>Marks the runs of a rim's observations in every row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double* rim, int count, int weight)
    {
        count = Place(rim, count, _placed.Start);
        EndWithNaN(_placed.Start + count);
        if (!double.IsFinite(Period))
        {
            SweepGroups(_placed.Start, count, weight);
            return;
        }

        // Centres start within a period and a half of the first column, and the rows are at most two long.
        for (int turn = -2, lastTurn = (int)((Columns + LongestReach + 1) / Period + 1.5); turn <= lastTurn; turn++)
        {
            if (KeepNear(count, turn * Period) is > 0 and int near) SweepGroups(_near.Start, near, weight);
        }
    }

    /// <summary>Adds to the tile's counts, given how many observations are in every window besides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(int shared, int[] m)
    {
        for (int row = 0; row < Rows; row++) Marks.AddUp(row, shared, m.AsSpan(_rowPositions[row], Columns));
    }

    /// <summary>Prepares for the tile's rows, and sets <see cref="LongestReach"/>.</summary>
    protected abstract void Survey();

    /// <summary>Writes the columns of those of a rim that may reach a row, and returns their number.</summary>
    protected abstract int Place(double* rim, int count, double* placed);

    /// <summary>Calls <see cref="KeepReaching{TRow}"/> for a group of rows.</summary>
    protected abstract int KeepReaching(int firstRow, int endRow, double* observations, int count);

    /// <summary>Hands some placed observations to the cells, and may overwrite its own columns.</summary>
    protected abstract void AddToCells(ICellCount cells, double* observations, int count);

    /// <summary>Has the <see cref="Marks"/> take in one row.</summary>
    protected abstract void SweepRow(SweepPass pass);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double* FirstPointOf(int row) => _firstPoints.Start + (nint)row * Tiling.Axes;

    /// <summary>Keeps the observations that have room in the nearest of a group's rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected int KeepReaching<TRow>(in TRow nearest, double* from, int count) where TRow : struct, IRow<TVector>
    {
        double* to = _reaching.Start;
        for (double* last = from + count; from < last; from += TLanes.Count)
            to += Keep(TLanes.AtMost(nearest.LeastRoom, nearest.Room(from)), from, to);
        return (int)(to - _reaching.Start);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepGroups(double* observations, int count, int weight)
    {
        if (_cells is not null && weight == 1)
        {
            AddToCells(_cells, observations, count);
            return;
        }
        for (int first = 0; first < Rows; first += _groupLength)
        {
            int end = Math.Min(first + _groupLength, Rows);
            int reaching = _groupLength == Rows ? count : KeepReaching(first, end, observations, count);
            double* kept = _groupLength == Rows ? observations : _reaching.Start;
            for (int row = first; row < end && reaching > 0; row++)
                SweepRow(new(row, _rowPositions[row], kept, reaching, weight));
        }
    }

    /// <summary>Lets a filter read whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndWithNaN(double* end)
    {
        for (nint column = 0; column <= Tiling.Axes + ownColumns; column++)
            Unsafe.WriteUnaligned(end + column * Stride, TLanes.Broadcast(double.NaN));
    }

    /// <summary>Copies the chosen of a vector of observations, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Keep(uint chosen, double* from, double* to)
    {
        TVector first = TLanes.Compress(*(TVector*)from, chosen);
        TVector second = TLanes.Compress(*(TVector*)(from + Stride), chosen);
        if (TShape.Axes > 1) TLanes.Compress(from + 2 * Stride, chosen, to + 2 * Stride);
        *(TVector*)(to + Stride) = second;
        *(TVector*)to = first;
        for (nint column = 3; TShape.Axes > 2 && column <= Tiling.Axes + ownColumns; column++)
            TLanes.Compress(from + column * Stride, chosen, to + column * Stride);
        return (uint)BitOperations.PopCount(chosen);
    }

    /// <summary>Shifts the centres, and keeps the observations that can then reach a column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int KeepNear(int count, double shift)
    {
        nint centres = Tiling.Axes * Stride;
        TVector offset = TLanes.Broadcast(shift - Columns / 2.0);
        TVector most = TLanes.Broadcast(Columns / 2.0 + LongestReach + 1);
        double* to = _near.Start;
        for (double* from = _placed.Start, last = from + count; from < last; from += TLanes.Count)
        {
            uint near = TLanes.AtMost(TLanes.Abs(TLanes.Add(*(TVector*)(from + centres), offset)), most);
            if (near != 0) to += Keep(near, from, to);
        }
        for (double* centre = _near.Start + centres; shift != 0 && centre < to + centres; centre += TLanes.Count)
            *(TVector*)centre = TLanes.Add(*(TVector*)centre, TLanes.Broadcast(shift));
        EndWithNaN(to);
        return (int)(to - _near.Start);
    }
}
