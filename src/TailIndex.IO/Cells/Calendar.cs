namespace TailIndex.IO;

/// <summary>How much of a date is known. Records of historic floods write 00 for an unknown month or day.</summary>
internal enum DatePrecision
{
    Year,
    Month,
    Day,
}

/// <summary>Dates as seconds since 1970-01-01 00:00 on the clock they were written by; NaN is no date.</summary>
internal static class Calendar
{
    public const double SecondsPerDay = DateParts.SecondsPerDay;
    private const int EpochDay = 719162;
    private const int LastDay = 3652058;
    private const int SpreadsheetEpoch = 25569;

    public static string NameOf(CalendarKind calendar) =>
        Array.Find(Calendars.Names, name => name.Kind == calendar).Name;

    public static double Seconds(int year, int month, int day, CalendarKind calendar = CalendarKind.Gregorian) =>
        year is < 1 or > 9999 ? double.NaN : Calendars.Days(year, month, day, calendar) * SecondsPerDay;

    /// <summary>The start of a date whose month or day may be 0, for unknown.</summary>
    public static double Start(int year, int month, int day, CalendarKind calendar, out DatePrecision known)
    {
        known = month == 0 ? DatePrecision.Year : day == 0 ? DatePrecision.Month : DatePrecision.Day;
        return Seconds(year, Math.Max(month, 1), Math.Max(day, 1), calendar);
    }

    public static bool InRange(double seconds) =>
        Math.Floor(seconds / SecondsPerDay) + EpochDay is >= 0 and <= LastDay;

    /// <summary>A year that a record may have, as opposed to a code such as 9999.</summary>
    public static bool IsYear(double number) => double.IsInteger(number) && number is >= 1000 and <= 2500;

    /// <summary>2020-03-15, and the time of day unless it is midnight.</summary>
    public static string Text(double seconds, CalendarKind calendar)
    {
        double days = Math.Floor(seconds / SecondsPerDay);
        (double year, int month, int day) = Calendars.Date(days, calendar);
        TimeSpan time = TimeSpan.FromMicroseconds(Math.Round(1e6 * (seconds - days * SecondsPerDay)));
        string date = FormattableString.Invariant($"{year:0000}-{month:00}-{day:00}");
        return time == TimeSpan.Zero ? date : $"{date}T{time:c}";
    }

    /// <summary>The date of a number that counts days, seconds or milliseconds.</summary>
    public static double FromCount(double number, DateStyle style) => style switch
    {
        // A spreadsheet's fraction of a day misses the whole second by a hair.
        DateStyle.Excel => Math.Round((number - SpreadsheetEpoch) * SecondsPerDay, 3),
        DateStyle.UnixMilliseconds => number / 1000,
        _ => number,
    };

    /// <summary>From 2020, 202003, 2020075 (the day of the year) or 20200315[hh[mm[ss]]].</summary>
    public static double FromDigits(double number, CalendarKind calendar, out DatePrecision known)
    {
        known = DatePrecision.Day;
        if (!double.IsInteger(number)) return double.NaN;
        if (number is >= 1e6 and < 3e6)
        {
            (int year, int day) = Math.DivRem((int)number, 1000);
            double seconds = Seconds(year, 1, 1, calendar) + (day - 1) * SecondsPerDay;
            return day > 0 && seconds < Seconds(year + 1, 1, 1, calendar) ? seconds : double.NaN;
        }
        long scale = number switch
        {
            >= 1e3 and < 3e3 => 10_000_000_000,
            >= 1e5 and < 3e5 => 100_000_000,
            >= 1e7 and < 3e7 => 1_000_000,
            >= 1.85e9 and < 2.2e9 => 10_000, // Below this, ten digits are more likely Unix time.
            >= 1e11 and < 3e11 => 100,
            >= 1e13 and < 3e13 => 1,
            _ => 0,
        };
        (long date, long time) = Math.DivRem((long)number * scale, 1_000_000);
        return FromParts(
            [date / 10000, date / 100 % 100, date % 100, time / 10000, time / 100 % 100, time % 100],
            calendar, out known);
    }

    /// <summary>From year, month, day, hour, minute and second.</summary>
    public static double FromParts(ReadOnlySpan<double> parts, CalendarKind calendar, out DatePrecision known)
    {
        known = DatePrecision.Day;
        foreach (double part in parts[..3])
        {
            if (!double.IsInteger(part) || part is < 0 or > 9999) return double.NaN;
        }
        return Start((int)parts[0], (int)parts[1], (int)parts[2], calendar, out known) + TimeOfDay(parts[3..]);
    }

    /// <summary>From hour, minute and second. Hour 24 ends the day.</summary>
    public static double TimeOfDay(ReadOnlySpan<double> parts)
    {
        double time = parts[0] * 3600 + parts[1] * 60 + parts[2];
        bool whole = double.IsInteger(parts[0]) && double.IsInteger(parts[1]);
        return whole && parts is [>= 0, >= 0 and < 60, >= 0 and < 61] && time <= SecondsPerDay ? time : double.NaN;
    }
}
