namespace TailIndex.IO;

/// <summary>
/// Writes one batch while the caller computes the next. It holds copies of two batches at most: the one being written,
/// and the one that waits for it. An error surfaces at the next call.
/// </summary>
internal sealed class BackgroundWriter(ITableFormat format) : IDisposable
{
    /// <summary>Fewer rows are written sooner than a thread starts.</summary>
    private const int SmallBatch = 2048;

    private Copies _idle = new(), _busy = new();
    private Task _writing = Task.CompletedTask;

    /// <summary>The caller may reuse the columns' memory as soon as this returns.</summary>
    public void Write(IReadOnlyList<OutputColumn> columns)
    {
        if (columns[0].Length < SmallBatch)
        {
            Wait();
            format.Write(columns);
            return;
        }
        OutputColumn[] copies = [.. columns.Select(_idle.Of)];
        Wait();
        (_idle, _busy) = (_busy, _idle);
        _writing = Task.Factory.StartNew(
            () => format.Write(copies), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Returns once all batches are written.</summary>
    public void Wait() => _writing.GetAwaiter().GetResult();

    /// <summary>Lets the batch in hand end. Its error no longer matters, since the table is being abandoned.</summary>
    public void Dispose() => _writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();

    /// <summary>A buffer for each column, kept from batch to batch.</summary>
    private sealed class Copies
    {
        private readonly Dictionary<int, Array> _buffers = [];

        public OutputColumn Of(OutputColumn column, int place) => column switch
        {
            NumberColumn numbers => numbers with { Values = Copy(numbers.Values, place) },
            CountColumn counts => counts with { Values = Copy(counts.Values, place) },
            LabelColumn labels => labels with { Codes = Copy(labels.Codes, place), Labels = [.. labels.Labels] },
            _ => throw new ArgumentException("The kind of column is unknown.", nameof(column)),
        };

        private ReadOnlyMemory<T> Copy<T>(ReadOnlyMemory<T> values, int place)
        {
            if (_buffers.GetValueOrDefault(place) is not T[] buffer || buffer.Length < values.Length)
                _buffers[place] = buffer = GC.AllocateUninitializedArray<T>(values.Length);
            values.CopyTo(buffer);
            return buffer.AsMemory(0, values.Length);
        }
    }
}
