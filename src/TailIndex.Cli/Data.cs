namespace TailIndex.Cli;

/// <summary>The rows that were read, not yet indexed.</summary>
/// <param name="table">The columns in use.</param>
/// <param name="index">Makes a sample of the table, or of some of its rows.</param>
internal sealed class Dataset(Table table, Func<Table, Data> index)
{
    public Table Table => table;

    public required TimeSpan Reading { get; init; }

    /// <summary>All rows as one sample.</summary>
    public Data Whole => field ??= index(table);

    public Data Of(Group group) => index(group.From(table)) with { GroupOf = this };
}

/// <summary>A sample, and the columns that it was built from, row for row.</summary>
/// <param name="Sample">The index.</param>
/// <param name="Covariates">Their names head the result.</param>
/// <param name="Response">As in the file, also for the lower tail.</param>
/// <param name="Extra">The further columns that the command asked for.</param>
internal sealed record Data(
    Sample Sample, IReadOnlyList<Column> Covariates, Column Response, IReadOnlyList<Column> Extra)
{
    /// <summary>The covariates as they were typed.</summary>
    public required IReadOnlyList<string> Requests { get; init; }

    /// <summary>The response as it was typed.</summary>
    public required string ResponseRequest { get; init; }

    public required ReadOptions Format { get; init; }

    public required TimeSpan Indexing { get; init; }

    /// <summary>Set if these are the rows of one group.</summary>
    public Dataset? GroupOf { get; init; }
}
