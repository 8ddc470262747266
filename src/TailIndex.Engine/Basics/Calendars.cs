namespace TailIndex;

/// <summary>The calendars of the CF conventions, in which climate models count their days.</summary>
internal enum CalendarKind
{
    /// <summary>Today's calendar, also before it was introduced.</summary>
    Gregorian,
    NoLeap,
    AllLeap,

    /// <summary>Twelve months of 30 days.</summary>
    Days360,
    Julian,

    /// <summary>Julian up to 4 October 1582, and Gregorian from the next day, the 15th.</summary>
    Mixed,
}

/// <summary>Turns dates into days since a calendar's own 1 January 1970, and back.</summary>
internal static class Calendars
{
    /// <summary>The Gregorian calendar repeats itself after 400 years, and the Julian after 4.</summary>
    private const int GregorianYears = 400, GregorianDays = 146_097, JulianYears = 4, JulianDays = 1461;

    /// <summary>A Julian cycle starts with the leap year 1968.</summary>
    private const int JulianStartYear = 1968, JulianStartDay = -731;

    /// <summary>15 October 1582; and how many days after the Gregorian one the Julian year 1970 began.</summary>
    private const int FirstGregorianDay = -141_427, JulianLag = 13;

    /// <summary>The <see cref="DateOnly.DayNumber"/> of 1 January 1970.</summary>
    private const int EpochDay = 719_162;

    /// <summary>The names that the CF conventions give to calendars. The first for each is the one we write.</summary>
    public static readonly (string Name, CalendarKind Kind)[] Names =
    [
        ("proleptic_gregorian", CalendarKind.Gregorian), ("standard", CalendarKind.Mixed),
        ("gregorian", CalendarKind.Mixed), ("360_day", CalendarKind.Days360),
        ("noleap", CalendarKind.NoLeap), ("365_day", CalendarKind.NoLeap),
        ("all_leap", CalendarKind.AllLeap), ("366_day", CalendarKind.AllLeap), ("julian", CalendarKind.Julian),
    ];

    private static ReadOnlySpan<int> MonthStarts => [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

    public static int DaysBefore(int month, bool leap) => MonthStarts[month - 1] + (leap && month > 2 ? 1 : 0);

    /// <summary>NaN if the calendar has no such date.</summary>
    public static double Days(int year, int month, int day, CalendarKind calendar)
    {
        if (month is < 1 or > 12 || day < 1) return double.NaN;
        if (calendar == CalendarKind.Days360)
            return day > 30 ? double.NaN : 360.0 * (year - 1970) + 30 * (month - 1) + day - 1;
        if (calendar == CalendarKind.Mixed)
        {
            double early = Days(year, month, day, CalendarKind.Julian) + JulianLag;
            double late = Days(year, month, day, CalendarKind.Gregorian);
            return early < FirstGregorianDay ? early : late >= FirstGregorianDay ? late : double.NaN;
        }
        double start = YearStart(year, calendar);
        bool leap = YearStart(year + 1, calendar) - start == 366;
        int before = DaysBefore(month, leap);
        return before + day > DaysBefore(month + 1, leap) ? double.NaN : start + before + day - 1;
    }

    /// <summary>The date of a whole number of days. Climate runs reach beyond the years 1 to 9999.</summary>
    public static (double Year, int Month, int Day) Date(double days, CalendarKind calendar)
    {
        if (calendar == CalendarKind.Mixed && days < FirstGregorianDay)
            return Date(days - JulianLag, CalendarKind.Julian);
        if (calendar is CalendarKind.Gregorian or CalendarKind.Mixed)
        {
            (double cycles, int rest) = Divide(days, GregorianDays);
            (int year, int month, int day) = DateOnly.FromDayNumber(EpochDay + rest);
            return (year + cycles * GregorianYears, month, day);
        }
        if (calendar == CalendarKind.Julian)
        {
            (double cycles, int rest) = Divide(days - JulianStartDay, JulianDays);
            (int year, int day) = rest < 366 ? (0, rest) : Math.DivRem(rest - 1, 365);
            return InYear(JulianStartYear + cycles * JulianYears + year, day, leap: year == 0);
        }
        (double years, int ofYear) =
            Divide(days, calendar switch { CalendarKind.Days360 => 360, CalendarKind.NoLeap => 365, _ => 366 });
        return calendar == CalendarKind.Days360
            ? (1970 + years, ofYear / 30 + 1, ofYear % 30 + 1)
            : InYear(1970 + years, ofYear, leap: calendar == CalendarKind.AllLeap);
    }

    private static double YearStart(double year, CalendarKind calendar)
    {
        // How many years from 1970 up to this one are multiples of n.
        double Multiples(double n) => Math.Floor((year - 1) / n) - Math.Floor(1969 / n);
        return 365 * (year - 1970) + calendar switch
        {
            CalendarKind.NoLeap => 0,
            CalendarKind.AllLeap => year - 1970,
            CalendarKind.Julian => Multiples(4),
            _ => Multiples(4) - Multiples(100) + Multiples(400),
        };
    }

    private static (double Year, int Month, int Day) InYear(double year, int daysPassed, bool leap)
    {
        int month = daysPassed / 31 + 1;
        if (daysPassed >= DaysBefore(month + 1, leap)) month++;
        return (year, month, daysPassed - DaysBefore(month, leap) + 1);
    }

    private static (double Whole, int Left) Divide(double days, int length)
    {
        double whole = Math.Floor(days / length);
        return (whole, (int)Math.Clamp(days - whole * length, 0, length - 1));
    }
}
