using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace TailIndex;

/// <summary>
/// Shares items of work between the calling thread and some helpers. The runtime's own pool ends the process when the
/// system refuses it a thread, which a library must not do to its host. Here the work goes on with the threads it has.
/// </summary>
internal sealed class Crew
{
    private readonly Action<int> _work;
    private readonly Action _workAction;
    private readonly int _count;
    private readonly object _gate = new();
    private int _next = -1, _helping;
    private Exception? _failure;

    private Crew(int count, Action<int> work) => (_count, _work, _workAction) = (count, work, Work);

    /// <summary>
    /// Does items 0 to count − 1, in any order. The first exception stops the rest, and is thrown as it is.
    /// </summary>
    public static void For(int count, int threads, Action<int> work)
    {
        var crew = new Crew(count, work);
        for (int helpers = 1; helpers < Math.Min(threads, count) && Helper.TryTake() is Helper helper; helpers++)
        {
            lock (crew._gate) crew._helping++;
            helper.Start(crew._workAction, crew);
        }
        crew.Work();
        lock (crew._gate)
        {
            while (crew._helping > 0) Monitor.Wait(crew._gate);
        }
        if (crew._failure is not null) ExceptionDispatchInfo.Throw(crew._failure);
    }

    /// <summary>
    /// Has a helper run an errand that nobody waits for, and that must not throw. False if no helper is to be had.
    /// </summary>
    public static bool TryStart(Action errand)
    {
        Helper? helper = Helper.TryTake();
        helper?.Start(errand, null);
        return helper is not null;
    }

    private void Work()
    {
        try
        {
            for (int item; _failure is null && (item = Interlocked.Increment(ref _next)) < _count;) _work(item);
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref _failure, exception, null);
        }
    }

    private void Leave()
    {
        lock (_gate)
        {
            if (--_helping == 0) Monitor.Pulse(_gate);
        }
    }

    /// <summary>A thread that sleeps between crews, since starting one costs as much as a hundred estimates.</summary>
    private sealed class Helper
    {
        private static readonly Lock IdleGate = new();

        /// <summary>
        /// The idle helpers are linked through themselves: a helper must not allocate, and so cannot fail.
        /// </summary>
        private static Helper? _firstIdle;

        private Helper? _nextIdle;
        private Action? _task;
        private Crew? _crew;

        /// <summary>Null if none is idle and the system gives no more.</summary>
        public static Helper? TryTake()
        {
            lock (IdleGate)
            {
                if (_firstIdle is Helper idle)
                {
                    _firstIdle = idle._nextIdle;
                    return idle;
                }
            }
            try
            {
                var helper = new Helper();
                new Thread(helper.Serve) { IsBackground = true, Name = "tailindex" }.UnsafeStart();
                return helper;
            }
            catch (Exception exception) when (exception is OutOfMemoryException or ThreadStartException)
            {
                return null;
            }
        }

        public void Start(Action task, Crew? crew)
        {
            lock (this)
            {
                (_task, _crew) = (task, crew);
                Monitor.Pulse(this);
            }
        }

        private void Serve()
        {
            while (true) ServeOne();
        }

        /// <summary>A method of its own, so that a sleeping helper keeps no sample alive.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void ServeOne()
        {
            Action task;
            Crew? crew;
            lock (this)
            {
                while (_task is null) Monitor.Wait(this);
                (task, crew, _task, _crew) = (_task, _crew, null, null);
            }
            task();
            lock (IdleGate) (_nextIdle, _firstIdle) = (_firstIdle, this);
            crew?.Leave();
        }
    }
}
