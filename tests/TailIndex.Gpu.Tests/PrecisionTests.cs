using TailIndex.Kernels;

namespace TailIndex.Gpu.Tests;

/// <summary>Single precision must never decide a test differently from the processor.</summary>
public class PrecisionTests
{
    public static TheoryData<Target> Everywhere => ConformanceTests.Everywhere;

    // Every observation lies within rounding of the edge, where a fused multiply-add would move some across it.
    [Theory, MemberData(nameof(Everywhere))]
    public void The_edge_of_the_ball_is_the_processors_to_the_last_bit(Target target)
    {
        const double H = 0.3, Edge = H * Geometry.Radius;
        var random = new Random(3);
        double[] x = [.. Enumerable.Range(0, 2000).Select(_ => Edge * random.NextDouble())];
        foreach (Metric metric in new[] { Metric.Euclidean, Metric.Manhattan })
        {
            double[] y = Array.ConvertAll(x, x =>
                (metric == Metric.Euclidean ? Math.Sqrt(Edge * Edge - x * x) : Edge - x) + 1e-16 * random.NextDouble());
            var sample = new Sample([x, y], x, new SampleOptions { Metric = metric });
            if (!target.Takes(sample)) continue;
            var options = new EstimateOptions { Bandwidth = [H], KFraction = 0.9 };
            // The second point keeps the first from being settled by the bounds of its tile.
            var points = new Grid(new GridAxis(0, 0.001, 2), new GridAxis(0, 0.001, 2));
            Assert.InRange(Jobs.AssertAgree(sample, options, points, target.Open()).M[0], 200, x.Length - 200);
        }
    }

    // Each observation misses the edge of one point's window by 1e-16 to 1e-4 of h, on either side: from far below the
    // rounding of a float to above the margin. The points' own h differ, and their cells straddle a period's end.
    [Theory, MemberData(nameof(Everywhere))]
    public void Observations_at_every_distance_from_the_edge_fall_on_the_right_side(Target target)
    {
        GpuBackend backend = target.Open();
        var random = new Random(5);
        (double Origin, double H, double Period)[] places =
        [
            (0, 1, 0), (1.7e9, 3, 0), (-4e15, 1e4, 0), (0, 1e-200, 0), (0, 1e295, 0), (0, 1e-300, 0),
            (0, 1, 2.1), (0, 1, 365), (0, 1, 1e11), (0, 1, 1e15),
        ];
        foreach (Metric metric in new[] { Metric.Euclidean, Metric.Chebyshev, Metric.Manhattan })
        {
            foreach (int axes in new[] { 1, 2, 3, 5 })
            {
                foreach ((double origin, double h, double period) in places)
                {
                    var space = new SampleOptions
                    {
                        Metric = metric,
                        Periods = period > 0 ? [period, .. new double[axes - 1]] : [],
                    };
                    Check(space, axes, origin, h);
                }
            }
        }

        void Check(SampleOptions space, int axes, double origin, double h)
        {
            const int Points = 24, Rows = 600;
            double[][] t = [.. Enumerable.Range(0, axes).Select(_ => Draw(Points, u => origin + h * (u - 0.3) / axes))];
            double[] ownH = Draw(Points, u => h * (1 + 0.05 * u)), y = Draw(Rows, u => 1 / (1 - u));
            double[][] x = [.. t.Select(_ => new double[Rows])];
            for (int row = 0, point = 0; row < Rows; row++, point = row % Points)
            {
                double[] way = Draw(axes, u => u - 0.5);
                double length = space.Metric switch
                {
                    Metric.Euclidean => Math.Sqrt(way.Sum(step => step * step)),
                    Metric.Manhattan => way.Sum(Math.Abs),
                    _ => way.Max(Math.Abs),
                };
                double miss = (random.Next(2) - 0.5) * Math.Pow(10, -4 - 12 * random.NextDouble());
                for (int axis = 0; axis < axes; axis++)
                    x[axis][row] = t[axis][point] + way[axis] / length * ownH[point] * (Geometry.Radius + miss);
            }

            var sample = new Sample([.. x], y, space);
            if (!target.Takes(sample)) return;
            var options = new EstimateOptions { KFraction = 0.8, Threads = 1 };
            EstimateTable table = Jobs.AssertAgree(sample, options, new PointList([.. t], [ownH]), backend);
            Assert.Contains(PointStatus.Ok, table.Status.ToArray());
        }

        double[] Draw(int count, Func<double, double> of) =>
            [.. Enumerable.Range(0, count).Select(_ => of(random.NextDouble()))];
    }

    [Theory, MemberData(nameof(Everywhere))]
    public void A_lattice_near_epoch_seconds_with_ties_on_every_edge_matches_brute_force(Target target)
    {
        const double Origin = 1.7e9;
        var random = new Random(7);
        double[] Draw() => [.. Enumerable.Range(0, 3000).Select(_ => Origin + random.Next(40))];
        double[][] x = [Draw(), Draw()];
        double[] y = [.. x[0].Select(_ => (double)random.Next(1, 500))];
        var axis = new GridAxis(Origin + 10, Origin + 29, 20);
        var options = new EstimateOptions { Bandwidth = [13], K = 40 };
        EstimateTable table = Jobs.AssertAgree(new Sample([.. x], y), options, new Grid(axis, axis), target.Open());
        for (int i = 0; i < table.Count; i++)
        {
            int[] rows = Reference.WindowRows(x, y, new(), [Origin + 10 + i / 20, Origin + 10 + i % 20], [13, 13]);
            Assert.Equal((rows.Length, y[rows[40]]), (table.M[i], table["threshold"][i]));
        }
    }

    // Their sum overflows 64 bits many times, and their differences once.
    [Theory, MemberData(nameof(Everywhere))]
    public void Hill_has_the_processors_bits_for_responses_of_any_size(Target target)
    {
        (double[][] x, _) = new Simulation(Law.Pareto, 1).Next(3000, 2);
        var random = new Random(9);
        foreach ((double least, double span) in new[] { (-320.0, 628.0), (300, 8), (0, 1e-12) })
        {
            double[] y = [.. x[0].Select(_ => Math.Pow(10, least + span * random.NextDouble()))];
            var options = new EstimateOptions { Bandwidth = [0.5], KFraction = 0.95 };
            Jobs.AssertAgree(new Sample([.. x], y), options, Jobs.Square(12), target.Open());
        }
    }
}
