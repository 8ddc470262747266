using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TailIndex.Cli;

/// <summary>Writes the statuses of points as a column, and counts them for standard error.</summary>
internal sealed class StatusTally
{
    // In the order of PointStatus.
    private static readonly (string Name, string Advice)[] Statuses =
    [
        ("ok", ""),
        ("invalid_point", "a coordinate is missing, or a latitude is beyond ±90"),
        ("too_few_points", "k must be at least 1 and below m: try a larger window or another k"),
        ("nonpositive_threshold",
            "the window has no more than k values in the tail's sign: try a larger window or a smaller k"),
        ("tied_tail", "the k+1 largest responses are equal: try a larger k"),
        ("k_too_small", "k is too small for an estimator or a test: try a larger k"),
        ("far_from_data", "no row lies near, so the values are those of the nearest data and may be far out"),
    ];

    private static readonly string[] Names = [.. Statuses.Select(status => status.Name)];

    private readonly long[] _counts = new long[Statuses.Length];
    private int[] _codes = [], _earlierCodes = [];

    /// <summary>The column's memory outlasts the next call, so that it can be written meanwhile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LabelColumn Add(ReadOnlySpan<PointStatus> statuses)
    {
        (_codes, _earlierCodes) = (_earlierCodes, _codes);
        if (_codes.Length < statuses.Length) _codes = GC.AllocateUninitializedArray<int>(statuses.Length);

        // Neighbouring points nearly always share their status.
        for (ReadOnlySpan<byte> rest = MemoryMarshal.AsBytes(statuses); rest is [var code, ..];)
        {
            int run = rest.IndexOfAnyExcept(code) is >= 0 and int other ? other : rest.Length;
            _codes.AsSpan(statuses.Length - rest.Length, run).Fill(code);
            _counts[code] += run;
            rest = rest[run..];
        }
        return new LabelColumn("status", _codes.AsMemory(0, statuses.Length), Names);
    }

    /// <summary>A line for each status other than ok that occurred.</summary>
    public void Report(Terminal terminal)
    {
        foreach (((string name, string advice), long count) in Statuses.Zip(_counts).Skip(1))
        {
            if (count > 0) terminal.Tell($"{name}: {count} of {_counts.Sum()} points ({advice}).");
        }
    }
}
