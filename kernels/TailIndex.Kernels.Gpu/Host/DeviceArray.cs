using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// A reused buffer on a device and, if it is ever copied, its page-locked twin on the host, which lets copies run
/// beside kernels. Growing drops the contents, and is safe only while the stream has no use for the buffer.
/// </summary>
internal sealed class DeviceArray<T>(DeviceRuntime runtime, AcceleratorStream stream) where T : unmanaged
{
    private MemoryBuffer? _buffer;
    private PageLockScope<byte>? _pageLock;
    private ArraySegment<byte> _pages = ArraySegment<byte>.Empty;

    /// <summary>What the last finished <see cref="Fetch"/> brought, and then whatever was there before.</summary>
    public ReadOnlySpan<T> Fetched => Host;

    private Span<T> Host => MemoryMarshal.Cast<byte, T>(_pages.AsSpan());

    /// <summary>At least so many items on the device. It is never empty, since OpenCL has no empty buffers.</summary>
    public ArrayView<T> Reserve(int length)
    {
        if (_buffer is null || _buffer.Length < length)
        {
            Disposal.Free(_buffer);
            _buffer = null;
            _buffer = runtime.Accelerator.AllocateRaw(Rounded(length), Unsafe.SizeOf<T>());
        }
        return _buffer.AsArrayView<T>(0, _buffer.Length);
    }

    /// <summary>Room on the host for what <see cref="Send(int)"/> will send.</summary>
    public Span<T> Stage(int length)
    {
        if (Host.Length < length)
        {
            Disposal.Free(_pageLock);
            _pages = ArraySegment<byte>.Empty;

            // A driver locks whole pages, and may refuse one that another buffer has locked.
            int page = Environment.SystemPageSize, bytes = checked(Rounded(length) * Unsafe.SizeOf<T>() + page) & -page;
            byte[] memory = GC.AllocateUninitializedArray<byte>(bytes + page, pinned: true);
            nint address = Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0), skipped = -address & (page - 1);
            _pageLock = runtime.Accelerator.CreatePageLockFromPinned<byte>(address + skipped, bytes);
            _pages = new(memory, (int)skipped, bytes);
        }
        return Host[..length];
    }

    /// <summary>Queues a copy of the first staged items to the device.</summary>
    public ArrayView<T> Send(int length)
    {
        ArrayView<T> view = Reserve(length);
        long start = Stopwatch.GetTimestamp();
        view.SubView(0, length).CopyFromCPUUnsafeAsync(stream, ref Host[0], length);
        runtime.Traffic.Record(start, sent: (long)length * Unsafe.SizeOf<T>());
        return view;
    }

    public ArrayView<T> Send(ReadOnlySpan<T> values)
    {
        values.CopyTo(Stage(values.Length));
        return Send(values.Length);
    }

    /// <summary>Queues a copy of the first items to the host.</summary>
    public void Fetch(int length)
    {
        ref T first = ref Stage(length)[0];
        long start = Stopwatch.GetTimestamp();
        _buffer!.AsArrayView<T>(0, length).CopyToCPUUnsafeAsync(stream, ref first, length);
        runtime.Traffic.Record(start, fetched: (long)length * Unsafe.SizeOf<T>());
    }

    /// <summary>A little slack, so that pieces of nearly one size do not each allocate.</summary>
    private static int Rounded(int length) => (int)Math.Min(length + length / 16L + 16, Array.MaxLength);
}
