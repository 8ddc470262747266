using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>Counts windows along the rows of a fine grid, at a cost per observation and row rather than per point.</summary>
/// <remarks>
/// A ball is convex, so the points of a row whose windows hold an observation are one run of columns. The sweep marks
/// where each run starts and ends, and a running sum of the marks is m. It solves for an end of the run only to the
/// nearest column, and the ball test at that column says on which side the end lies, so the count is exact.
/// </remarks>
internal sealed unsafe class RowSweep<TLanes, TVector, TShape>(Geometry geometry)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>Adding this rounds a double to a whole number, which then stands in its low 32 bits.</summary>
    private const double Rounder = 1.5 * (1L << 52);

    private readonly int _last = geometry.Axes - 1;
    private PinnedBuffer<double> _rowCoordinates;
    private PinnedBuffer<int> _marks;
    private PinnedBuffer<double> _runs;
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

        // Rounding must move an end by much less than half a column.
        double magnitude = Math.Max(Math.Abs(axis.Origin), Math.Abs(coordinates[shape - 1]));
        bool resolved = axis.Step > 1e-12 * magnitude && axis.Step * batch.Scales[_last][0] > 1e-6 && axis.Step > 1e-290;
        if (!resolved || double.IsFinite(geometry.Periods[_last])) return 0;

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
            for (int axis = _last - 1, rest = row, stride = _batch.Shape[_last]; axis >= 0; stride *= _batch.Shape[axis--])
            {
                (rest, int offset) = Math.DivRem(rest, tile.To[axis] - tile.From[axis]);
                _rowCoordinates.Start[row * _last + axis] = _batch.Coordinates[axis][tile.From[axis] + offset];
                _rowPositions[row] += (tile.From[axis] + offset) * stride;
            }
        }
    }

    /// <summary>Marks the runs of some observations in every row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double* columns, nint stride, int count, int weight)
    {
        if (2 * stride > _runs.Length) _runs = _runs.AtLeast(2 * stride);
        double* starts = _runs.Start, ends = starts + stride;
        for (int row = 0; row < _rows; row++)
        {
            FindRuns(_rowCoordinates.Start + row * _last, columns, stride, count);
            int* marks = _marks.Start + row * (_columns + 1L) - _batch.LastAxis.First;
            for (nint i = 0; i < count; i++)
            {
                marks[*(uint*)(starts + i)] += weight;
                marks[*(uint*)(ends + i)] -= weight;
            }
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
            for (int column = 0, count = shared; column < counts.Length; column++) counts[column] = count += marks[column];
        }
    }

    /// <summary>Writes each observation's first column, and the one after its last. An empty run has them equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRuns(double* row, double* columns, nint stride, int count)
    {
        int last = TShape.Axes < 4 ? TShape.Axes - 1 : _last;
        var rowRegion = new Region(row, row, _tile.LeastScale, _tile.Outer.Periods, last);
        Progression axis = _batch.LastAxis;
        var line = new Line(axis, _tile.LeastScale[last]);
        TVector limit = TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit);
        TVector perStep = TLanes.Broadcast(1 / axis.Step), stepsPerH = TLanes.Broadcast(1 / (axis.Step * _tile.LeastScale[last]));
        TVector firstColumn = TLanes.Broadcast(Rounder + axis.First), lastColumn = TLanes.Broadcast(Rounder + axis.First + _columns - 1);
        TVector one = TLanes.Broadcast(1), rounder = TLanes.Broadcast(Rounder);
        double* starts = _runs.Start, ends = starts + stride;
        for (nint i = 0; i < count; i += TLanes.Count)
        {
            TVector across = default;
            for (int a = 0; a < last; a++)
            {
                TVector term = new Ball<TLanes, TVector, TShape>.Axis(rowRegion, a).Term<Exact>(columns + a * stride + i);
                across = a == 0 ? term : Ball<TLanes, TVector, TShape>.Join(across, term);
            }

            // What the other axes leave of the radius.
            TVector left = TShape.Norm == Norm.Chebyshev
                ? TLanes.WhereAtMost(across, limit, limit)
                : TLanes.Max(TLanes.Subtract(limit, across), default);
            TVector reach = TLanes.Multiply(TShape.Norm == Norm.Euclidean ? TLanes.Sqrt(left) : left, stepsPerH);

            TVector x = *(TVector*)(columns + last * stride + i);
            TVector centre = TLanes.Multiply(TLanes.Subtract(x, line.Origin), perStep);
            TVector low = TLanes.Min(TLanes.Max(TLanes.Add(TLanes.Subtract(centre, reach), rounder), firstColumn), lastColumn);
            TVector high = TLanes.Min(TLanes.Max(TLanes.Add(TLanes.Add(centre, reach), rounder), firstColumn), lastColumn);

            TVector lowInside = TLanes.WhereAtMost(line.Distance(across, x, TLanes.Subtract(low, rounder)), limit, one);
            TVector highInside = TLanes.WhereAtMost(line.Distance(across, x, TLanes.Subtract(high, rounder)), limit, one);
            TVector start = TLanes.Subtract(TLanes.Add(low, one), lowInside);
            *(TVector*)(starts + i) = start;
            *(TVector*)(ends + i) = TLanes.Max(start, TLanes.Add(high, highInside));
        }
    }

    /// <summary>The last axis of the grid.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Line(Progression axis, double scale)
    {
        public readonly TVector Origin = TLanes.Broadcast(axis.Origin);
        private readonly TVector _step = TLanes.Broadcast(axis.Step), _scale = TLanes.Broadcast(scale);

        /// <summary>Finishes the ball test for the point in a column, with the operations that placed the point.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Distance(TVector across, TVector x, TVector column)
        {
            TVector gap = TLanes.Subtract(x, TLanes.Add(Origin, TLanes.Multiply(column, _step)));
            if (TShape.Norm != Norm.Euclidean) gap = TLanes.Abs(gap);
            return Ball<TLanes, TVector, TShape>.Join(across, Ball<TLanes, TVector, TShape>.Term(gap, _scale));
        }
    }
}
