using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Kernels;

/// <summary>
/// Uninitialised memory that starts on a cache line and never moves. The garbage collector owns it, so nothing needs
/// disposing, and <see cref="Start"/> is valid for as long as the holder of this struct is reachable.
/// </summary>
internal readonly unsafe struct PinnedBuffer<T> where T : unmanaged
{
    private const int CacheLine = 64;
    private readonly T[] _keepAlive;

    public PinnedBuffer(long length)
    {
        Length = checked((int)length);
        _keepAlive = GC.AllocateUninitializedArray<T>(checked(Length + CacheLine / sizeof(T) + 1), pinned: true);
        nuint address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_keepAlive));
        Start = (T*)((address + CacheLine - 1) & ~(nuint)(CacheLine - 1));
    }

    public T* Start { get; }

    public int Length { get; }

    public Span<T> Span => new(Start, Length);

    public static PinnedBuffer<T> Zeroed(long length)
    {
        var buffer = new PinnedBuffer<T>(length);
        buffer.Span.Clear();
        return buffer;
    }

    /// <summary>This buffer if it is long enough, otherwise a new one with other contents.</summary>
    public PinnedBuffer<T> AtLeast(long length) =>
        length <= Length ? this : new(Scratch.Grown(Length, checked((int)length)));
}
