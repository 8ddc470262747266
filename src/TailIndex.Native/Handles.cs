using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace TailIndex.Native;

/// <summary>
/// The objects that C holds. A handle is a serial number, not an address, so a stale, foreign or twice-freed one is an
/// error rather than a crash. Looking one up takes no lock.
/// </summary>
internal static class Handles
{
    /// <summary>From this many rows, a sample's memory is worth a collection.</summary>
    private const int LargeSample = 100_000;

    private static readonly ConcurrentDictionary<nint, object> Live = new();
    private static long _last;

    public static nint Add(object target)
    {
        // Aligned as a pointer would be, for hosts that check or use the low bits.
        nint handle = (nint)(Interlocked.Increment(ref _last) * 16);
        Live[handle] = target;
        return handle;
    }

    public static T Get<T>(nint handle, string name) where T : class =>
        Live.TryGetValue(handle, out object? target) && target is T wanted
            ? wanted
            : throw new ArgumentException(handle == 0 ? $"{name} is null." : $"{name} is freed, or is not a {name}.");

    /// <summary>Forgets a handle. No collection may ever come, so a large sample's memory is returned now.</summary>
    public static void Free(nint handle)
    {
        if (handle != 0 && Remove(handle)) GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, true, true);
    }

    /// <summary>Says whether this was the last handle to a large sample.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool Remove(nint handle)
    {
        if (!Live.TryRemove(handle, out object? target))
            throw new ArgumentException("The handle is freed already, or is not one of this library's.");
        object sample = SampleOf(target);
        return sample is Sample { Count: >= LargeSample } or LiveSample { Count: >= LargeSample }
            && !Live.Any(live => SampleOf(live.Value) == sample);
    }

    private static object SampleOf(object target) => (target as Plan)?.Sample ?? target;
}
