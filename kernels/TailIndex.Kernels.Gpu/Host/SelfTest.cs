namespace TailIndex.Kernels.Gpu;

/// <summary>
/// A driver compiles the kernels anew on every machine. So before a shape's kernels are trusted with a job they do a
/// small one, and have to agree with the processor.
/// </summary>
internal static class SelfTest
{
    public const string Failure = "its results on a test sample differ from the processor's";

    private const int Rows = 4000, K = 30, AboutPoints = 500;

    /// <summary>The commonest, for testing a device before any sample is known.</summary>
    public static Geometry Plane { get; } = new(Norm.Euclidean, [double.PositiveInfinity, double.PositiveInfinity]);

    /// <summary>Runs all the kernels that a geometry uses.</summary>
    public static bool Passes(DeviceRuntime runtime, Geometry like)
    {
        double[] periods = [.. Enumerable.Repeat(double.PositiveInfinity, Math.Min(like.Axes, 4))];
        if (like.IsPeriodic) periods[^1] = 1;
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble())];
        var index = new SampleIndex(
            new Geometry(like.Norm, periods), [.. periods.Select(_ => Draw())], new Ranking(Draw(), negate: false));

        var expected = new Answers(CpuBackend.OneLane.CreateWorker(index), periods.Length);
        var actual = new Answers(new GpuWorker(runtime, index), periods.Length);
        return expected.M.SequenceEqual(actual.M)
            && expected.Ranks.SequenceEqual(actual.Ranks)
            && expected.Sums.Status.SequenceEqual(actual.Sums.Status)
            && expected.Sums.Threshold.SequenceEqual(actual.Sums.Threshold)
            && expected.Sums.Sums.Zip(actual.Sums.Sums).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-11);
    }

    /// <summary>On a grid from 0.1 to 0.35, with an h that leaves every window more than k rows.</summary>
    private sealed class Answers : IRankSink
    {
        public Answers(IBackendWorker worker, int axes)
        {
            int side = (int)Math.Pow(AboutPoints, 1.0 / axes), count = (int)Math.Pow(side, axes);
            (M, Ranks, Sums) = (new int[count], new int[count * (K + 1)], new(2, count));
            var batch = new Batch(axes) { Count = count, IsGrid = true, LargestK = K };
            batch.LastAxis = new(0.1, 0.25 / side, 0);
            for (int axis = 0; axis < axes; axis++)
            {
                batch.Coordinates[axis] = [.. Enumerable.Range(0, side).Select(i => batch.LastAxis[i])];
                (batch.Shape[axis], batch.Scales[axis][0]) = (side, 1 / (0.15 * axes));
            }
            int[] k = [.. Enumerable.Repeat(K, count)];
            int stride = CoefficientTable.Padded(K);
            var table = new CoefficientTable(2)
            {
                StartsWithOnes = true,
                SharedStride = stride,
                Values = [.. Enumerable.Repeat(1.0, stride), .. Enumerable.Range(1, stride).Select(i => 1.0 / i)],
            };

            worker.Count(batch, M, WorkMonitor.None);
            worker.Sum(batch, k, table, Sums, WorkMonitor.None);
            worker.Select(batch, k, this, WorkMonitor.None);
        }

        public int[] M { get; }

        public int[] Ranks { get; }

        public WindowSums Sums { get; }

        public void Accept(int point, ReadOnlySpan<int> ranks) => ranks.CopyTo(Ranks.AsSpan(point * (K + 1)));
    }
}
