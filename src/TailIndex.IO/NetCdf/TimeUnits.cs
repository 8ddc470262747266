using System.Globalization;
using System.Text.RegularExpressions;

namespace TailIndex.IO;

/// <summary>A unit such as "hours since 1900-1-1 00:00:0.0", with its calendar.</summary>
/// <param name="Start">In seconds since the calendar's 1970, in UTC.</param>
/// <param name="Step">The seconds in one unit.</param>
/// <param name="Calendar">How its days make years.</param>
internal sealed partial record TimeUnits(double Start, double Step, CalendarKind Calendar)
{
    /// <summary>CDO's way to write dates as digits, such as 20000101.5.</summary>
    private const string DayInDigits = "day as %Y%m%d.%f";

    private bool IsDigits { get; init; }

    /// <summary>Null if the units are not a time since a date.</summary>
    public static TimeUnits? Parse(string variable, string units, string? calendarName)
    {
        // A year with its fraction is a good number as it stands, but 200412 and 200501 are not 89 apart.
        if (!units.Contains(" since ", StringComparison.OrdinalIgnoreCase) && !units.Contains(" as %Y%m")) return null;
        NotSupportedException Unknown(string what) => new($"{Wording.Quote(variable)} has {what}. " +
            $"To use its numbers as they are, give it as {Wording.Plain(variable)}:number");

        string name = calendarName?.ToLowerInvariant() switch
        {
            null or "" => "standard",
            "360" => "360_day",
            var other => other,
        };
        (string? known, CalendarKind calendar) = Array.Find(Calendars.Names, each => each.Name == name);
        if (known is null) throw Unknown($"the unknown calendar {Wording.Quote(name)}");
        if (units == DayInDigits) return new(0, DateParts.SecondsPerDay, calendar) { IsDigits = true };

        Match match = Form().Match(units);
        double Part(string part, double otherwise = 0) =>
            match.Groups[part].Success
                ? double.Parse(match.Groups[part].Value, CultureInfo.InvariantCulture) : otherwise;
        double step = StepOf(match.Groups["unit"].Value.ToLowerInvariant(), calendar);
        double zone = (match.Groups["sign"].Value == "-" ? -1 : 1) * (3600 * Part("zh") + 60 * Part("zm"));

        // In the real calendars, the year before 1 is called −1.
        int year = (int)Part("year");
        if (year < 0 && calendar is CalendarKind.Mixed or CalendarKind.Julian) year++;
        double days = Calendars.Days(year, (int)Part("month", 1), (int)Part("day", 1), calendar);
        double time = 3600 * Part("hour") + 60 * Part("minute") + Part("second");
        double start = days * DateParts.SecondsPerDay + time - zone;
        return double.IsFinite(start + step) ? new(start, step, calendar)
            : throw Unknown($"the units {Wording.Quote(units)}, which give no exact dates in the {name} calendar");
    }

    /// <summary>A fraction of a day or an hour misses the whole second by a hair, and midnight with it.</summary>
    public double Seconds(double count) =>
        IsDigits ? IO.Calendar.FromDigits(Math.Floor(count), Calendar, out _) + Math.Round(count % 1 * Step)
        : Step > 1 ? Math.Round(Start + count * Step, 3)
        : Start + count / Math.Round(1 / Step);

    /// <summary>A float misses by seconds or minutes. It is read as the roundest time that it can stand for.</summary>
    public double Seconds(float count)
    {
        double seconds = Seconds((double)count);
        foreach (double unit in (ReadOnlySpan<double>)[3600, 60, 1])
        {
            double round = Math.Round(seconds / unit) * unit;
            if ((float)((round - Start) / Step) == count) return round;
        }
        return seconds;
    }

    /// <summary>Months and years have a length only in a calendar that gives them all the same.</summary>
    private static double StepOf(string unit, CalendarKind calendar) => (unit, calendar) switch
    {
        ("nanoseconds" or "nanosecond" or "ns", _) => 1e-9,
        ("microseconds" or "microsecond" or "us", _) => 1e-6,
        ("milliseconds" or "millisecond" or "msec" or "ms", _) => 1e-3,
        ("seconds" or "second" or "secs" or "sec" or "s", _) => 1,
        ("minutes" or "minute" or "mins" or "min", _) => 60,
        ("hours" or "hour" or "hrs" or "hr" or "h", _) => 3600,
        ("days" or "day" or "d", _) => DateParts.SecondsPerDay,
        ("weeks" or "week", _) => 7 * DateParts.SecondsPerDay,
        ("months" or "month", CalendarKind.Days360) => 30 * DateParts.SecondsPerDay,
        ("years" or "year", CalendarKind.Days360) => 360 * DateParts.SecondsPerDay,
        ("years" or "year" or "common_years", CalendarKind.NoLeap) => 365 * DateParts.SecondsPerDay,
        _ => double.NaN,
    };

    [GeneratedRegex("""
        ^\s*(?<unit>\w+)\s+since\s+(?<year>-?[0-9]{1,6})(-(?<month>[0-9]{1,2})(-(?<day>[0-9]{1,2}))?)?
        ((T|\s+)(?<hour>[0-9]{1,2})(:(?<minute>[0-9]{1,2})(:(?<second>[0-9]{1,2}(\.[0-9]*)?))?)?)?
        \s*(Z|UTC|GMT)?\s*((?<sign>[+-]|(?<=\s))(?<zh>[0-9]{1,2}?)(:?(?<zm>[0-9]{2}))?)?\s*$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Form();
}
