using TailIndex.Kernels;

namespace TailIndex.Tests;

/// <summary>Every plan of cells, whichever would be chosen, against the ball test of each row at each point.</summary>
public unsafe class CellCountTests
{
    private const int Rows = 9, Columns = 70;

    public static TheoryData<int, int> Plans => new() { { 0, 500 }, { 1, 7 }, { 2, 500 }, { 3, 1 }, { 4, 40 } };

    [Theory]
    [MemberData(nameof(Plans))]
    public void Flat_cells_count_exactly(int shift, int capacity)
    {
        var plan = new CellPlan(new(0, 1, 5, Rows), new(0, 1, 5, Columns), shift, capacity);
        AssertCounts<EuclideanNorm, TwoAxes, FlatFrame>(plan, new(plan, Norm.Euclidean), 0.2, (u, v) => [u, v]);
        AssertCounts<ChebyshevNorm, TwoAxes, FlatFrame>(plan, new(plan, Norm.Chebyshev), 0.2, (u, v) => [u, v]);
        AssertCounts<ManhattanNorm, TwoAxes, FlatFrame>(plan, new(plan, Norm.Manhattan), 0.2, (u, v) => [u, v]);
    }

    [Theory]
    [MemberData(nameof(Plans))]
    public void Cells_on_the_sphere_count_exactly(int shift, int capacity)
    {
        const double Step = 0.02, West = 3;
        PinnedBuffer<(double, double)> tables = default;
        double scale = 0.5 / Math.Sin(2.5 * Step);
        foreach (double south in (double[])[-0.07, 0.9])
        {
            var plan = new CellPlan(new(south, 1 / Step, 5, Rows), new(0, 1, 12, Columns), shift, capacity);
            AssertCounts<EuclideanNorm, ThreeAxes, SphereFrame>(
                plan, new(plan, scale, West, Step, ref tables), scale, (u, v) =>
                    [Math.Cos(u) * Math.Cos(West + v * Step), Math.Cos(u) * Math.Sin(West + v * Step), Math.Sin(u)]);
        }
        GC.KeepAlive(tables);
    }

    [Fact]
    public void Cells_need_even_steps()
    {
        Assert.Equal(-4, CellAxis.Of([1, 0.75, 0.5], 1)!.Value.PerStep);
        Assert.Null(CellAxis.Of([0, 0.250001, 0.5], 1));
        Assert.Null(CellAxis.Of([0.5, 0.5], 1));
        Assert.Null(CellAxis.Of([0.5], 1));
    }

    private static void AssertCounts<TNorm, TAxes, TFrame>(
        CellPlan plan, TFrame frame, double scale, Func<double, double, double[]> coordinatesOf)
        where TNorm : struct, IConstant<Norm>
        where TAxes : struct, IConstant<int>
        where TFrame : struct, ICellFrame
    {
        Assert.SkipUnless(System.Runtime.Intrinsics.X86.Avx2.IsSupported, "Cells need AVX2.");
        double Across(double row) => plan.Rows.First + row / plan.Rows.PerStep;
        double[][] points =
            [.. Enumerable.Range(0, Rows * Columns).Select(i => coordinatesOf(Across(i / Columns), i % Columns))];
        var batch = new Batch(TAxes.Value) { Count = points.Length };
        for (int axis = 0; axis < TAxes.Value; axis++)
            (batch.Coordinates[axis], batch.Scales[axis][0]) = ([.. points.Select(point => point[axis])], scale);
        var geometry = new Geometry(TNorm.Value, [.. points[0].Select(_ => double.PositiveInfinity)]);
        var tiling = new Tiling(geometry);
        tiling.Start(batch);

        int[] m = new int[points.Length], expected = new int[points.Length];
        var cells = new CellCount<BallShape<TNorm, TAxes, NotPeriodic>, TFrame>(tiling);
        cells.Start(plan, frame, 0, m);
        var random = new Random(plan.Shift);
        double* columns = stackalloc double[3 * Rim.Stride];
        for (int row = 0; row < 1500; row++)
        {
            // A third lie on the lattice, and so on edges; a third lie beside it, where single precision cannot tell.
            double Place(int count) => random.Next(-5, count + 5) + (row % 3) switch
            {
                0 => 0,
                1 => (random.NextDouble() - 0.5) * Math.Pow(10, -4 - 6 * random.NextDouble()),
                _ => random.NextDouble(),
            };
            double across = Across(Place(Rows)), along = Place(Columns);
            double[] x = coordinatesOf(across, along);
            for (int axis = 0; axis < x.Length; axis++) columns[axis * Rim.Stride] = x[axis];
            cells.Add(&across, &along, columns, 1);
            for (int i = 0; i < points.Length; i++)
            {
                double total = 0;
                for (int axis = 0; axis < x.Length; axis++)
                {
                    double gap = Math.Abs(x[axis] - points[i][axis]) * scale;
                    total = TNorm.Value == Norm.Chebyshev ? Math.Max(total, gap)
                        : total + (TNorm.Value == Norm.Euclidean ? gap * gap : gap);
                }
                if (total <= geometry.Limit) expected[i]++;
            }
        }
        cells.Finish(WorkMonitor.None);
        Assert.Equal(expected, m);
    }
}
