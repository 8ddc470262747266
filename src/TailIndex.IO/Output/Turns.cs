namespace TailIndex.IO;

/// <summary>Lets threads prepare numbered pieces at the same time, and write them in order.</summary>
internal sealed class Turns
{
    private readonly object _gate = new();
    private int _taken = -1, _current;
    private bool _failed;

    /// <summary>The number of the next piece, from 0.</summary>
    public int Take() => Interlocked.Increment(ref _taken);

    /// <summary>Waits until all earlier pieces are written. False if one of them never will be.</summary>
    public bool Await(int turn)
    {
        lock (_gate)
        {
            while (_current != turn && !_failed) Monitor.Wait(_gate);
            return !_failed;
        }
    }

    public void Pass() => Announce(failed: false);

    /// <summary>Runs the work on so many threads, a single one being this, and throws the first error.</summary>
    public void Run(int threads, Action<int> work)
    {
        void Guarded(int thread)
        {
            try
            {
                work(thread);
            }
            catch
            {
                Announce(failed: true);
                throw;
            }
        }

        if (threads == 1)
        {
            Guarded(0);
            return;
        }

        // Threads of their own, since the estimator may be keeping the pool busy.
        Task.WhenAll(Enumerable.Range(0, threads).Select(thread => Task.Factory.StartNew(
            () => Guarded(thread), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)))
            .GetAwaiter().GetResult();
    }

    private void Announce(bool failed)
    {
        lock (_gate)
        {
            _failed |= failed;
            _current++;
            Monitor.PulseAll(_gate);
        }
    }
}
