namespace TailIndex;

/// <summary>
/// Results, one row per point, stored by column. A table can be filled again and again, and can lie in the caller's own
/// memory. An undefined count is −1, and an undefined number NaN.
/// </summary>
public sealed class EstimateTable
{
    private readonly string[] _columns;
    private (Func<Points, IReadOnlyList<Finding>> Find, Points At)? _deferred;

    /// <summary>Allocates a table with room for <paramref name="capacity"/> points.</summary>
    /// <param name="columns">The <see cref="TailEstimator.Columns"/> of the estimator that will fill it.</param>
    /// <param name="capacity">The most points that one call may bring.</param>
    public EstimateTable(IReadOnlyList<string> columns, int capacity)
        : this(
            columns,
            Allocate<int>(capacity),
            Allocate<int>(capacity),
            Allocate<PointStatus>(capacity),
            [.. (columns ?? throw new ArgumentNullException(nameof(columns))).Select(_ => Allocate<double>(capacity))])
    {
    }

    /// <summary>Makes a table of the caller's buffers, which have one length and do not overlap.</summary>
    /// <param name="columns">The <see cref="TailEstimator.Columns"/> of the estimator that will fill it.</param>
    /// <param name="m">Takes <see cref="M"/>.</param>
    /// <param name="k">Takes <see cref="K"/>.</param>
    /// <param name="status">Takes <see cref="Status"/>.</param>
    /// <param name="values">One buffer for each of <paramref name="columns"/>.</param>
    /// <exception cref="ArgumentException">The buffers differ in length, or are not one for each column.</exception>
    public EstimateTable(
        IReadOnlyList<string> columns,
        Memory<int> m,
        Memory<int> k,
        Memory<PointStatus> status,
        ReadOnlySpan<Memory<double>> values)
    {
        ArgumentNullException.ThrowIfNull(columns);
        _columns = [.. columns];
        Columns = Array.AsReadOnly(_columns);
        (MBuffer, KBuffer, StatusBuffer, ValueBuffers) = (m, k, status, values.ToArray());
        if (values.Length != columns.Count)
            throw Guard.Invalid($"There are {values.Length} buffers for {columns.Count} columns.");
        if (k.Length != Capacity || status.Length != Capacity || ValueBuffers.Any(buffer => buffer.Length != Capacity))
            throw Guard.Invalid($"The buffers of a table must all have the length of the one for m, {Capacity}.");
    }

    /// <summary>The names of the columns of numbers.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The number of rows that there is room for.</summary>
    public int Capacity => MBuffer.Length;

    /// <summary>The number of rows that the last call filled; 0 if it failed.</summary>
    public int Count { get; internal set; }

    /// <summary>The number of observations in each window.</summary>
    public ReadOnlySpan<int> M => MBuffer.Span[..Count];

    /// <summary>The number of log-spacings used in each window.</summary>
    public ReadOnlySpan<int> K => KBuffer.Span[..Count];

    /// <summary>Whether each point has an estimate, and if not, why.</summary>
    public ReadOnlySpan<PointStatus> Status => StatusBuffer.Span[..Count];

    /// <summary>
    /// Reasons to doubt the last call's results, from a fixed number of its windows. They are looked for when first
    /// read, so a caller who never reads them pays nothing.
    /// </summary>
    public IReadOnlyList<Finding> Findings => PendingFindings?.Value ?? [];

    internal Lazy<IReadOnlyList<Finding>>? PendingFindings
    {
        get => field ??= _deferred is { } deferred ? Pending(deferred.Find, deferred.At) : null;
        set => (field, _deferred) = (value, null);
    }

    internal Memory<int> MBuffer { get; }

    internal Memory<int> KBuffer { get; }

    internal Memory<PointStatus> StatusBuffer { get; }

    internal Memory<double>[] ValueBuffers { get; }

    /// <summary>A column of numbers, such as <c>threshold</c>, <c>hill</c> or <c>hill_se</c>.</summary>
    /// <exception cref="ArgumentException">There is no such column.</exception>
    public ReadOnlySpan<double> this[string column] =>
        ValueBuffers[ColumnSlots.PositionOf(column, _columns)].Span[..Count];

    /// <summary>A new table for the given number of points, if one can hold so many.</summary>
    internal static EstimateTable For(IReadOnlyList<string> columns, long points) =>
        points <= Array.MaxLength
            ? new(columns, (int)points)
            : throw Guard.Invalid($"A table holds at most {Array.MaxLength} points, not {points}. Use slices.");

    /// <summary>Says how to find the findings, without allocating until they are read.</summary>
    internal void DeferFindings(Func<Points, IReadOnlyList<Finding>> find, Points points) => _deferred = (find, points);

    /// <summary>Empties the table, and refuses results that it has not the columns or the room for.</summary>
    internal void Prepare(IReadOnlyList<string> columns, long points)
    {
        (Count, PendingFindings) = (0, null);
        if (!_columns.SequenceEqual(columns))
        {
            string has = string.Join(", ", _columns), needs = string.Join(", ", columns);
            throw Guard.Invalid($"The table has the columns {has}, but the results have {needs}.");
        }
        if (points > Capacity)
            throw Guard.Invalid($"The table has room for {Capacity} points, but there are {points}.");
    }

    private static Lazy<IReadOnlyList<Finding>> Pending(Func<Points, IReadOnlyList<Finding>> find, Points points) =>
        new(() => find(points));

    private static Memory<T> Allocate<T>(int capacity) =>
        capacity >= 0
            ? GC.AllocateUninitializedArray<T>(capacity)
            : throw Guard.Invalid($"A table cannot hold {capacity} points.");
}
