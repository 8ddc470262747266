namespace TailIndex.IO;

/// <summary>What a user can say about a file that cannot speak for itself. Null means "decide from the file".</summary>
internal sealed record ReadOptions
{
    /// <summary>The character between cells; a space stands for any run of spaces and tabs.</summary>
    public char? Separator { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public char? Decimal { get; init; }

    public DateStyle? Dates { get; init; }

    /// <summary>The first of the hundred years that two-digit years fall in.</summary>
    public int? FirstYear { get; init; }

    /// <summary>Lines to ignore at the top of a text file.</summary>
    public int Skip { get; init; }

    /// <summary>Codes for a missing value besides the usual ones, and cells that stand for a number.</summary>
    public IReadOnlyList<CellCode> Codes { get; init; } = [];

    /// <summary>The calendar of dates in a format that does not name its own.</summary>
    public CalendarKind Calendar { get; init; }

    /// <summary>The sheet of a workbook, by name or by number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>Only the rows that meet all of these are kept.</summary>
    public IReadOnlyList<Condition> Where { get; init; } = [];

    /// <summary>The columns whose values part the rows into groups.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>Which of the requested columns is the response, from 0.</summary>
    public int? Response { get; init; }

    /// <summary>
    /// Set when the file lists points: the names that results give to the covariates, which are looked for before the
    /// covariates' own columns. No row is skipped, so that each gets its row in the result.
    /// </summary>
    public IReadOnlyList<string>? PointNames { get; init; }

    /// <summary>Takes the share of a text file that has been read, if its length is known.</summary>
    public IProgress<double>? Progress { get; init; }
}

/// <summary>How dates are written, where they do not show it.</summary>
internal enum DateStyle
{
    DayFirst,
    MonthFirst,
    YearFirst,

    /// <summary>Days since 30 December 1899, as spreadsheets count.</summary>
    Excel,
    UnixSeconds,
    UnixMilliseconds,
}
