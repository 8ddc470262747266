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

    public void Each<T>(IReadOnlyList<T> items, Action<T> job) => Crew.For(items.Count, threads, i =>
    {
        cancellation.ThrowIfCancellationRequested();
        job(items[i]);
    });
}
