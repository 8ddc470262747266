using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace TailIndex.Kernels;

internal static unsafe class Prefetch
{
    /// <summary>Starts loading some items into the cache, where .NET offers a way. Any address is safe.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Range<T>(T* start, nint count) where T : unmanaged
    {
        if (!Sse.IsSupported) return;
        for (byte* line = (byte*)start; line < start + count; line += 64) Sse.Prefetch0(line);
    }

    /// <summary>The same for 256 bytes anywhere, without a loop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FiveLines(void* start)
    {
        if (!Sse.IsSupported) return;
        Sse.Prefetch0(start);
        Sse.Prefetch0((byte*)start + 64);
        Sse.Prefetch0((byte*)start + 128);
        Sse.Prefetch0((byte*)start + 192);
        Sse.Prefetch0((byte*)start + 255);
    }

    /// <inheritdoc cref="Range"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Item<T>(T[] items, int index) where T : unmanaged
    {
        if (Sse.IsSupported) Sse.Prefetch0(Unsafe.AsPointer(ref items[index]));
    }
}
