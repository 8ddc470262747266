using System.Runtime.CompilerServices;
using TailIndex.Kernels;

namespace TailIndex;

/// <summary>
/// The latest observations of a stream. Any threads may append while others estimate with a
/// <see cref="LiveEstimator"/>. It needs no disposing: indexing borrows a background thread only while there is work.
/// </summary>
/// <remarks>
/// Writers take turns, and readers never wait. Rows that are not indexed yet are searched one by one. If writers get a
/// quarter of the sample ahead of the indexing, an append waits for it; no row is ever dropped early.
/// </remarks>
/// <example>
/// <code>
/// var live = new LiveSample(dimensions: 2, new LiveOptions { Keep = 200_000 });
/// var estimator = new LiveEstimator(live, new EstimateOptions { Bandwidth = [0.05], K = 200 });
/// live.Append([load, size], duration);
/// double gamma = estimator.Estimate([0.5, 0.5]).Gamma;
/// </code>
/// </example>
public sealed class LiveSample
{
    /// <summary>Counts of rows are 32-bit, and expired rows linger a little.</summary>
    private const int MostRows = 1_000_000_000;

    private readonly RowFormat _format;

    /// <summary>Makes an empty sample.</summary>
    /// <param name="dimensions">The number of covariates.</param>
    /// <param name="limits">Which rows to keep.</param>
    /// <param name="options">The metric, periodic axes, tail, cap and names; no flags for censoring.</param>
    /// <exception cref="ArgumentException">There is no limit, or an option is out of range.</exception>
    public LiveSample(int dimensions, LiveOptions limits, SampleOptions? options = null)
        : this(dimensions, limits, options, CpuBackend.Widest)
    {
    }

    internal LiveSample(int dimensions, LiveOptions limits, SampleOptions? options, CpuBackend indexer)
    {
        ArgumentNullException.ThrowIfNull(limits);
        if (limits is { Keep: null, MaxAge: null })
            throw Guard.Invalid($"A live sample needs a number of rows to keep, a maximum age, or both.");
        if (limits.Keep is < 1 or > MostRows)
            throw Guard.Invalid($"The number of rows to keep must be from 1 to {MostRows}, but is {limits.Keep}.");
        if (limits.MaxAge is double age && !(age > 0 && double.IsFinite(age)))
            throw Guard.Invalid($"The maximum age must be a positive number, but is {age}.");
        if (dimensions < 1) throw Guard.Invalid($"A sample needs at least one covariate, not {dimensions}.");
        if (options is { Censored.IsEmpty: false })
            throw Guard.Invalid($"A live sample takes a cap, but no flags for censoring by row.");

        (Limits, Options) = (limits, Sample.CheckedCopy(options, dimensions));
        Space = new Space(dimensions, Options);
        Sample.CheckPlaceNames(Options);
        _format = new RowFormat(Space, Options, hasTime: limits.MaxAge is not null);
        Store = new LiveStore(_format, limits, indexer.CreateSegmentBuilder(Space.Geometry, _format.Layout));
    }

    /// <summary>The number of rows that are kept at this moment.</summary>
    public int Count
    {
        get
        {
            using PinnedRows pinned = Store.Pin();
            return pinned.Rows.Count();
        }
    }

    /// <summary>The number of covariates.</summary>
    public int Dimensions => Space.Dimensions;

    internal LiveOptions Limits { get; }

    internal SampleOptions Options { get; }

    internal Space Space { get; }

    internal LiveStore Store { get; }

    /// <summary>Adds a row. Every query that starts after this returns will see it.</summary>
    /// <param name="covariates">One value per covariate.</param>
    /// <param name="response">Y.</param>
    /// <param name="time">The row's time, if and only if the sample has a maximum age.</param>
    /// <exception cref="ArgumentException">The row is not finite or does not fit. Nothing has changed.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Append(ReadOnlySpan<double> covariates, double response, double? time = null)
    {
        _format.Check(covariates, response, time);
        Store.Append(new SingleRow(covariates, response, time ?? double.PositiveInfinity));
    }

    /// <summary>Adds rows, in order. A query sees either none of them or all that are kept.</summary>
    /// <param name="covariates">One column per covariate, each as long as the response.</param>
    /// <param name="response">Y.</param>
    /// <param name="time">The rows' times, if and only if the sample has a maximum age.</param>
    /// <exception cref="ArgumentException">A row is not finite or does not fit. Nothing has changed.</exception>
    public void AppendMany(
        ReadOnlySpan<ReadOnlyMemory<double>> covariates,
        ReadOnlySpan<double> response,
        ReadOnlySpan<double> time = default)
    {
        _format.Check(covariates, response, time);
        Store.Append(new ManyRows(covariates, response, time));
    }

    /// <summary>Moves the clock on, so that rows expire while none arrive. An earlier time changes nothing.</summary>
    /// <exception cref="ArgumentException">The time is not finite, or the sample has no maximum age.</exception>
    public void AdvanceTo(double time)
    {
        _format.CheckTime(time);
        Store.AdvanceTo(time);
    }

    /// <summary>
    /// The rows of this moment as a fixed sample, in order of arrival; null if there are none. Writers go on meanwhile.
    /// </summary>
    /// <exception cref="OperationCanceledException">The work was cancelled.</exception>
    public Sample? Snapshot(CancellationToken cancellation = default)
    {
        double[][] columns = Columns(cancellation);
        return columns[0].Length == 0 ? null : Sample.Create([.. columns[..^1]], columns[^1], Options, cancellation);
    }

    /// <summary>How many rows have ever been stored, and how many of them are kept, at one moment.</summary>
    internal (long Appended, int Kept) Tally()
    {
        using PinnedRows pinned = Store.Pin();
        return (pinned.Rows.End, pinned.Rows.Count());
    }

    /// <summary>The covariates and then the response of this moment's rows, in order of arrival.</summary>
    internal double[][] Columns(CancellationToken cancellation)
    {
        using PinnedRows pinned = Store.Pin();
        return _format.Read(pinned.Rows, cancellation);
    }
}
