namespace TailIndex.Kernels.Gpu;

/// <summary>
/// A driver compiles the kernels anew on every machine. So before a device is trusted with a job it does a small one,
/// and has to agree with the processor.
/// </summary>
internal static class SelfTest
{
    private const int Rows = 4000, Side = 24, Count = Side * Side, K = 30;

    public static bool Passes(DeviceRuntime runtime)
    {
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble())];
        var geometry = new Geometry(Norm.Euclidean, [double.PositiveInfinity, 1]);
        var index = new SampleIndex(geometry, [Draw(), Draw()], new Ranking(Draw(), negate: false));
        var expected = new Answers(CpuBackend.OneLane.CreateWorker(index));
        var actual = new Answers(new GpuWorker(runtime, index));
        return expected.M.SequenceEqual(actual.M)
            && expected.Ranks.SequenceEqual(actual.Ranks)
            && expected.Sums.Status.SequenceEqual(actual.Sums.Status)
            && expected.Sums.Threshold.SequenceEqual(actual.Sums.Threshold)
            && expected.Sums.Sums.Zip(actual.Sums.Sums).All(pair => Math.Abs(pair.First - pair.Second) <= 1e-11);
    }

    private sealed class Answers : IRankSink
    {
        public Answers(IBackendWorker worker)
        {
            var batch = new Batch(2) { Count = Count, IsGrid = true, LargestK = K, LastAxis = new(0, 0.01, 0) };
            for (int axis = 0; axis < 2; axis++)
            {
                batch.Coordinates[axis] = [.. Enumerable.Range(0, Side).Select(i => batch.LastAxis[i])];
                (batch.Shape[axis], batch.Scales[axis][0]) = (Side, 5);
            }
            int[] k = [.. Enumerable.Repeat(K, Count)];
            int stride = CoefficientTable.Padded(K);
            var table = new CoefficientTable(1) { SharedStride = stride, Values = [.. Enumerable.Repeat(1.0, stride)] };

            worker.Count(batch, M, WorkMonitor.None);
            worker.Sum(batch, k, table, Sums, WorkMonitor.None);
            worker.Select(batch, k, this, WorkMonitor.None);
        }

        public int[] M { get; } = new int[Count];

        public int[] Ranks { get; } = new int[Count * (K + 1)];

        public WindowSums Sums { get; } = new(1, Count);

        public void Accept(int point, ReadOnlySpan<int> ranks) => ranks.CopyTo(Ranks.AsSpan(point * (K + 1)));
    }
}
