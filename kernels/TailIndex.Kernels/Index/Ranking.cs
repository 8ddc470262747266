using System.Runtime.CompilerServices;

namespace TailIndex.Kernels;

/// <summary>
/// The responses in descending order. A position in this order is a rank: queries select 32-bit ranks, and never
/// compare a response or take a logarithm. Equal responses keep the order of their rows.
/// </summary>
internal sealed class Ranking
{
    /// <param name="response">Finite values.</param>
    /// <param name="negate">Ranks −Y, for the lower tail.</param>
    /// <param name="cancellation">Checked between passes over the rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Ranking(ReadOnlySpan<double> response, bool negate, CancellationToken cancellation = default)
    {
        double sign = negate ? -1 : 1;
        (Rows, Count) = (ResponseSort.Descending(response, sign, cancellation), response.Length);
        double[] responses = Responses = GC.AllocateUninitializedArray<double>(response.Length);
        double[] logs = Logs = GC.AllocateUninitializedArray<double>(response.Length);
        int[] rows = Rows;
        // Adding zero turns −0 into 0. The loops are apart so that the first keeps many cache misses in flight.
        for (int rank = 0; rank < rows.Length; rank++) responses[rank] = sign * response[rows[rank]] + 0.0;
        cancellation.ThrowIfCancellationRequested();

        // A sample is ranked once, so cold: a million values then take TensorPrimitives.Log 220 ms, and this loop 5.
        // Its last bit also differs from this one's in a third of the values, so it cannot serve large samples alone:
        // a window must give the same bits whichever sample holds it.
        for (int rank = 0; rank < rows.Length; rank++)
            logs[rank] = responses[rank] > 0 ? Math.Log(responses[rank]) : double.NaN;
    }

    /// <summary>A ranking of one window at a time, for a sample that has none of its own.</summary>
    public Ranking() => (Rows, Responses, Logs) = ([], [], []);

    /// <summary>The size of the sample. With one window at a time, any number that is no less.</summary>
    public int Count { get; set; }

    /// <summary>The row of the caller's data, by rank.</summary>
    public int[] Rows { get; private set; }

    /// <summary>By rank, and negated for the lower tail.</summary>
    public double[] Responses { get; private set; }

    /// <summary>By rank; NaN where the response is not positive.</summary>
    public double[] Logs { get; private set; }

    /// <summary>Takes one window's responses. Each is its own row, and a vector past them can be read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refill(ReadOnlySpan<double> responses)
    {
        const int Padding = 16;
        if (responses.Length + Padding > Rows.Length)
        {
            int length = Scratch.Grown(Rows.Length, responses.Length + Padding);
            (Rows, Responses, Logs) = ([.. Enumerable.Range(0, length)], new double[length], new double[length]);
        }
        responses.CopyTo(Responses);
        Span<double> logs = Logs.AsSpan(0, responses.Length);
        for (int rank = 0; rank < logs.Length; rank++)
            logs[rank] = responses[rank] > 0 ? Math.Log(responses[rank]) : double.NaN;
    }

    /// <summary>The status of a window with the given largest and (k+1)-th largest responses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PointStatus StatusOf(double largest, double threshold) =>
        threshold <= 0 ? PointStatus.NonpositiveThreshold
        : largest == threshold ? PointStatus.TiedTail
        : PointStatus.Ok;
}
