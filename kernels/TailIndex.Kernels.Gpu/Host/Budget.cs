namespace TailIndex.Kernels.Gpu;

/// <summary>What one piece of a batch may take of a device. None of it changes a bit of any result.</summary>
/// <param name="Memory">The bytes that were free when the device was opened.</param>
internal sealed record Budget(long Memory)
{
    /// <summary>The most bytes in one buffer. OpenCL promises only a quarter of a device's memory.</summary>
    public long LargestBuffer { get; init; } = long.MaxValue;

    /// <summary>
    /// Bounds a piece's memory for regions, and again that for tiles and points together. An eighth of the
    /// largest buffer is left for the slack of a <see cref="DeviceArray{T}"/>.
    /// </summary>
    public long PieceBytes => Math.Min(Math.Min(Memory / 64, LargestBuffer / 8 * 7), 256 << 20);

    /// <summary>What is left for a sample beside the pieces of every lane, and a quarter for other programs.</summary>
    public long SampleBytes => Memory / 4 * 3 - 2 * PieceBytes * Pipeline.Lanes * DeviceRuntime.MostCalls;

    /// <summary>Enough to fill a large card, and few enough for a batch to have pieces that overlap.</summary>
    public int Points { get; init; } = 1 << 17;

    /// <summary>
    /// The most terms of ball tests in one launch. Should all of them need the exact test, at about ten operations
    /// each, a card with only 50 GFLOP/s in double precision needs 0.9 s; display watchdogs allow two or more.
    /// </summary>
    public long Terms { get; init; } = 1L << 32;

    /// <summary>About the most terms for the thread of one region in one launch.</summary>
    public int RegionTerms { get; init; } = 1 << 15;

    /// <summary>The most entries that a region lists in one round.</summary>
    public int LongestList { get; init; } = 1 << 14;

    /// <summary>The most nodes in a region's heap.</summary>
    public int LargestHeap { get; init; } = int.MaxValue;
}
