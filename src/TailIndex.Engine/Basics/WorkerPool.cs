using System.Runtime.CompilerServices;

namespace TailIndex;

/// <summary>
/// Keeps idle workers for reuse, with no lock and no state per thread. It drops none, so it makes a worker only when
/// more are in use at once than ever before.
/// </summary>
internal sealed class WorkerPool<T>(Func<T> create) where T : class
{
    /// <summary>A search can miss a worker that others take and return around it, but hardly so many times.</summary>
    private const int Searches = 3;

    private readonly Shelf _first = new(2 * Environment.ProcessorCount + 8);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T Take()
    {
        for (int search = 0; search < Searches; search++)
        {
            for (Shelf? shelf = _first; shelf is not null; shelf = shelf.Next)
            {
                if (shelf.TryTake() is T worker) return worker;
            }
        }
        return create();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Return(T worker)
    {
        Shelf shelf = _first;
        while (!shelf.TryPut(worker)) shelf = shelf.Next ?? shelf.Extend();
    }

    /// <summary>Makes sure of a worker for each thread, by default of one per processor, and exercises each.</summary>
    public void Prepare(int? threads, Action<T> exercise)
    {
        if (threads < 1) throw Guard.Invalid($"The number of threads must be at least 1, but is {threads}.");
        T[] workers = [.. Enumerable.Range(0, threads ?? Environment.ProcessorCount).Select(_ => Take())];
        Array.ForEach(workers, exercise);

        // With twice as many slots as workers, a return does not miss all the free ones either.
        int slots = 0;
        for (Shelf shelf = _first; (slots += shelf.Length) < 2 * workers.Length;) shelf = shelf.Next ?? shelf.Extend();
        Array.ForEach(workers, Return);
    }

    private sealed class Shelf(int length)
    {
        /// <summary>Slots lie a cache line apart, and each processor tries its own first.</summary>
        private const int Spacing = 16;

        private readonly T?[] _slots = new T?[length * Spacing];
        private Shelf? _next;

        public int Length => _slots.Length / Spacing;

        public Shelf? Next => Volatile.Read(ref _next);

        /// <summary>The next shelf, which this thread or another has just added.</summary>
        public Shelf Extend() => Interlocked.CompareExchange(ref _next, new(2 * Length), null) ?? _next;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public T? TryTake()
        {
            for (int tried = 0, slot = OwnSlot(); tried < _slots.Length; tried += Spacing, slot = After(slot))
            {
                if (_slots[slot] is not null && Interlocked.Exchange(ref _slots[slot], null) is T worker) return worker;
            }
            return null;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool TryPut(T worker)
        {
            for (int tried = 0, slot = OwnSlot(); tried < _slots.Length; tried += Spacing, slot = After(slot))
            {
                if (_slots[slot] is null && Interlocked.CompareExchange(ref _slots[slot], worker, null) is null)
                    return true;
            }
            return false;
        }

        private int OwnSlot() => (int)((uint)Thread.GetCurrentProcessorId() * Spacing % (uint)_slots.Length);

        private int After(int slot) => slot + Spacing == _slots.Length ? 0 : slot + Spacing;
    }
}
