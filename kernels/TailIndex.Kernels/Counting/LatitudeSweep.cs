using System.Numerics;
using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>The sweep of a grid on the unit sphere, whose rows are circles of latitude.</summary>
/// <remarks>
/// With r the distance from the polar axis and z the height, the square of a chord is Δr² + Δz² + 4·r·r′·q, where
/// q = sin²(Δλ/2) and λ is the longitude. So a run reaches 2·asin √q from the observation's own longitude.
/// </remarks>
internal sealed unsafe class LatitudeSweep<TLanes, TVector, TShape>(Tiling tiling)
    : RowSweep<TLanes, TVector, TShape>(tiling, ownColumns: 2)
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    // After x and y come z, the centre, r and 1/(4r).
    private const int Height = 2 * Stride, Centre = 3 * Stride, Radius = 4 * Stride, Quarter = 5 * Stride;

    /// <summary>A row's r, in chords of the window. Nearer a pole q can pass 0.2, and its series is slow.</summary>
    private const double LeastRadius = 1.25;

    /// <summary>A reach takes terms until the rest is below this many columns: few ends are then in doubt.</summary>
    private const double SeriesError = 1e-5;

    /// <summary>
    /// Here <see cref="Angles.Error"/> nears the unevenness that cells allow. The window's radius is 6 m.
    /// </summary>
    private const double LargestScaleOfCells = 1e6;

    private readonly Angles<TLanes, TVector> _angles = new();
    private CellCount<TShape, SphereFrame>? _cells;
    private PinnedBuffer<(double, double)> _tables;
    private double[] _latitudes = [];
    private Band _band;
    private Circle[] _circles = [];

    private double Scale => Batch.Scales[0][0];

    private double ColumnsPerRadian => 180 / Math.PI / Batch.LastAxis.Step;

    /// <summary>
    /// How far rounding can move the room. With u = 1.1e-16, Δr and Δz err by 12u in all, for the points of a row
    /// differ in r; scaling and squaring make that 24u·scale. The ball test itself adds 10u.
    /// </summary>
    private double RoomError => 4e-15 * (Scale + 1);

    public override double StepAt(double* point) => RadiusOf(point) * Scale / ColumnsPerRadian;

    public override bool Suits(double* point) =>
        RadiusOf(point) * Scale > LeastRadius && CircleOf(point).Doubt < LargestDoubt && Period > 8;

    public override double Excess(Tile tile) =>
        Math.Abs(Math.Asin(tile.High[2]) - Math.Asin(tile.Low[2])) * Scale / 2;

    public override ICellCount? StartCells(int observations, int[] m)
    {
        // A column's place must be as sure as a row's. A window is wider than a cell, and KeepNear allows one more.
        Survey();
        if (CentreDoubt > CellAxis.Unevenness * ColumnsPerRadian / Scale || Scale > LargestScaleOfCells) return null;
        Span<double> latitudes = Scratch.Take(ref _latitudes, Rows);
        for (int row = 0; row < Rows; row++) latitudes[row] = Math.Atan2(_circles[row].Height, _circles[row].Radius);
        CellAxis? rows = CellAxis.Of(latitudes, 0.5 / Math.Asin(0.5 / Scale));
        CellAxis? columns = ColumnsPerRadian / Scale > 2 ? CellAxis.Counted(Columns, LongestReach + 1) : null;
        if (CellPlan.Choose(rows, columns, observations) is not CellPlan plan) return null;
        var frame = new SphereFrame(plan, Scale, double.DegreesToRadians(Origin), 1 / ColumnsPerRadian, ref _tables);
        (_cells ??= new(Tiling)).Start(plan, frame, FirstPosition, m);
        return _cells;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void AddToCells(ICellCount cells, double* observations, int count)
    {
        for (double* next = observations, end = next + count; next < end; next += TLanes.Count)
        {
            TVector half = _angles.HalfOf(*(TVector*)(next + Radius), *(TVector*)(next + Height), TLanes.Broadcast(1));
            *(TVector*)(next + Quarter) = TLanes.Add(half, half);
        }
        cells.Add(observations + Quarter, observations + Centre, observations, count);
    }

    protected override void Survey()
    {
        Span<Circle> circles = Scratch.Take(ref _circles, Rows);
        for (int row = 0; row < Rows; row++) circles[row] = CircleOf(FirstPointOf(row));
        _band = Band.Of(circles);
        LongestReach = 1.1 * 2 * Math.Sqrt(LargestQ(_band.LowRadius)) * ColumnsPerRadian;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override int Place(double* rim, int count, double* placed)
    {
        count = KeepInBand(rim, count, placed);
        PlaceByLongitude(placed, count);
        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override int KeepReaching(int firstRow, int endRow, double* observations, int count) =>
        KeepReaching(new Row<Nearest>(this, Band.Of(_circles.AsSpan(firstRow..endRow)), 0), observations, count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void SweepRow(SweepPass pass)
    {
        Circle circle = _circles[pass.Row];
        Marks.Add(new Row<Exact>(this, Band.Of([circle]), circle.Terms), circle.Doubt, pass);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double RadiusOf(double* point) => Math.Sqrt(point[0] * point[0] + point[1] * point[1]);

    /// <summary>A ball of chord c spans sin Δλ ≤ c/r in longitude, and q = sin²Δλ / (2 + 2·cos Δλ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LargestQ(double radius)
    {
        double sine = 1.001 / (Scale * radius);
        return sine * sine / (2 + 2 * Math.Sqrt(1 - sine * sine));
    }

    /// <summary>
    /// The terms that a row's series needs, and its doubt. An observation in reach has r′ above r/6, and an error δ in
    /// q moves 2·asin √q by less than π·√δ. A rough root moves it by less than 3e-7·√q.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Circle CircleOf(double* point)
    {
        double radius = RadiusOf(point), q = LargestQ(radius), rest = Math.Sqrt(q) * q * ColumnsPerRadian;
        int terms = 1;
        for (; terms < Angles.FewestTerms || (terms < Angles.MostTerms && rest > SeriesError); terms++) rest *= q;
        double angle = Math.PI * Math.Sqrt(RoomError * 1.5) / (Scale * radius) + 3e-7 * Math.Sqrt(q) + Angles.Error;
        return new(radius, point[2], terms, CentreDoubt + rest + angle * ColumnsPerRadian);
    }

    /// <summary>
    /// A box round an arc of latitude is loose, so this keeps the observations near the rows in r and z.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int KeepInBand(double* rim, int count, double* placed)
    {
        var nearest = new Row<Nearest>(this, _band, 0);
        double* to = placed;
        for (double* end = rim + count; rim < end; rim += TLanes.Count)
        {
            TVector x = *(TVector*)rim, y = *(TVector*)(rim + Stride), z = *(TVector*)(rim + Height);
            TVector r = TLanes.Sqrt(TLanes.MultiplyAdd(x, x, TLanes.Multiply(y, y)));
            uint near = TLanes.AtMost(nearest.LeastRoom, nearest.Room(r, z));
            for (nint column = 0; column <= Height; column += Stride) TLanes.Compress(rim + column, near, to + column);
            to += (uint)BitOperations.PopCount(near);
        }
        return (int)(to - placed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceByLongitude(double* placed, int count)
    {
        TVector perRadian = TLanes.Broadcast(2 * ColumnsPerRadian);
        TVector origin = TLanes.Broadcast(-Origin / Batch.LastAxis.Step);
        for (double* end = placed + count; placed < end; placed += TLanes.Count)
        {
            TVector x = *(TVector*)placed, y = *(TVector*)(placed + Stride);
            TVector r = TLanes.Sqrt(TLanes.MultiplyAdd(x, x, TLanes.Multiply(y, y))), half = _angles.HalfOf(x, y, r);
            *(TVector*)(placed + Centre) = TLanes.MultiplyAdd(half, perRadian, origin);
            *(TVector*)(placed + Radius) = r;
            *(TVector*)(placed + Quarter) = TLanes.Divide(TLanes.Broadcast(0.25), r);
        }
    }

    private readonly record struct Circle(double Radius, double Height, int Terms, double Doubt);

    /// <summary>The bounds of some circles.</summary>
    private readonly record struct Band(double LowRadius, double HighRadius, double LowHeight, double HighHeight)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Band Of(ReadOnlySpan<Circle> circles)
        {
            Band band = new(double.MaxValue, 0, double.MaxValue, double.MinValue);
            foreach ((double r, double z, _, _) in circles)
            {
                band = new(
                    double.MinNative(band.LowRadius, r), double.MaxNative(band.HighRadius, r),
                    double.MinNative(band.LowHeight, z), double.MaxNative(band.HighHeight, z));
            }
            return band;
        }
    }

    /// <summary>Lengths are left unscaled here, so the room is the ball test's over scale².</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly struct Row<TGap>(LatitudeSweep<TLanes, TVector, TShape> sweep, Band band, int terms)
        : IRow<TVector> where TGap : struct, IGap
    {
        private readonly TVector _lowRadius = TLanes.Broadcast(band.LowRadius);
        private readonly TVector _highRadius = TLanes.Broadcast(band.HighRadius);
        private readonly TVector _lowHeight = TLanes.Broadcast(band.LowHeight);
        private readonly TVector _highHeight = TLanes.Broadcast(band.HighHeight);
        private readonly TVector _limit =
            TLanes.Broadcast(Ball<TLanes, TVector, TShape>.Limit / sweep.Scale / sweep.Scale);
        private readonly TVector _perRadius = TLanes.Broadcast(1 / band.LowRadius);
        private readonly TVector _perHalfAngle = TLanes.Broadcast(2 * sweep.ColumnsPerRadian);
        private readonly Angles<TLanes, TVector> _angles = sweep._angles;

        public TVector LeastRoom { get; } = TLanes.Broadcast(-sweep.RoomError / sweep.Scale / sweep.Scale);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Room(double* observations) =>
            Room(*(TVector*)(observations + Radius), *(TVector*)(observations + Height));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Room(TVector r, TVector z)
        {
            r = Ball<TLanes, TVector, TShape>.Gap<TGap>(r, r, _lowRadius, _highRadius, default);
            z = Ball<TLanes, TVector, TShape>.Gap<TGap>(z, z, _lowHeight, _highHeight, default);
            return TLanes.Subtract(_limit, TLanes.MultiplyAdd(r, r, TLanes.Multiply(z, z)));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Radicand(TVector room, double* observations) => TLanes.Multiply(
            TLanes.Max(room, default), TLanes.Multiply(*(TVector*)(observations + Quarter), _perRadius));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TVector Reach(TVector q) =>
            TLanes.Multiply(_angles.Half(q, TLanes.RoughSqrt(q), terms), _perHalfAngle);
    }
}
