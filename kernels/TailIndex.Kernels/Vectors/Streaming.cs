using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Kernels;

/// <summary>Writes columns of results, and long ones past the caches.</summary>
/// <remarks>
/// An ordinary store first fetches its line, from memory or from the core that has just saved the last results. That
/// took a fifth of the row `dense` of bench/peers/run.
/// </remarks>
internal static unsafe class Streaming
{
    /// <summary>In bytes. The columns of a shorter batch fit the second-level cache, where its reader wants them.</summary>
    private const int Shortest = 1 << 17;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy<T>(ReadOnlySpan<T> from, Span<T> to) where T : unmanaged
    {
        if (from.Length < Shortest / sizeof(T)) from.CopyTo(to);
        else CopyLong(MemoryMarshal.AsBytes(from), MemoryMarshal.AsBytes(to[..from.Length]));
    }

    /// <summary>Writes each value times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(ReadOnlySpan<double> values, double factor, Span<double> products)
    {
        fixed (double* from = values, to = products[..values.Length])
        {
            // A caller's own buffer may be out of line even for a double.
            bool streams = values.Length >= Shortest / sizeof(double) && (nint)to % sizeof(double) == 0;
            int i = 0;
            for (; streams && i < ToAlignment(to) / sizeof(double); i++) to[i] = from[i] * factor;
            for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                if (streams) (Vector.Load(from + i) * factor).StoreAlignedNonTemporal(to + i);
                else (Vector.Load(from + i) * factor).Store(to + i);
            }
            for (; i < values.Length; i++) to[i] = from[i] * factor;

            // Other threads see such stores in order only after a fence.
            if (streams) Interlocked.MemoryBarrier();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CopyLong(ReadOnlySpan<byte> source, Span<byte> destination)
    {
        fixed (byte* from = source, to = destination)
        {
            int i = ToAlignment(to);
            source[..i].CopyTo(destination);
            for (; i <= source.Length - Vector<byte>.Count; i += Vector<byte>.Count)
                Vector.Load(from + i).StoreAlignedNonTemporal(to + i);
            source[i..].CopyTo(destination[i..]);
            Interlocked.MemoryBarrier();
        }
    }

    /// <summary>The bytes from an address to the next that suits a vector.</summary>
    private static int ToAlignment(void* address) => (int)(-(nint)address & Vector<byte>.Count - 1);
}
