using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// What the data show by themselves, whatever the windows: fill values, and a tail on the other side.
/// </summary>
internal static class DataFindings
{
    /// <summary>An archive may have several codes, one beyond the other.</summary>
    private const int MostCodesAtAnEnd = 3;

    /// <summary>Two equal values far out may be one row twice.</summary>
    private const int FewestRepeats = 3;

    /// <summary>The fill values in a sample's response and covariates.</summary>
    /// <param name="sample">The data.</param>
    /// <param name="shareHolding">
    /// The share of windows that hold any of a given number of rows; by default all of them.
    /// </param>
    public static IEnumerable<Finding> FillValues(Sample sample, Func<int, double>? shareHolding = null)
    {
        shareHolding ??= _ => 1;
        Ranking ranking = sample.Index.Ranking;
        string response = sample.NameOf(sample.Dimensions);
        foreach (Finding finding in FillValues(ranking, sample.Options.Tail, sample.Censoring, response, shareHolding))
            yield return finding;
        foreach ((int axis, double value, int count) in sample.CovariateCodes)
        {
            const string Harm = "which puts rows in the wrong windows and stretches the range";
            yield return FillValue(sample.NameOf(axis), value, count, shareHolding, Harm) with { FillAxis = axis };
        }
    }

    /// <summary>The fill values among the responses: known codes, and values that repeat far from all others.</summary>
    public static IEnumerable<Finding> FillValues(
        Ranking ranking, Tail tail, Censoring? censoring, string name, Func<int, double> shareHolding)
    {
        double[] responses = ranking.Responses;
        double sign = tail == Tail.Lower ? -1 : 1;
        var suspects = FillCodes.InSorted(responses, sign)
            .Concat(Outlying(responses, fromTop: true)).Concat(Outlying(responses, fromTop: false));
        foreach ((double value, int count) in suspects.DistinctBy(suspect => suspect.Value))
        {
            if (censoring?.ByRank[Descending.CountAbove(responses, value)] == true) continue;
            bool inTail = value > 0 && value >= responses[responses.Length / 2];
            bool mayBeCap = inTail && value == responses[0] && count > 1;
            yield return FillValue(name, sign * value, count, shareHolding, inTail
                ? "which passes for the tail and distorts the tail index, mostly upwards"
                : "which inflates m and so makes risk measures too mild", mayBeCap);
        }
    }

    /// <summary>Null if some response lies on the tail's side of 0.</summary>
    public static Finding? WrongTail(Ranking ranking, Tail tail) =>
        ranking.Responses[0] > 0 ? null
        : tail == Tail.Lower ? new("wrong_tail", 1,
            $"No response is negative, so there is no estimate; for values near 0, take the upper tail of 1/Y.")
        : new("wrong_tail", 1,
            $"No response is positive, so there is no estimate; for large negative values, take the lower tail.");

    private static Finding FillValue(
        string column, double value, int count, Func<int, double> share, string harm, bool mayBeCap = false)
    {
        string rows = count == 1 ? "1 row" : $"{count} rows";
        string cure = "drop it if it marks a missing value";
        if (mayBeCap) cure += ", or give it as the cap if it is a limit";
        return new("fill_value", share(count),
            $"The value {value} of {column} in {rows} was read as data, {harm}; {cure}.")
        {
            FillValue = value,
            MayBeCap = mayBeCap,
        };
    }

    /// <summary>
    /// The values at one end that repeat, far from the rest. That is all that shows of a code once it has gone through
    /// a change of units.
    /// </summary>
    private static List<(double Value, int Count)> Outlying(double[] descending, bool fromTop)
    {
        List<(double Value, int Count)> piles = [];
        ReadOnlySpan<double> rest = descending;
        while (piles.Count < MostCodesAtAnEnd)
        {
            (double value, int count) = Peel(ref rest, fromTop);
            if (count < FewestRepeats || value == 0 || rest.IsEmpty) break;
            piles.Add((value, count));
            if (StandsApart(value, count, rest, fromTop)) return piles;
        }
        return [];
    }

    private static bool StandsApart(double value, int count, ReadOnlySpan<double> rest, bool fromTop)
    {
        double median = rest[rest.Length / 2];
        (double next, int nextCount) = Peel(ref rest, fromTop);
        if (rest.IsEmpty) return false;
        double gap = Math.Abs(value - next), step = Math.Abs(next - Peel(ref rest, fromTop).Value);

        // The only value of its sign need only break the steps of the others. Elsewhere it must be twice as far from
        // the median as the next, and much more common, which coarse steps and repeated rows are not.
        bool isOnlyOfItsSign = fromTop ? value > 0 && next <= 0 : value < 0 && next >= 0;
        return gap > 3 * step && (isOnlyOfItsSign || (gap > Math.Abs(next - median) && count > 2 * nextCount));
    }

    /// <summary>Takes the equal values at one end off the others.</summary>
    private static (double Value, int Count) Peel(ref ReadOnlySpan<double> descending, bool fromTop)
    {
        (double value, int before) = (fromTop ? descending[0] : descending[^1], descending.Length);
        descending = fromTop
            ? descending[Descending.CountFrom(descending, value)..]
            : descending[..Descending.CountAbove(descending, value)];
        return (value, before - descending.Length);
    }
}
