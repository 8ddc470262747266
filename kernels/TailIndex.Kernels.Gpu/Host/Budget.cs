namespace TailIndex.Kernels.Gpu;

/// <summary>What one piece of a batch may take of a device. None of it changes a bit of any result.</summary>
/// <param name="Memory">The device's, in bytes.</param>
internal sealed record Budget(long Memory)
{
    /// <summary>Bounds a piece's memory for tiles, and again its memory for points.</summary>
    public long PieceBytes => Math.Min(Memory / 64, 128 << 20);

    /// <summary>
    /// What is left for a sample beside the pieces of every lane, and a quarter for the display and others.
    /// </summary>
    public long SampleBytes => Memory / 4 * 3 - 2 * PieceBytes * Pipeline.Lanes * DeviceRuntime.MostCalls;

    /// <summary>Enough to fill a large card, and few enough for a batch to have pieces that overlap.</summary>
    public int Points { get; init; } = 1 << 17;

    /// <summary>
    /// The most terms of ball tests in one launch. At about ten operations each, a card with only 50 GFLOP/s in double
    /// precision needs a fifth of a second; display watchdogs allow two seconds or more.
    /// </summary>
    public long Terms { get; init; } = 1L << 30;

    /// <summary>About the most terms for the thread of one tile in one launch.</summary>
    public int TileTerms { get; init; } = 1 << 15;

    /// <summary>The most candidates that a point reads in one launch.</summary>
    public int LongestList { get; init; } = 2048;

    /// <summary>The most nodes in a tile's heap.</summary>
    public int LargestHeap { get; init; } = int.MaxValue;
}
