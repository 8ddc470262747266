using System.Diagnostics;
using ILGPU.Runtime;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// A stream, with the buffers of the one piece that is on it. <see cref="PieceViews"/> explains them.
/// </summary>
internal sealed class Lane(DeviceRuntime runtime, AcceleratorStream stream)
{
    public readonly DeviceArray<double> GridAxes = new(runtime, stream), Points = new(runtime, stream),
        Scales = new(runtime, stream), Weights = new(runtime, stream),
        LastLogs = new(runtime, stream), Thresholds = new(runtime, stream), Sums = new(runtime, stream);

    public readonly DeviceArray<int> GridRuns = new(runtime, stream), K = new(runtime, stream),
        Places = new(runtime, stream), TileOf = new(runtime, stream), TileStarts = new(runtime, stream),
        Asked = new(runtime, stream), Lists = new(runtime, stream), WeightStarts = new(runtime, stream),
        Found = new(runtime, stream), Selected = new(runtime, stream), LastRound = new(runtime, stream),
        RegionOf = new(runtime, stream);

    public readonly DeviceArray<float> PointOffsets = new(runtime, stream), PointRatios = new(runtime, stream),
        ListOffsets = new(runtime, stream);

    public readonly DeviceArray<long> Heaps = new(runtime, stream), ListTerms = new(runtime, stream);
    public readonly DeviceArray<LogTotal> WordTotals = new(runtime, stream), Totals = new(runtime, stream);
    public readonly DeviceArray<BoxAxis> TileBoxes = new(runtime, stream);
    public readonly DeviceArray<Word> Words = new(runtime, stream);
    public readonly DeviceArray<RegionAxis> RegionAxes = new(runtime, stream);
    public readonly DeviceArray<RegionState> Regions = new(runtime, stream);
    public readonly DeviceArray<Stretch> Stretches = new(runtime, stream);
    public readonly DeviceArray<byte> Status = new(runtime, stream);

    /// <summary>The table, and its version, that <see cref="Weights"/> holds.</summary>
    public (CoefficientTable? Table, int Version) WeightsOf { get; set; }

    /// <summary>Binds every view to its buffer as it now is, growing those that every pass needs.</summary>
    public PieceViews Bind(PieceViews piece, int axes) => piece with
    {
        GridAxes = GridAxes.Reserve(0),
        GridRuns = GridRuns.Reserve(0),
        Points = Points.Reserve(axes * piece.Count),
        PointOffsets = PointOffsets.Reserve(axes * piece.Count),
        PointRatios = PointRatios.Reserve(axes * piece.Count),
        Scales = Scales.Reserve(0),
        K = K.Reserve(0),
        Places = Places.Reserve(piece.Count),
        TileOf = TileOf.Reserve(piece.Count),
        TileStarts = TileStarts.Reserve(0),
        RegionOf = RegionOf.Reserve(0),
        TileBoxes = TileBoxes.Reserve(axes * piece.TileCount),
        Words = Words.Reserve(piece.TileWords),
        WordTotals = WordTotals.Reserve(piece.Folds * piece.TileWords),
        RegionAxes = RegionAxes.Reserve(0),
        Regions = Regions.Reserve(piece.RegionCount),
        Asked = Asked.Reserve(piece.RegionCount),
        Lists = Lists.Reserve(piece.Entries),
        ListOffsets = ListOffsets.Reserve(axes * piece.Entries),
        ListTerms = ListTerms.Reserve(piece.Selects ? piece.Entries : 0),
        Stretches = Stretches.Reserve(piece.Selects ? 0 : Word.For(piece.Entries)),
        Heaps = Heaps.Reserve(Math.Max(piece.HeapCapacity, 1) * piece.RegionCount),
        Weights = Weights.Reserve(0),
        WeightStarts = WeightStarts.Reserve(0),
        Found = Found.Reserve(piece.Count),
        Totals = Totals.Reserve(piece.Count),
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
