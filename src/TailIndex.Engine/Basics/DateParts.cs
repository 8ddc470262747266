namespace TailIndex;

/// <summary>A covariate that a date gives. In lower case, the last four are the suffixes of <c>COL:part</c>.</summary>
internal enum DatePart
{
    /// <summary>Days since 1970-01-01 00:00, with the time of day as a fraction.</summary>
    Date,
    Year,

    /// <summary>1 to 365 in every year; 29 February is 59.5.</summary>
    Day,
    Month,

    /// <summary>From 0 to below 24, with the minutes as a fraction.</summary>
    Hour,
}

/// <summary>The parts of a date in the proleptic Gregorian calendar, for every front end.</summary>
internal static class DateParts
{
    public const double SecondsPerDay = 86400;

    /// <summary>The calendar repeats itself exactly after 400 years.</summary>
    private const int YearsPerCycle = 400, DaysPerCycle = 146_097;

    private static readonly int EpochDay = new DateOnly(1970, 1, 1).DayNumber;

    /// <summary>The length of a part's cycle; 0 if it does not come round.</summary>
    public static double PeriodOf(DatePart part) => part switch
    {
        DatePart.Day => 365,
        DatePart.Month => 12,
        DatePart.Hour => 24,
        _ => 0,
    };

    /// <summary>One part of a time, given in seconds since 1970-01-01 00:00 on its own clock. NaN stays NaN.</summary>
    public static double Of(double seconds, DatePart part)
    {
        if (!double.IsFinite(seconds)) return double.NaN;
        if (part == DatePart.Date) return seconds / SecondsPerDay;
        double days = Math.Floor(seconds / SecondsPerDay);
        if (part == DatePart.Hour) return (seconds - days * SecondsPerDay) / 3600;

        // Climate runs reach beyond the years 1 to 9999 that a DateOnly holds.
        double cycles = Math.Floor(days / DaysPerCycle);
        var date = DateOnly.FromDayNumber(EpochDay + (int)Math.Clamp(days - cycles * DaysPerCycle, 0, DaysPerCycle));
        if (part == DatePart.Year) return date.Year + cycles * YearsPerCycle;
        if (part == DatePart.Month) return date.Month;

        // The leap day sits between its neighbours, so that a date is the same day in every year.
        int day = date.DayOfYear;
        return day < 60 || !DateTime.IsLeapYear(date.Year) ? day : day == 60 ? 59.5 : day - 1;
    }
}
