namespace TailIndex;

/// <summary>A covariate that a date gives. In lower case, the last four are the suffixes of <c>COL:part</c>.</summary>
internal enum DatePart
{
    /// <summary>Days since 1970-01-01 00:00, with the time of day as a fraction.</summary>
    Date,
    Year,

    /// <summary>1 to 365 in every year, with 29 February as 59.5; 1 to 360 in the calendar of 360 days.</summary>
    Day,
    Month,

    /// <summary>From 0 to below 24, with the minutes as a fraction.</summary>
    Hour,
}

/// <summary>The parts of a date, for every front end.</summary>
internal static class DateParts
{
    public const double SecondsPerDay = 86400;

    /// <summary>The length of a part's cycle; 0 if it does not come round.</summary>
    public static double PeriodOf(DatePart part, CalendarKind calendar = CalendarKind.Gregorian) => part switch
    {
        DatePart.Day => calendar == CalendarKind.Days360 ? 360 : 365,
        DatePart.Month => 12,
        DatePart.Hour => 24,
        _ => 0,
    };

    /// <summary>
    /// One part of a time, given in seconds since 1970-01-01 00:00 on its own clock and calendar. NaN stays NaN.
    /// </summary>
    public static double Of(double seconds, DatePart part, CalendarKind calendar = CalendarKind.Gregorian)
    {
        if (!double.IsFinite(seconds)) return double.NaN;
        if (part == DatePart.Date) return seconds / SecondsPerDay;
        double days = Math.Floor(seconds / SecondsPerDay);
        if (part == DatePart.Hour) return (seconds - days * SecondsPerDay) / 3600;

        (double year, int month, int day) = Calendars.Date(days, calendar);
        if (part == DatePart.Year) return year;
        if (part == DatePart.Month) return month;
        if (calendar == CalendarKind.Days360) return 30 * (month - 1) + day;

        // The leap day sits between its neighbours, so that a date is the same day in every year.
        return (month, day) == (2, 29) ? 59.5 : Calendars.DaysBefore(month, leap: false) + day;
    }
}
