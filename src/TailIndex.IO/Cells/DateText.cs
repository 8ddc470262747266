namespace TailIndex.IO;

/// <summary>Which of a date's three numbers is which, as far as its spelling shows.</summary>
internal enum DateForm
{
    /// <summary>Year, month, day; the last two are 0 where they are left out.</summary>
    Known,

    /// <summary>As <see cref="Known"/>, but the year has two digits: 15-Mar-20.</summary>
    ShortYear,

    /// <summary>As written: day and month in either order, then the year.</summary>
    YearLast,

    /// <summary>As written, and any of them could be the year: 03/04/05.</summary>
    AllShort,

    /// <summary>A time of day with no date.</summary>
    TimeOnly,
}

/// <summary>A date as it was written, not yet checked against the calendar.</summary>
/// <param name="Form">What the three numbers are.</param>
/// <param name="First">The first number.</param>
/// <param name="Second">The second number.</param>
/// <param name="Third">The third number.</param>
/// <param name="Time">Seconds since midnight.</param>
/// <param name="Zone">Seconds ahead of UTC.</param>
internal readonly record struct DateText(DateForm Form, int First, int Second, int Third, double Time, int Zone)
{
    public static readonly string[] Months =
    [
        "January", "February", "March", "April", "May", "June",
        "July", "August", "September", "October", "November", "December",
    ];

    /// <summary>The seconds on its own clock at which a date of the form <see cref="DateForm.Known"/> starts.</summary>
    public double Start(CalendarKind calendar) => Calendar.Seconds(First, Second, Math.Max(Third, 1), calendar) + Time;

    // DateTime.TryParse is not used: it fills gaps from today's date and the machine's zone, guesses the order of day
    // and month cell by cell, and would take longer than the rest of the reading.
    public static bool TryParse(ReadOnlySpan<char> text, out DateText date)
    {
        date = new(DateForm.TimeOnly, 1970, 1, 1, 0, 0);
        if (text is not ([_, ':', ..] or [_, _, ':', ..]))
        {
            if (!TryDate(ref text, out date)) return false;
            if (text.IsEmpty) return true;
            if (text[0] is not ('T' or 't' or ' ' or '_' or ',' or ':')) return false;

            // In "2020-03-15 6", the 6 is more likely the next cell than an hour.
            if (text[0] is ' ' or ',' && text.Length < 5) return false;
            text = text[1..].TrimStart();
        }
        if (!TryTime(ref text, out double time) || !TryZone(text.TrimStart(), out int zone)) return false;
        date = date with { Time = time, Zone = zone };
        return true;
    }

    /// <summary>
    /// Also takes "March 2020" and a spreadsheet's "Mar-20", which outside a column of dates are more likely titles.
    /// </summary>
    public static bool TryParseCell(ReadOnlySpan<char> text, out DateText date)
    {
        if (TryParse(text, out date)) return true;
        int month = Field(ref text, out int digits);
        if (month < 0 || digits > 0) return false;
        char mark = Mark(ref text);
        int year = Digits(ref text, 4, out digits);
        date = new(digits == 4 ? DateForm.Known : DateForm.ShortYear, year, month, 0, 0, 0);
        return text.IsEmpty && (digits == 4 || (digits == 2 && mark == '-'));
    }

    private static bool TryDate(ref ReadOnlySpan<char> text, out DateText date)
    {
        date = default;
        int length = text.Length, a = Field(ref text, out int aDigits);
        if (a < 0) return false;
        if (aDigits == 8)
        {
            date = new(DateForm.Known, a / 10000, a / 100 % 100, a % 100, 0, 0);
            return true;
        }
        char mark = Mark(ref text);
        if (aDigits == 4 && mark == '\0' && text is ['M', >= '0' and <= '1', _])
        {
            mark = '-';
            text = text[1..];
        }
        int b = Field(ref text, out int bDigits);
        if (b < 0) return false;
        if (text.IsEmpty)
        {
            // 2020-03, 03/2020 or Mar 2020. Other marks, and a month's full name, would take in numbers and titles.
            (int year, int month, int digits) = aDigits == 4 ? (a, b, bDigits) : (b, a, aDigits);
            date = new(DateForm.Known, year, month, 0, 0, 0);
            return Math.Max(aDigits, bDigits) == 4 && month <= 12
                && (digits == 0 ? length == "Mar 2020".Length : digits == 2 && mark is '-' or '/');
        }
        if (bDigits > 2) return false;
        char secondMark = Mark(ref text);
        int c = Field(ref text, out int cDigits);
        if (c < 0 || cDigits == 0 || (aDigits > 0 && bDigits > 0 && mark != secondMark)) return false;

        DateForm named = cDigits == 4 ? DateForm.Known : DateForm.ShortYear;
        DateText? found = (aDigits, bDigits, cDigits) switch
        {
            (4, _, 1 or 2) => new(DateForm.Known, a, b, c, 0, 0),
            (1 or 2, 0, 2 or 4) => new(named, c, b, a, 0, 0),
            (0, > 0, 2 or 4) => new(named, c, a, b, 0, 0),
            (1 or 2, > 0, 4) => new(DateForm.YearLast, a, b, c, 0, 0),
            (1 or 2, > 0, 2) => new(DateForm.AllShort, a, b, c, 0, 0),
            _ => null,
        };
        date = found.GetValueOrDefault();
        return found.HasValue;
    }

    /// <summary>Takes a number, or a month's name (which has 0 digits); −1 if there is neither.</summary>
    private static int Field(ref ReadOnlySpan<char> text, out int digits)
    {
        int number = Digits(ref text, 8, out digits);
        if (digits > 0) return number;

        int letters = 0;
        while (letters < text.Length && char.IsAsciiLetter(text[letters])) letters++;
        for (int month = 0; letters >= 3 && month < Months.Length; month++)
        {
            if (!Months[month].AsSpan().StartsWith(text[..letters], StringComparison.OrdinalIgnoreCase)) continue;
            text = text[letters..];
            return month + 1;
        }
        return -1;
    }

    private static char Mark(ref ReadOnlySpan<char> text)
    {
        if (text is not ['-' or '/' or '.' or ' ' or ',', ..]) return '\0';
        char mark = text[0];
        text = text[(text is [_, ' ', ..] ? 2 : 1)..];
        return mark;
    }

    private static bool TryTime(ref ReadOnlySpan<char> text, out double time)
    {
        time = 0;
        int hour = Digits(ref text, 2, out int digits);
        if (digits == 0) return false;
        Span<int> rest = [0, 0];
        int parts = 0;
        for (; parts < 2 && text is [':' or (>= '0' and <= '9'), ..]; parts++)
        {
            if (text[0] == ':') text = text[1..];
            rest[parts] = Digits(ref text, 2, out digits);
            if (digits != 2) return false;
        }
        double fraction = 0;
        if (parts == 2 && text is ['.' or ',', ..])
        {
            text = text[1..];
            fraction = Digits(ref text, 9, out digits) / Math.Pow(10, digits);
            if (digits == 0) return false;
        }
        if (text.TrimStart() is ['a' or 'A' or 'p' or 'P', 'm' or 'M', ..] half)
        {
            if (hour is 0 or > 12) return false;
            hour = hour % 12 + (half[0] is 'p' or 'P' ? 12 : 0);
            text = half[2..];
        }
        time = hour * 3600 + rest[0] * 60 + rest[1] + fraction;

        // 24:00 ends a day, and a leap second is numbered 60.
        return rest[0] < 60 && rest[1] <= 60 && (hour < 24 || time == Calendar.SecondsPerDay);
    }

    private static bool TryZone(ReadOnlySpan<char> text, out int zone)
    {
        zone = 0;
        if (text.StartsWith("UTC") || text.StartsWith("GMT")) text = text[3..];
        if (text is [] or ['Z' or 'z']) return true;
        if (text[0] is not ('+' or '-')) return false;
        int sign = text[0] == '-' ? -1 : 1;
        text = text[1..];
        int hours = Digits(ref text, 2, out int digits);
        if (text is [':', _, _]) text = text[1..];
        int minutes = Digits(ref text, 2, out int minuteDigits);
        zone = sign * (hours * 3600 + minutes * 60);
        return text.IsEmpty && digits > 0 && minuteDigits != 1 && hours <= 14 && minutes < 60;
    }

    private static int Digits(ref ReadOnlySpan<char> text, int most, out int count)
    {
        int value = 0, n = 0;
        for (; n < most && n < text.Length && char.IsAsciiDigit(text[n]); n++) value = value * 10 + (text[n] - '0');
        text = text[n..];
        count = n;
        return value;
    }
}
