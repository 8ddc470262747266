using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// Counts windows along the rows of a fine grid, at a cost per observation and row rather than per point.
/// </summary>
/// <remarks>
/// A ball is convex, so the points of a row whose windows hold an observation are one run of columns. The sweep marks
/// where each run starts and ends, and a running sum of the marks is m. It solves for the ends of the run; where one
/// falls within rounding of a column, the ball test at that column decides, so the count is exact.
/// </remarks>
internal sealed unsafe class RowSweep<TLanes, TVector, TShape>(Geometry geometry)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>The most observations in one call of <see cref="Add"/>, padding included.</summary>
    public const int LongestRim = 648;

    private const int Lag = 32;

    /// <summary>Adding this rounds a double to a whole number, which then stands in its low 32 bits.</summary>
    private const double Rounder = 1.5 * (1L << 52);

    /// <summary>
    /// How far rounding can move a run's centre, as a share of the axis's largest coordinate. With u = 1.1e-16, placing
    /// a column (a product of up to twice that size, and a sum) errs by 3u. Finding the centre takes a difference, a
    /// reciprocal and a multiply-add, and an end one more sum, each of up to twice that size: 10u. This is 36u.
    /// </summary>
    private const double PlaceError = 4e-15;

    /// <summary>
    /// How far it can move a run's reach, as a share of h. The ball test's last term and sum, and the difference that
    /// leaves the reach's square, err by 7u together. Where a row grazes a ball the root turns that into √(7u) = 3e-8.
    /// </summary>
    private const double ReachError = 1e-7;

    /// <summary>Keeps the sweep from steps so small that products underflow, and those bounds fail.</summary>
    private const double Underflow = 1e-290;

    private readonly int _last = geometry.Axes - 1;
    private PinnedBuffer<double> _rowCoordinates;
    private PinnedBuffer<int> _marks;
    private readonly PinnedBuffer<long> _runs = new(2 * LongestRim);

    /// <summary>How many columns rounding can move the end of a run.</summary>
    private double _doubt;
    private int[] _rowPositions = [];
    private Batch _batch = null!;
    private Tile _tile = null!;
    private int _rows;
    private int _columns;

    /// <summary>Takes up a grid, and returns how many of its first columns can be swept.</summary>
    public int Start(Batch batch)
    {
        _batch = batch;
        Progression axis = batch.LastAxis;
        double[] coordinates = batch.Coordinates[_last];
        int shape = batch.Shape[_last];

        double h = 1 / batch.Scales[_last][0];
        double magnitude = Math.Max(Math.Abs(axis.Origin), Math.Abs(coordinates[shape - 1]));
        _doubt = (PlaceError * magnitude + ReachError * h + Underflow) / axis.Step;
        if (!(_doubt is > 0 and < 0.25) || double.IsFinite(geometry.Periods[_last])) return 0;

        int columns = 0;
        while (columns < shape && coordinates[columns] == axis[columns]) columns++;
        return columns;
    }

    /// <summary>Takes up a tile that starts at the first column.</summary>
    public void Begin(Tile tile)
    {
        (_tile, _columns) = (tile, tile.To[_last]);
        _rows = tile.Count / _columns;
        _rowCoordinates = _rowCoordinates.AtLeast(_rows * (_last + 1L));
        _marks = _marks.AtLeast(_rows * (_columns + 1L));
        _marks.Span[..(_rows * (_columns + 1))].Clear();
        Scratch.Take(ref _rowPositions, _rows).Clear();
        for (int row = 0; row < _rows; row++)
        {
            int rest = row, stride = _batch.Shape[_last];
            for (int axis = _last - 1; axis >= 0; stride *= _batch.Shape[axis--])
            {
                (rest, int offset) = Math.DivRem(rest, tile.To[axis] - tile.From[axis]);
                _rowCoordinates.Start[row * _last + axis] = _batch.Coordinates[axis][tile.From[axis] + offset];
                _rowPositions[row] += (tile.From[axis] + offset) * stride;
            }
        }
    }

    /// <summary>Marks the runs of some observations in every row.</summary>
    public void Add(double* columns, nint stride, int count, int weight)
    {
        for (int row = 0; row < _rows; row++)
        {
            int* marks = _marks.Start + row * (_columns + 1L) - _batch.LastAxis.First;
            MarkRuns(_rowCoordinates.Start + row * _last, columns, stride, count, marks, weight);
        }
    }

    /// <summary>Writes the tile's counts, given how many observations are in every window besides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(int shared, int[] m)
    {
        for (int row = 0; row < _rows; row++)
        {
            int* marks = _marks.Start + row * (_columns + 1L);
            Span<int> counts = m.AsSpan(_rowPositions[row], _columns);
            for (int column = 0, count = shared; column < counts.Length; column++)
                counts[column] = count += marks[column];
        }
    }

    /// <summary>
    /// Finds each observation's first column and the one after its last, which are equal for an empty run. The marks
    /// trail a few vectors behind, so that the memory units make them while the arithmetic units work ahead.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkRuns(double* row, double* columns, nint stride, int count, int* marks, int weight)
    {
        int last = TShape.Axes < 4 ? TShape.Axes - 1 : _last;
        Region tile = _tile.Outer, rowRegion = new(row, row, tile.Scale, tile.Periods, last);
        Progression axis = _batch.LastAxis;
        var firstAxis = new Ball<TLanes, TVector, TShape>.Axis(rowRegion, 0);
        var line = new Line(axis, tile.Scale[last]);
        TVector limit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit), rounder = TLanes.Broadcast(Rounder);
        TVector perStep = TLanes.Broadcast(1 / axis.Step), perH = TLanes.Broadcast(1 / (axis.Step * tile.Scale[last]));
        TVector firstMark = TLanes.Broadcast(Rounder + axis.First), half = TLanes.Broadcast(0.5);
        TVector lastMark = TLanes.Broadcast(Rounder + axis.First + _columns), certain = TLanes.Broadcast(0.5 - _doubt);

        long* run = _runs.Start, marked = run, end = run + count;
        for (; run < end; run += TLanes.Count, columns += TLanes.Count)
        {
            TVector across = last > 0 ? firstAxis.Term<Exact>(columns) : default;
            for (int other = 1; other < last; other++)
            {
                var otherAxis = new Ball<TLanes, TVector, TShape>.Axis(rowRegion, other);
                across = Ball<TLanes, TVector, TShape>.Join(across, otherAxis.Term<Exact>(columns + other * stride));
            }

            // What the other axes leave of the radius, in columns.
            TVector left = TShape.Norm == Norm.Chebyshev
                ? TLanes.WhereAtMost(across, limit, limit)
                : TLanes.Max(TLanes.Subtract(limit, across), default);
            TVector reach = TLanes.Multiply(TShape.Norm == Norm.Euclidean ? TLanes.Sqrt(left) : left, perH);

            TVector x = *(TVector*)(columns + last * stride);
            TVector centre = TLanes.MultiplyAdd(TLanes.Subtract(x, line.Origin), perStep, half);
            TVector low = TLanes.Subtract(centre, reach), high = TLanes.Add(centre, reach);
            TVector start = TLanes.Add(low, rounder), stop = TLanes.Add(high, rounder);
            TVector moved = TLanes.Max(
                TLanes.Abs(TLanes.Subtract(low, TLanes.Subtract(start, rounder))),
                TLanes.Abs(TLanes.Subtract(high, TLanes.Subtract(stop, rounder))));
            if (TLanes.AtMost(certain, moved) != 0)
            {
                TVector one = TLanes.Broadcast(1);
                low = TLanes.Add(TLanes.Subtract(low, half), rounder);
                high = TLanes.Add(TLanes.Subtract(high, half), rounder);
                start = TLanes.WhereAtMost(line.Distance(across, x, TLanes.Subtract(low, rounder)), limit, one);
                stop = TLanes.WhereAtMost(line.Distance(across, x, TLanes.Subtract(high, rounder)), limit, one);
                start = TLanes.Subtract(TLanes.Add(low, one), start);
                stop = TLanes.Max(start, TLanes.Add(high, stop));
            }
            *(TVector*)run = TLanes.Min(TLanes.Max(start, firstMark), lastMark);
            *(TVector*)(run + LongestRim) = TLanes.Min(TLanes.Max(stop, firstMark), lastMark);

            if (run < marked + Lag) continue;
            Mark(marks, marked, weight);
            if (TLanes.Count > 1) Mark(marks, marked + 1, weight);
            if (TLanes.Count > 2) MarkPair(marks, marked + 2, weight);
            if (TLanes.Count > 4) MarkPair(marks, marked + 4, weight);
            if (TLanes.Count > 4) MarkPair(marks, marked + 6, weight);
            marked += TLanes.Count;
        }
        for (; marked < end; marked++) Mark(marks, marked, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MarkPair(int* marks, long* run, int weight)
    {
        Mark(marks, run, weight);
        Mark(marks, run + 1, weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mark(int* marks, long* run, int weight)
    {
        int* start = marks + *(uint*)run, stop = marks + *(uint*)(run + LongestRim);
        *start += weight;
        *stop -= weight;
    }

    /// <summary>The last axis of the grid.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Line(Progression axis, double scale)
    {
        public readonly TVector Origin = TLanes.Broadcast(axis.Origin);
        private readonly TVector _step = TLanes.Broadcast(axis.Step), _scale = TLanes.Broadcast(scale);

        /// <summary>
        /// Finishes the ball test for the point in a column, with the operations that placed the point.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Distance(TVector across, TVector x, TVector column)
        {
            TVector gap = TLanes.Subtract(x, TLanes.Add(Origin, TLanes.Multiply(column, _step)));
            if (TShape.Norm != Norm.Euclidean) gap = TLanes.Abs(gap);
            return Ball<TLanes, TVector, TShape>.Join(across, Ball<TLanes, TVector, TShape>.Term(gap, _scale));
        }
    }
}
