using System.Diagnostics;
using ILGPU.Runtime;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// A stream, with the buffers of the one piece that is on it. <see cref="PieceViews"/> explains them.
/// </summary>
internal sealed class Lane(DeviceRuntime runtime, AcceleratorStream stream)
{
    public readonly DeviceArray<double> GridAxes = new(runtime, stream), Points = new(runtime, stream),
        Scales = new(runtime, stream), Extents = new(runtime, stream), Weights = new(runtime, stream),
        LastLogs = new(runtime, stream), Thresholds = new(runtime, stream), Sums = new(runtime, stream);

    public readonly DeviceArray<int> GridRuns = new(runtime, stream), K = new(runtime, stream),
        Places = new(runtime, stream), TileOf = new(runtime, stream), TileStarts = new(runtime, stream),
        Asked = new(runtime, stream), Lists = new(runtime, stream), WeightStarts = new(runtime, stream),
        Found = new(runtime, stream), Selected = new(runtime, stream), LastRound = new(runtime, stream);

    public readonly DeviceArray<TileState> Tiles = new(runtime, stream);
    public readonly DeviceArray<long> Heaps = new(runtime, stream);
    public readonly DeviceArray<byte> Status = new(runtime, stream);

    /// <summary>The table, and its version, that <see cref="Weights"/> holds.</summary>
    public (CoefficientTable? Table, int Version) WeightsOf { get; set; }

    /// <summary>Binds every view to its buffer as it now is, growing those that every pass needs.</summary>
    public PieceViews Bind(PieceViews piece, int axes) => piece with
    {
        GridAxes = GridAxes.Reserve(0),
        GridRuns = GridRuns.Reserve(0),
        Points = Points.Reserve(axes * piece.Count),
        Scales = Scales.Reserve(0),
        K = K.Reserve(0),
        Places = Places.Reserve(piece.Count),
        TileOf = TileOf.Reserve(piece.Count),
        TileStarts = TileStarts.Reserve(0),
        Extents = Extents.Reserve(4 * axes * piece.TileCount),
        Tiles = Tiles.Reserve(piece.TileCount),
        Asked = Asked.Reserve(piece.TileCount),
        Lists = Lists.Reserve(piece.ListCapacity * piece.TileCount),
        Heaps = Heaps.Reserve(piece.HeapCapacity * piece.TileCount),
        Weights = Weights.Reserve(0),
        WeightStarts = WeightStarts.Reserve(0),
        Found = Found.Reserve(piece.Count),
        LastLogs = LastLogs.Reserve(piece.Count),
        Thresholds = Thresholds.Reserve(piece.Count),
        Status = Status.Reserve(piece.Count),
        Sums = Sums.Reserve(piece.Series * piece.Count),
        Selected = Selected.Reserve(piece.SelectedStride * piece.Count),
        LastRound = LastRound.Reserve(1),
    };

    public void Launch(DeviceKernel kernel, int threads, in SampleViews sample, in PieceViews piece)
    {
        long start = Stopwatch.GetTimestamp();
        runtime.Launch(kernel, stream, threads, sample, piece);
        runtime.Traffic.Record(start, launches: 1);
    }

    public void Flush() => DeviceRuntime.Flush(stream);

    public void Wait()
    {
        long start = Stopwatch.GetTimestamp();
        stream.Synchronize();
        runtime.Traffic.Record(start);
    }
}
