namespace TailIndex.IO;

/// <summary>Dates as seconds since 1970-01-01 00:00 on the clock they were written by; NaN is no date.</summary>
internal static class Calendar
{
    public const double SecondsPerDay = DateParts.SecondsPerDay;
    private const int EpochDay = 719162;
    private const int LastDay = 3652058;
    private const int SpreadsheetEpoch = 25569;

    public static double Seconds(int year, int month, int day) =>
        year is < 1 or > 9999 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month)
            ? double.NaN
            : (new DateOnly(year, month, day).DayNumber - EpochDay) * SecondsPerDay;

    public static bool InRange(double seconds) =>
        Math.Floor(seconds / SecondsPerDay) + EpochDay is >= 0 and <= LastDay;

    public static DateOnly Date(double seconds) =>
        DateOnly.FromDayNumber((int)Math.Floor(seconds / SecondsPerDay) + EpochDay);

    public static double TimeOfDay(double seconds) => seconds - Math.Floor(seconds / SecondsPerDay) * SecondsPerDay;

    /// <summary>The date that a number stands for: a count in the given style, or else 20200315[hh[mm[ss]]].</summary>
    public static double FromNumber(double number, DateStyle? style)
    {
        double seconds = style switch
        {
            // A spreadsheet's fraction of a day misses the whole second by a hair.
            DateStyle.Excel => Math.Round((number - SpreadsheetEpoch) * SecondsPerDay, 3),
            DateStyle.UnixSeconds => number,
            DateStyle.UnixMilliseconds => number / 1000,
            _ => FromDigits(number),
        };
        return InRange(seconds) ? seconds : double.NaN;
    }

    private static double FromDigits(double number)
    {
        long scale = number switch
        {
            >= 1e7 and < 3e7 => 1_000_000,
            >= 1.85e9 and < 2.2e9 => 10_000, // Below this, ten digits are more likely Unix time.
            >= 1e11 and < 3e11 => 100,
            >= 1e13 and < 3e13 => 1,
            _ => 0,
        };
        if (scale == 0 || !double.IsInteger(number)) return double.NaN;
        (long date, long time) = Math.DivRem((long)number * scale, 1_000_000);
        return FromParts([date / 10000, date / 100 % 100, date % 100, time / 10000, time / 100 % 100, time % 100]);
    }

    /// <summary>From year, month, day, hour, minute and second.</summary>
    public static double FromParts(ReadOnlySpan<double> parts)
    {
        foreach (double part in parts[..5])
        {
            if (!double.IsInteger(part) || part is < 0 or > 9999) return double.NaN;
        }
        double time = parts[3] * 3600 + parts[4] * 60 + parts[5];
        if (time > SecondsPerDay || parts[4] >= 60 || parts[5] is < 0 or >= 61) return double.NaN;
        return Seconds((int)parts[0], (int)parts[1], (int)parts[2]) + time;
    }
}
