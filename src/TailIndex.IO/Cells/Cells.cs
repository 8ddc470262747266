using System.Globalization;

namespace TailIndex.IO;

/// <summary>A stretch of one column, from a format that has types of its own.</summary>
/// <param name="Values">
/// Numbers, dates as <see cref="IO.Calendar"/> counts them, or places in <see cref="Labels"/>; or <see cref="Null"/>.
/// </param>
internal sealed record Cells(double[] Values)
{
    /// <summary>No value, as distinct from a NaN that the file stores.</summary>
    public static readonly double Null = BitConverter.Int64BitsToDouble(0x7FF8_0000_0000_0001);

    /// <summary>Set for text, which is then read like the cells of a text table.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    public bool AreDates { get; init; }

    public CalendarKind Calendar { get; init; }

    /// <summary>Set if the dates are in UTC, but belong to the clock of a place.</summary>
    public ZoneClock? Zone { get; init; }

    public string Unit { get; init; } = "";

    public static bool IsNull(double value) =>
        BitConverter.DoubleToInt64Bits(value) == BitConverter.DoubleToInt64Bits(Null);

    /// <summary>A cell as it would stand in a text table.</summary>
    public string Text(int row) => Values[row] switch
    {
        double.NaN and var value => IsNull(value) ? "null" : "NaN",
        var value when Labels is not null => Labels[(int)value],
        var value when AreDates => IO.Calendar.Text(value + (Zone?.OffsetAt(value) ?? 0), Calendar),
        var value => value.ToString(CultureInfo.InvariantCulture),
    };

    /// <summary>Why these cells cannot continue a column that began with others; null if they can.</summary>
    public string? Differs(Cells first)
    {
        static bool IsReal(CalendarKind calendar) => calendar is CalendarKind.Gregorian or CalendarKind.Mixed;
        if (AreDates != first.AreDates) return "it holds dates in one file and numbers in another.";
        if (Calendar != first.Calendar && !(IsReal(Calendar) && IsReal(first.Calendar)))
        {
            return $"its calendar is {IO.Calendar.NameOf(Calendar)}, but that of the first file is " +
                $"{IO.Calendar.NameOf(first.Calendar)}.";
        }
        return Unit == first.Unit || Unit == "" || first.Unit == "" ? null
            : $"its unit is {Wording.Quote(Unit)}, but that of the first file is {Wording.Quote(first.Unit)}.";
    }
}
