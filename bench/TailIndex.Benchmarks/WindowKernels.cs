using TailIndex.Kernels;

namespace TailIndex.Benchmarks;

/// <summary>Each kernel at each vector width, in time per point.</summary>
public class WindowKernels
{
    private const int Side = 256, Points = Side * Side, SinglePoints = 2048;

    private readonly int[] _k = [.. Enumerable.Repeat(GridData.K, Points)], _m = new int[Points];
    private readonly WindowSums _sums = new(1, Points);
    private readonly CoefficientTable _hill =
        new(1) { StartsWithOnes = true, Values = [.. Enumerable.Repeat(1.0, 256)] };
    private readonly CoefficientTable _weighted = new(1) { Values = [.. Enumerable.Repeat(1.0 / GridData.K, 256)] };
    private readonly Batch _grid = NewBatch(), _list = NewBatch(), _one = NewBatch();
    private IBackendWorker _worker = null!;

    public static IEnumerable<Backend> Backends => CpuBackend.Available;

    [ParamsSource(nameof(Backends))]
    public Backend Backend { get; set; } = Backend.Auto;

    [GlobalSetup]
    public void Setup()
    {
        _worker = Backend.CreateWorker(GridData.Sample.Index);
        (_grid.IsGrid, _grid.LastAxis, _one.Count) = (true, new Progression(0.3, 0.001, 0), 1);
        var random = new SeededRandom(1);
        for (int axis = 0; axis < 2; axis++)
        {
            _grid.Shape[axis] = Side;
            _grid.Coordinates[axis] = [.. Enumerable.Range(0, Side).Select(i => _grid.LastAxis[i])];
            _list.Coordinates[axis] = [.. Enumerable.Range(0, Points).Select(_ => 0.3 + 0.256 * random.NextUniform())];
        }
    }

    [Benchmark(OperationsPerInvoke = Points)]
    public void SumOnGrid() => _worker.Sum(_grid, _k, _hill, _sums, WorkMonitor.None);

    [Benchmark(OperationsPerInvoke = Points)]
    public void WeightedSumOnGrid() => _worker.Sum(_grid, _k, _weighted, _sums, WorkMonitor.None);

    [Benchmark(OperationsPerInvoke = Points)]
    public void SumOnList() => _worker.Sum(_list, _k, _hill, _sums, WorkMonitor.None);

    [Benchmark(OperationsPerInvoke = SinglePoints)]
    public void SumAtOnePoint()
    {
        for (int i = 0; i < SinglePoints; i++) _worker.Sum(One(i), _k, _hill, _sums, WorkMonitor.None);
    }

    [Benchmark(OperationsPerInvoke = Points)]
    public void CountOnGrid() => _worker.Count(_grid, _m, WorkMonitor.None);

    [Benchmark(OperationsPerInvoke = Points)]
    public void CountOnList() => _worker.Count(_list, _m, WorkMonitor.None);

    [Benchmark(OperationsPerInvoke = SinglePoints)]
    public void CountAtOnePoint()
    {
        for (int i = 0; i < SinglePoints; i++) _worker.Count(One(i), _m, WorkMonitor.None);
    }

    private static Batch NewBatch()
    {
        var batch = new Batch(2) { Count = Points, LargestK = GridData.K };
        batch.Scales[0][0] = batch.Scales[1][0] = 1 / GridData.H;
        return batch;
    }

    private Batch One(int row)
    {
        for (int axis = 0; axis < 2; axis++) _one.Coordinates[axis][0] = GridData.Columns.Covariates[axis][row];
        return _one;
    }
}
