using ILGPU;

namespace TailIndex.Kernels.Gpu;

/// <summary>What a tile finds of 32 consecutive entries of its region's list. The highest bit is the first.</summary>
internal struct Word
{
    public const int Length = 32;

    /// <summary>Those inside every window of the tile.</summary>
    public uint Shared;

    /// <summary>Those that each point must test for itself.</summary>
    public uint Rim;

    /// <summary>How many words hold so many entries.</summary>
    public static int For(int entries) => (entries + Length - 1) >> 5;

    public static uint Bit(int entry) => 0x80000000u >> entry;

    public static int First(uint entries) => IntrinsicMath.LeadingZeroCount((int)entries);

    public static int Count(uint entries) => IntrinsicMath.PopCount((int)entries);
}
