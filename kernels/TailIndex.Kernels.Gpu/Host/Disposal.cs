using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ILGPU.Runtime;
using ILGPU.Util;

namespace TailIndex.Kernels.Gpu;

/// <summary>
/// Frees what ILGPU makes on a device, in the place of its finalizers. Those bind the device first, which throws once
/// it has failed, and so end the process. Suppressing them one by one is not enough: a buffer, stream or kernel whose
/// constructor threw is out of reach, and is finalized all the same.
/// </summary>
internal static class Disposal
{
    /// <summary>
    /// Turns off the disposal of everything on a device, by marking it as disposed: ILGPU reads that mark for nothing
    /// else. From then on only <see cref="Free"/> and <see cref="Close"/> give anything back.
    /// </summary>
    [SuppressMessage("Usage", "CA1816", Justification = "The device's own finalizer binds it too.")]
    public static void TakeOver(Accelerator accelerator)
    {
        GC.SuppressFinalize(accelerator);
        MarkDisposed(accelerator);
    }

    /// <summary>Frees a buffer or a page lock, on any thread and whatever the state of its device.</summary>
    public static void Free(AcceleratorObject? item)
    {
        if (item is null) return;
        Accelerator? before = Accelerator.Current;
        UnlessFailed(() =>
        {
            item.Accelerator.Bind();
            Release(item, throwsOnError: false);
        });

        // A finalizer of any other device ends by binding what it found on its thread, which must not be this one.
        if (before is null) SetCurrent(null, null);
        else UnlessFailed(before.Bind);
    }

    /// <summary>Frees a device with all that is on it.</summary>
    public static void Close(Accelerator accelerator) => UnlessFailed(accelerator.Dispose);

    private static void UnlessFailed(Action free)
    {
        try
        {
            free();
        }
        catch (AcceleratorException)
        {
            // A device that has failed refuses this too, and has lost the memory with its context.
        }
    }

    // These are not public, so the package asks for exactly one version of ILGPU.
    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "MarkDisposed_Unsafe")]
    private static extern bool MarkDisposed(DisposeBase item);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "set_Current")]
    private static extern void SetCurrent(Accelerator? type, Accelerator? current);

    [UnsafeAccessor(UnsafeAccessorKind.Method, Name = "DisposeAcceleratorObject_Accelerator")]
    private static extern void Release(AcceleratorObject item, bool throwsOnError);
}
