namespace TailIndex.IO;

/// <summary>
/// Writes one batch while the caller computes the next, straight from the caller's memory. An error surfaces at the
/// next call.
/// </summary>
internal sealed class BackgroundWriter(ITableFormat format) : IDisposable
{
    /// <summary>Fewer rows are written sooner than a thread starts.</summary>
    private const int SmallBatch = 2048;

    private Task _writing = Task.CompletedTask;

    /// <summary>Waits for the batch before, and starts on this one.</summary>
    public void Start(IReadOnlyList<OutputColumn> columns)
    {
        Wait();
        if (columns[0].Length < SmallBatch)
        {
            format.Write(columns);
            return;
        }
        _writing = Task.Factory.StartNew(() => format.Write(columns),
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Returns once all batches are written.</summary>
    public void Wait()
    {
        if (!_writing.IsCompleted) format.Help();
        _writing.GetAwaiter().GetResult();
    }

    /// <summary>Lets the batch in hand end. Its error no longer matters, since the table is being abandoned.</summary>
    public void Dispose() => _writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
