namespace TailIndex.Cli;

/// <summary>A file's sample, and the columns that it was built from, row for row.</summary>
/// <param name="Sample">The index.</param>
/// <param name="Covariates">Their names head the result.</param>
/// <param name="Response">As in the file, also for the lower tail.</param>
/// <param name="Extra">The further columns that the command asked for.</param>
internal sealed record Data(
    Sample Sample, IReadOnlyList<Column> Covariates, Column Response, IReadOnlyList<Column> Extra)
{
    /// <summary>The covariates as they were typed.</summary>
    public required IReadOnlyList<string> Requests { get; init; }

    public required ReadOptions Format { get; init; }

    public required TimeSpan Reading { get; init; }

    public required TimeSpan Indexing { get; init; }
}
