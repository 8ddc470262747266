using System.Runtime.ExceptionServices;

namespace TailIndex.Risk;

/// <summary>Runs jobs that share nothing that changes, so the number of threads can change no bit.</summary>
internal sealed class Workers(int threads, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<T, TResult> job)
    {
        var results = new TResult[items.Count];
        Each([.. Enumerable.Range(0, items.Count)], i => results[i] = job(items[i]));
        return results;
    }

    /// <summary>An exception is thrown as it is.</summary>
    public void Each<T>(IReadOnlyList<T> items, Action<T> job)
    {
        int taken = -1;
        void Work(int _)
        {
            for (int i; (i = Interlocked.Increment(ref taken)) < items.Count;)
            {
                cancellation.ThrowIfCancellationRequested();
                job(items[i]);
            }
        }

        try
        {
            if (Math.Min(threads, items.Count) <= 1) Work(0);
            else Parallel.For(0, Math.Min(threads, items.Count), Work);
        }
        catch (AggregateException all)
        {
            ExceptionDispatchInfo.Throw(all.InnerExceptions[0]);
        }
    }
}
