using System.Runtime.ExceptionServices;

namespace TailIndex.IO;

/// <summary>
/// Writes one batch while the caller computes the next, straight from the caller's memory. A caller who has to wait
/// joins in, or takes the batch back if the thread has not got a core yet. An error surfaces at the next call.
/// </summary>
internal sealed class BackgroundWriter(ITableFormat format) : IDisposable
{
    /// <summary>Fewer rows are written sooner than a thread wakes.</summary>
    private const int SmallBatch = 2048;

    private readonly object _gate = new();
    private Thread? _thread;

    // The batch that is not yet written, and whether the thread has taken it.
    private IReadOnlyList<OutputColumn>? _batch;
    private bool _isTaken, _ended;
    private ExceptionDispatchInfo? _error;

    /// <summary>Waits for the batch before, and starts on this one.</summary>
    public void Start(IReadOnlyList<OutputColumn> columns)
    {
        Wait();
        if (columns[0].Length < SmallBatch)
        {
            format.Write(columns);
            return;
        }
        lock (_gate)
        {
            _batch = columns;
            Monitor.PulseAll(_gate);
        }
        if (_thread is null) (_thread = new Thread(Serve) { IsBackground = true }).Start();
    }

    /// <summary>Returns once all batches are written.</summary>
    public void Wait()
    {
        if (Volatile.Read(ref _batch) is { } unwritten) format.Help(unwritten);
        IReadOnlyList<OutputColumn>? left;
        lock (_gate)
        {
            while (_isTaken) Monitor.Wait(_gate);
            (left, _batch) = (_batch, null);
        }
        _error?.Throw();
        if (left is not null) format.Write(left);
    }

    /// <summary>Lets the batch in hand end. Its error no longer matters, since the table is being abandoned.</summary>
    public void Dispose()
    {
        lock (_gate)
        {
            _ended = true;
            Monitor.PulseAll(_gate);
            while (_isTaken) Monitor.Wait(_gate);
        }
    }

    private void Serve()
    {
        while (Take() is { } batch)
        {
            try
            {
                format.Write(batch);
            }
            catch (Exception e)
            {
                _error = ExceptionDispatchInfo.Capture(e);
            }
            lock (_gate)
            {
                (_batch, _isTaken) = (null, false);
                Monitor.PulseAll(_gate);
            }
        }
    }

    private IReadOnlyList<OutputColumn>? Take()
    {
        lock (_gate)
        {
            while (_batch is null && !_ended) Monitor.Wait(_gate);
            _isTaken = !_ended;
            return _isTaken ? _batch : null;
        }
    }
}
