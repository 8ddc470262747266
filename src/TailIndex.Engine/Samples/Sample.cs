using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// Observations of a response and its covariates, copied and indexed once. A sample is immutable, serves any bandwidth
/// and k, and may be used from many threads.
/// </summary>
public sealed class Sample
{
    private const int MostCoordinates = 1_800_000_000;

    /// <summary>Indexes a sample, in O(n log n) time.</summary>
    /// <param name="covariates">One column per covariate, each as long as the response.</param>
    /// <param name="response">Y. Zeros, negative values and ties are allowed.</param>
    /// <param name="options">The metric, periodic axes and tail; by default Euclidean, none and upper.</param>
    /// <exception cref="ArgumentException">
    /// The data are empty, uneven or not finite, or do not fit the options.
    /// </exception>
    public Sample(
        ReadOnlySpan<ReadOnlyMemory<double>> covariates, ReadOnlySpan<double> response, SampleOptions? options = null)
        : this(covariates, response, options, CancellationToken.None)
    {
    }

    private Sample(
        ReadOnlySpan<ReadOnlyMemory<double>> covariates,
        ReadOnlySpan<double> response,
        SampleOptions? options,
        CancellationToken cancellation)
    {
        Options = CheckedCopy(options, covariates.Length);
        Space = new Space(covariates.Length, Options);
        CheckCovariates(covariates, response.Length);
        if ((long)response.Length * Space.Geometry.Axes > MostCoordinates)
        {
            throw Guard.Invalid(
                $"A sample holds at most {MostCoordinates / Space.Geometry.Axes} rows of these covariates.");
        }

        Ranking ranking = Rank(Censoring.Clamp(response, Options), Options.Tail, cancellation);
        Index = new SampleIndex(Space.Geometry, Space.Embed(covariates), ranking, cancellation);
        CheckPlaceNames(Options);
        Censoring = Censoring.Of(ranking, Options);
        CovariateCodes = [.. covariates.ToArray().SelectMany((column, axis) =>
            FillCodes.AtEnds(column.Span).Select(code => (axis, code.Value, code.Count)))];
    }

    private Sample(Sample other, SampleIndex index) => (Options, Space, Index) = (other.Options, other.Space, index);

    /// <summary>Indexes a sample as the constructor does, but can be stopped within a moment.</summary>
    /// <exception cref="ArgumentException">
    /// The data are empty, uneven or not finite, or do not fit the options.
    /// </exception>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public static Sample Create(
        ReadOnlySpan<ReadOnlyMemory<double>> covariates,
        ReadOnlySpan<double> response,
        SampleOptions? options,
        CancellationToken cancellation) => new(covariates, response, options, cancellation);

    /// <summary>The number of observations, n.</summary>
    public int Count => Index.Ranking.Count;

    /// <summary>The number of covariates.</summary>
    public int Dimensions => Space.Dimensions;

    /// <summary>The options that the sample was built with.</summary>
    public SampleOptions Options { get; }

    internal Space Space { get; }

    internal SampleIndex Index { get; }

    /// <summary>Null if no response is censored.</summary>
    internal Censoring? Censoring { get; }

    /// <summary>The number of responses on the tail's side of 0. They have the first ranks.</summary>
    internal int PositiveCount => Descending.CountAbove(Index.Ranking.Responses, 0);

    /// <summary>The fill values of the covariates, found before wrapping or the sphere could hide them.</summary>
    internal (int Axis, double Value, int Count)[] CovariateCodes { get; } = [];

    /// <summary>What messages call a covariate or, one past the last, the response.</summary>
    internal string NameOf(int column) =>
        Options.Names.Count > 0 ? $"'{Options.Names[column]}'"
        : column == Dimensions ? "the response"
        : $"covariate {column}";

    /// <summary>A covariate of the observation with the given rank, in the user's units.</summary>
    internal double Covariate(int axis, int rank)
    {
        double[][] x = Index.Covariates;
        if (!Space.IsSphere) return x[axis][rank];
        return 180 * (axis == 0
            ? double.Atan2Pi(x[2][rank], double.Hypot(x[0][rank], x[1][rank]))
            : double.Atan2Pi(x[1][rank], x[0][rank]));
    }

    /// <summary>The rows of up to so many responses, from the end of the tail inwards.</summary>
    internal int[] MostExtremeRows(int most) => Index.Ranking.Rows[..Math.Min(most, Count)];

    /// <summary>All the covariates of an observation, in the user's units.</summary>
    internal double[] PlaceOf(int rank) => [.. Enumerable.Range(0, Dimensions).Select(axis => Covariate(axis, rank))];

    /// <summary>Random bits that depend on an observation's covariates, and not on its row.</summary>
    internal ulong HashOfPlace(int rank, ulong seed)
    {
        foreach (double[] column in Index.Covariates)
            seed = SeededRandom.Mix(seed + BitConverter.DoubleToUInt64Bits(column[rank] + 0.0));
        return seed;
    }

    /// <summary>The same covariates under other responses, given by rank and on the ranking's scale.</summary>
    internal Sample WithResponses(ReadOnlySpan<double> byRank, CancellationToken cancellation = default)
    {
        var ranking = new Ranking(byRank, negate: false, cancellation);
        return new(this, new SampleIndex(Space.Geometry, [.. Index.Covariates], ranking, cancellation));
    }

    /// <summary>Checks the responses and puts them in order, the most extreme first.</summary>
    internal static Ranking Rank(ReadOnlySpan<double> response, Tail tail, CancellationToken cancellation = default)
    {
        CheckTail(tail);
        if (response.IsEmpty) throw Guard.Invalid($"The sample has no rows.");
        Guard.Finite(response, "the response");
        return new Ranking(response, negate: tail == Tail.Lower, cancellation);
    }

    /// <summary>Options that the caller can no longer change, whose names and tail are checked.</summary>
    internal static SampleOptions CheckedCopy(SampleOptions? options, int dimensions)
    {
        options ??= new SampleOptions();
        if (options.Names.Count is > 0 and int names && names != dimensions + 1)
            throw Guard.Invalid($"There are {names} names for {dimensions} covariates and the response.");
        CheckTail(options.Tail);
        return options with
        {
            Periods = [.. options.Periods],
            Censored = options.Censored.ToArray(),
            Names = [.. options.Names],
        };
    }

    /// <summary>Refuses columns that are not finite, or not as long as the response.</summary>
    internal static void CheckCovariates(ReadOnlySpan<ReadOnlyMemory<double>> covariates, int rows)
    {
        for (int axis = 0; axis < covariates.Length; axis++)
        {
            ReadOnlySpan<double> column = covariates[axis].Span;
            if (column.Length != rows)
                throw Guard.Invalid($"Covariate {axis} has {column.Length} rows, but the response has {rows}.");
            if (!Guard.AreFinite(column)) Guard.Finite(column, $"covariate {axis}");
        }
    }

    internal static void CheckPlaceNames(SampleOptions options)
    {
        bool isSphere = options.Metric == Metric.Haversine;
        if (isSphere && options.Names is [var north, var east, _] && PlaceNames.LookSwapped(north, east))
            throw Guard.Invalid($"On the sphere the latitude comes first, but the covariates are {north} and {east}.");
    }

    private static void CheckTail(Tail tail)
    {
        if (!Enum.IsDefined(tail)) throw Guard.Invalid($"The tail must be upper or lower, but is {tail}.");
    }
}
