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
    {
        options ??= new SampleOptions();
        Options = options with
        {
            Periods = [.. options.Periods],
            Censored = options.Censored.ToArray(),
            Names = [.. options.Names],
        };
        if (Options.Names.Count is > 0 and int names && names != covariates.Length + 1)
            throw Guard.Invalid($"There are {names} names for {covariates.Length} covariates and the response.");
        Space = new Space(covariates.Length, Options);
        for (int axis = 0; axis < covariates.Length; axis++)
        {
            int length = covariates[axis].Length;
            if (length != response.Length)
                throw Guard.Invalid($"Covariate {axis} has {length} rows, but the response has {response.Length}.");
            Guard.Finite(covariates[axis].Span, $"covariate {axis}");
        }
        if ((long)response.Length * Space.Geometry.Axes > MostCoordinates)
        {
            throw Guard.Invalid(
                $"A sample holds at most {MostCoordinates / Space.Geometry.Axes} rows of these covariates.");
        }

        Ranking ranking = Rank(Censoring.Clamp(response, Options), options.Tail);
        Index = new SampleIndex(Space.Geometry, Space.Embed(covariates), ranking);
        Censoring = Censoring.Of(ranking, Options);
    }

    private Sample(Sample other, SampleIndex index) => (Options, Space, Index) = (other.Options, other.Space, index);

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
    internal int PositiveCount => Array.FindLastIndex(Index.Ranking.Responses, response => response > 0) + 1;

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

    /// <summary>The same covariates under other responses, given by rank and on the ranking's scale.</summary>
    internal Sample WithResponses(ReadOnlySpan<double> byRank) =>
        new(this, new SampleIndex(Space.Geometry, [.. Index.Covariates], new Ranking(byRank, negate: false)));

    /// <summary>Checks the responses and puts them in order, the most extreme first.</summary>
    internal static Ranking Rank(ReadOnlySpan<double> response, Tail tail)
    {
        if (!Enum.IsDefined(tail)) throw Guard.Invalid($"The tail must be upper or lower, but is {tail}.");
        if (response.IsEmpty) throw Guard.Invalid($"The sample has no rows.");
        Guard.Finite(response, "the response");
        return new Ranking(response, negate: tail == Tail.Lower);
    }
}
