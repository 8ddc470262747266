using System.Diagnostics;

namespace TailIndex.Cli;

/// <summary>The seconds of each stage, summed over the groups, for <c>--timings</c>.</summary>
internal sealed class Timings
{
    private readonly OrderedDictionary<string, Stopwatch> _stages = [];
    private readonly Stopwatch _writing = new();

    public TimeSpan Reading { get; set; }

    public TimeSpan Indexing { get; set; }

    /// <summary>Counts the time of a stage between indexing and writing, until it is disposed.</summary>
    public Stage Of(string name) => new(_stages[name] = _stages.GetValueOrDefault(name) ?? new());

    public Stage Estimating() => Of("estimate");

    /// <summary>Counts the time for which writing and drawing hold up the work, until it is disposed.</summary>
    public Stage Writing() => new(_writing);

    public override string ToString() => $"read={Reading.TotalSeconds:F4} index={Indexing.TotalSeconds:F4} " +
        string.Concat(_stages.Select(stage => $"{stage.Key}={stage.Value.Elapsed.TotalSeconds:F4} ")) +
        $"write={_writing.Elapsed.TotalSeconds:F4}";

    internal readonly struct Stage : IDisposable
    {
        private readonly Stopwatch _clock;

        public Stage(Stopwatch clock) => (_clock = clock).Start();

        public void Dispose() => _clock.Stop();
    }
}
