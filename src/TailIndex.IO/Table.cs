namespace TailIndex.IO;

/// <summary>The columns that were asked of a file, in that order and all of one length.</summary>
/// <param name="Columns">The columns.</param>
/// <param name="Notes">What was skipped or assumed, and warnings: to be shown to the user.</param>
/// <param name="Place">Where a row of the columns came from, such as "flow.csv, line 12".</param>
internal sealed record Table(IReadOnlyList<Column> Columns, IReadOnlyList<string> Notes, Func<int, string> Place)
{
    public int Rows => Columns[0].Values.Length;
}

/// <summary>A column of numbers, under the name that results give it (<c>date:day</c> is <c>date_day</c>).</summary>
internal sealed record Column(string Name, double[] Values, ColumnKind Kind)
{
    /// <summary>The length of the cycle, for the parts of a date that have one.</summary>
    public double? Period => Kind switch
    {
        ColumnKind.Day => 365,
        ColumnKind.Month => 12,
        ColumnKind.Hour => 24,
        _ => null,
    };
}

/// <summary>What a column's numbers mean. In lower case, these are the suffixes of <c>COL:part</c>.</summary>
internal enum ColumnKind
{
    Number,

    /// <summary>Days since 1970-01-01 00:00 UTC, with the time of day as a fraction.</summary>
    Date,
    Year,

    /// <summary>1 to 365 in every year; 29 February is 59.5.</summary>
    Day,
    Month,

    /// <summary>From 0 to below 24, with the minutes as a fraction.</summary>
    Hour,
}
