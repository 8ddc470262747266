namespace TailIndex.IO;

/// <summary>The columns that were asked of a file, in that order and all of one length.</summary>
/// <param name="Columns">The columns.</param>
/// <param name="Notes">What was skipped or assumed, and warnings: to be shown to the user.</param>
/// <param name="Place">Where a row of the columns came from, such as "flow.csv, line 12".</param>
internal sealed record Table(IReadOnlyList<Column> Columns, IReadOnlyList<string> Notes, Func<int, string> Place)
{
    public int Rows => Columns[0].Values.Length;

    /// <summary>A column for each of <see cref="ReadOptions.By"/>, whose values are places in its labels.</summary>
    public IReadOnlyList<Column> Groups { get; init; } = [];
}

/// <summary>A column of numbers, under the name that results give it (<c>date:day</c> is <c>date_day</c>).</summary>
internal sealed record Column(string Name, double[] Values, ColumnKind Kind)
{
    public CalendarKind Calendar { get; init; }

    /// <summary>As the file gives it; empty if it does not.</summary>
    public string Unit { get; init; } = "";

    /// <summary>The names of the groups in their natural order, for a column of <see cref="Table.Groups"/>.</summary>
    public IReadOnlyList<string> Labels { get; init; } = [];

    /// <summary>The labels as numbers, if that loses nothing of how they are spelt.</summary>
    public IReadOnlyList<double>? LabelNumbers { get; init; }

    /// <summary>The length of the cycle, for the parts of a date that have one.</summary>
    public double? Period =>
        Kind != ColumnKind.Number && DateParts.PeriodOf((DatePart)Kind, Calendar) is > 0 and var cycle ? cycle : null;
}

/// <summary>What a column's numbers mean: plain numbers, or a <see cref="DatePart"/>.</summary>
internal enum ColumnKind
{
    Number = -1,
    Date = DatePart.Date,
    Year = DatePart.Year,
    Day = DatePart.Day,
    Month = DatePart.Month,
    Hour = DatePart.Hour,
}
