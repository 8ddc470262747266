using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>The sweep of a flat grid, whose rows run along the last axis.</summary>
internal sealed unsafe class LineSweep<TLanes, TVector, TShape>(Tiling tiling)
    : RowSweep<TLanes, TVector, TShape>(tiling, ownColumns: 0)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    /// <summary>
    /// How far rounding can move a run's reach, as a share of h. With u = 1.1e-16, the ball test's last term and sum,
    /// and the difference that leaves the room, err by 7u together. Where a row grazes a Euclidean ball, the square
    /// root turns that into √(7u) = 3e-8, and its own single precision adds 1e-7.
    /// </summary>
    private static double ReachError => TShape.Norm == Norm.Euclidean ? 2e-7 : 4e-15;

    /// <summary>The low corner of a group of rows, then the high one.</summary>
    private readonly PinnedBuffer<double> _corners = new(2 * tiling.Axes);

    private CellCount<TShape, FlatFrame>? _cells;

    public override bool HasCells => base.HasCells && TShape.Axes == 2 && !TShape.IsPeriodic;

    private int Last => Tiling.Axes - 1;

    private double ColumnsPerH => 1 / (Batch.LastAxis.Step * Batch.Scales[Last][0]);

    private double Doubt => CentreDoubt + ReachError * ColumnsPerH;

    public override double StepAt(double* point) => 1 / ColumnsPerH;

    // The runs of two periods must not meet.
    public override bool Suits(double* point) => Doubt < LargestDoubt && 2.01 * ColumnsPerH + 2 < Period;

    public override double Excess(Tile tile)
    {
        double excess = 0;
        for (int axis = 0; axis < Last; axis++) excess += tile.Excess(axis);
        return excess;
    }

    public override ICellCount? StartCells(int observations, int[] m)
    {
        // The shape is tested again so that no other has cells compiled.
        if (TShape.Axes != 2 || TShape.IsPeriodic) return null;
        CellAxis? rows = CellAxis.Of(Batch.Coordinates[0].AsSpan(FirstPosition / Columns, Rows), Batch.Scales[0][0]);
        CellAxis? columns = CellAxis.Of(Batch.Coordinates[1].AsSpan(0, Columns), Batch.Scales[1][0]);
        if (CellPlan.Choose(rows, columns, observations) is not CellPlan plan) return null;
        (_cells ??= new(Tiling)).Start(plan, new(plan, TShape.Norm), FirstPosition, m);
        return _cells;
    }

    protected override void AddToCells(ICellCount cells, double* observations, int count) =>
        cells.Add(observations, observations + Stride, observations, count);

    protected override void Survey() => LongestReach = Geometry.Radius * ColumnsPerH;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override int Place(double* rim, int count, double* placed)
    {
        TVector origin = TLanes.Broadcast(Origin), perStep = TLanes.Broadcast(1 / Batch.LastAxis.Step);
        nint last = Last * Stride;
        for (double* end = rim + count; rim < end; rim += TLanes.Count, placed += TLanes.Count)
        {
            for (nint column = 0; column <= last; column += Stride)
                *(TVector*)(placed + column) = *(TVector*)(rim + column);
            *(TVector*)(placed + last + Stride) =
                TLanes.Multiply(TLanes.Subtract(*(TVector*)(rim + last), origin), perStep);
        }
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override int KeepReaching(int firstRow, int endRow, double* observations, int count)
    {
        double* low = _corners.Start, high = low + Tiling.Axes;
        for (int axis = 0; axis < Last; axis++)
        {
            var column = new ReadOnlySpan<double>(FirstPointOf(firstRow) + axis, (endRow - firstRow) * Tiling.Axes);
            (low[axis], high[axis]) = Extremes.Of(column, endRow - firstRow, 1, Tiling.Axes);
        }
        Region rows = new(low, high, Tiling.RegionOf(low).Scale, Tiling.Periods, Tiling.Axes);
        return KeepReaching(new Row<Nearest>(rows, ColumnsPerH), observations, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SweepRow(SweepPass pass) =>
        Marks.Add(new Row<Exact>(Tiling.RegionOf(FirstPointOf(pass.Row)), ColumnsPerH), Doubt, pass);

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Row<TGap>(Region point, double columnsPerH) : IRow<TVector> where TGap : struct, IGap
    {
        private readonly Ball<TLanes, TVector, TShape>.Axis _first = new(point, 0);
        private readonly TVector _columnsPerH = TLanes.Broadcast(columnsPerH);

        public TVector LeastRoom => default;

        private static TVector Limit
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Room(double* observations)
        {
            if (TShape.Axes == 1) return Limit;
            TVector across = _first.Term<TGap>(observations);
            for (int axis = 1; TShape.Axes > 2 && axis < point.Axes - 1; axis++)
            {
                var other = new Ball<TLanes, TVector, TShape>.Axis(point, axis);
                across = Ball<TLanes, TVector, TShape>.Join(across, other.Term<TGap>(observations + axis * Stride));
            }
            return TLanes.Subtract(Limit, across);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Radicand(TVector room, double* observations) =>
            TShape.Norm == Norm.Chebyshev ? TLanes.WhereAtMost(default, room, Limit) : TLanes.Max(room, default);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Reach(TVector radicand) =>
            TLanes.Multiply(TShape.Norm == Norm.Euclidean ? TLanes.RoughSqrt(radicand) : radicand, _columnsPerH);
    }
}
