namespace TailIndex.Kernels;

/// <summary>One thread's kernels and scratch memory, compiled for one vector width and one shape of ball.</summary>
internal sealed class CpuWorker<TLanes, TVector, TShape> : IBackendWorker
    where TLanes : struct, ILanes<TVector>
    where TVector : unmanaged
    where TShape : struct, IShape
{
    private readonly TileScan<TLanes, TVector, TShape> _scan;
    private readonly TileCount<TLanes, TVector, TShape> _count;

    public CpuWorker(SampleIndex index)
    {
        var tiling = new Tiling(index.Geometry);
        (_scan, _count) = (new(index, tiling), new(index, tiling));
    }

    public void Count(Batch batch, int[] m, WorkMonitor monitor) => _count.Run(batch, m, monitor);

    public void Sum(Batch batch, int[] k, CoefficientTable coefficients, WindowSums sums, WorkMonitor monitor) =>
        _scan.Run(batch, k, new ScanOutput(coefficients, sums, null), monitor);

    public void Select(Batch batch, int[] k, IRankSink sink, WorkMonitor monitor) =>
        _scan.Run(batch, k, new ScanOutput(null, null, sink), monitor);
}
