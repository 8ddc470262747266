namespace TailIndex;

/// <summary>Keeps idle workers for reuse, with no lock and no state per thread.</summary>
internal sealed class WorkerPool<T> where T : class
{
    /// <summary>Slots lie a cache line apart, and each processor tries its own first.</summary>
    private const int Spacing = 16;

    private readonly T?[] _slots = new T?[(2 * Environment.ProcessorCount + 8) * Spacing];

    public T? TryTake()
    {
        for (int tried = 0, slot = OwnSlot(); tried < _slots.Length; tried += Spacing, slot = After(slot))
        {
            if (_slots[slot] is not null && Interlocked.Exchange(ref _slots[slot], null) is T worker) return worker;
        }
        return null;
    }

    /// <summary>Keeps a worker, unless the pool is full.</summary>
    public void Return(T worker)
    {
        for (int tried = 0, slot = OwnSlot(); tried < _slots.Length; tried += Spacing, slot = After(slot))
        {
            if (_slots[slot] is null && Interlocked.CompareExchange(ref _slots[slot], worker, null) is null) return;
        }
    }

    private int OwnSlot() => (int)((uint)Thread.GetCurrentProcessorId() * Spacing % (uint)_slots.Length);

    private int After(int slot) => slot + Spacing == _slots.Length ? 0 : slot + Spacing;
}
