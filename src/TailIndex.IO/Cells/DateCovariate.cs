namespace TailIndex.IO;

/// <summary>
/// A date or a part of it: from one column, or from a year, a month and perhaps a day; and then perhaps from a time of
/// day, or from an hour, a minute and a second.
/// </summary>
internal sealed class DateCovariate
{
    private readonly ColumnBuilder[] _date, _time;
    private readonly ColumnKind _kind;
    private readonly DateStyle? _count;
    private readonly bool _byDayOfYear;

    // What turns a time in digits into one like 063000; 0 if the column has hours.
    private readonly int _timeScale;

    public DateCovariate(ColumnBuilder[] sources, ColumnKind kind, DateStyle? style)
    {
        ColumnBuilder first = sources[0];
        bool timesOnly = first.Dates is { TimesOnly: true };
        if (sources.Length == 1 && timesOnly && kind is not (ColumnKind.Hour or ColumnKind.Date))
            throw new InputException($"Column {Wording.Quote(first.Name)} holds times of day, without dates.");

        // A number of five digits or more is a whole date, and a smaller one is its year.
        bool spread = sources.Length > 1 && !first.HoldsDates && !first.Any(value => value > 9999);

        // Days of the year go on past 12 and 31. A code such as 99 among months does not make them days.
        _byDayOfYear = spread && !sources[1].HoldsDates && sources[1].Any(value => value > 31)
            && !sources[1].Any(value => value is < 1 or > 366) && sources[1].Any(value => value is > 12 and <= 31);
        int dateColumns = _byDayOfYear ? 2 : spread ? Math.Min(3, sources.Length) : 1;
        (_date, _time, _kind) = (sources[..dateColumns], sources[dateColumns..], kind);
        _count = !spread && !first.HoldsDates && style >= DateStyle.Excel ? style : null;

        // Five digits or more have seconds, unless they are a code of nines.
        if (_time is [{ HoldsDates: false } hours] && hours.Any(value => value >= 100))
            _timeScale = hours.Any(value => value is >= 10_000 and <= 240_000 and not 99_999) ? 1 : 100;

        bool joinable = !(spread && _date.Any(column => column.HoldsDates)) && (_time is [] || (!timesOnly
            && (_time is [{ Dates.TimesOnly: true }] || (_time.Length <= 3 && !_time.Any(part => part.HoldsDates)))));
        if (joinable) return;
        throw new InputException(
            $"The columns {Wording.List([.. sources.Select(source => source.Name)])} do not make a date. Give a DATE " +
            "or YEAR+MONTH+DAY, and then +TIME, or +HOUR+MINUTE+SECOND as far as you have them.");
    }

    /// <summary>
    /// A date without a day or a month may stand for its start, as it can where it only orders the rows.
    /// </summary>
    public bool IsLenient { get; init; }

    public CalendarKind Calendar => _date[0].Calendar;

    /// <summary>The dates are numbers that count days, seconds or milliseconds.</summary>
    public bool IsCount => _count is not null;

    private ColumnBuilder ZoneColumn => _time is [{ HasZones: true } time] ? time : _date[0];

    /// <summary>Says which clock the parts follow, if the dates have a zone.</summary>
    public string? ClockNote(string name) => ZoneColumn.StoredZone switch
    {
        { IsKnown: false } zone => $"Warning: {Wording.Quote(name)} is stored with the time zone " +
            $"{Wording.Quote(zone.Name)}, which this system does not know, so its parts are in UTC.",
        { } zone => $"Parts of {Wording.Quote(name)} follow the clock of its stored time zone, {zone.Name}.",
        _ => ZoneColumn.HasZones ? $"Parts of {Wording.Quote(name)} follow the clock as written, not UTC." : null,
    };

    /// <summary>A warning if counted dates fall where they do when the count is of something else.</summary>
    public string? DoubtOfUnit()
    {
        const int FarFuture = 2200;
        if (_count is not { } style) return null;
        static double Year(double value, DateStyle style) =>
            DateParts.Of(IO.Calendar.FromCount(value, style), DatePart.Year);
        string name = Wording.Quote(_date[0].Name);
        if (!_date[0].Any(value => Year(value, style) < FarFuture))
        {
            return $"Warning: --dates puts all of {name} after the year {FarFuture}. " +
                "If it holds dates in digits, such as 202003, leave --dates out.";
        }
        if (style == DateStyle.Excel || _date[0].Any(value => Year(value, style) != 1970)) return null;
        return $"Warning: --dates puts all of {name} in 1970. {CountAdvice(_date[0].First())}".TrimEnd();
    }

    /// <summary>The covariate's value. Elapsed days need one clock for all rows, unless they are to be local.</summary>
    public double At(int row, bool local = false)
    {
        if (IsMissing(_date, row) || IsMissing(_time, row)) return double.NaN;
        double seconds = DateAt(row, out DatePrecision known) + TimeAt(row);
        if (Calendar == CalendarKind.Gregorian && !IO.Calendar.InRange(seconds))
        {
            throw _date[0].Error(row, IsCount
                ? $"{Wording.Number(_date[0].Values[row])} is not a date in the unit of --dates. " +
                    CountAdvice(_date[0].Values[row]).TrimEnd()
                : "the date is not between the years 1 and 9999.");
        }
        if (known != DatePrecision.Day && !IsLenient) RequireEnough(row, known);
        if (_kind == ColumnKind.Date && !local) seconds -= ZoneColumn.Zone(row);
        return DateParts.Of(seconds, (DatePart)_kind, Calendar);
    }

    private static bool IsMissing(ColumnBuilder[] columns, int row)
    {
        foreach (ColumnBuilder column in columns)
        {
            if (double.IsNaN(column.Values[row])) return true;
        }
        return false;
    }

    /// <summary>
    /// A month stands for its first day only in a column of months, where that shifts all rows alike.
    /// </summary>
    private void RequireEnough(int row, DatePrecision known)
    {
        bool monthly = _date.Length == 2 || (_date is [{ HoldsDates: false } digits] && digits.Values[row] < 1e6);
        if (_kind == ColumnKind.Year || (known == DatePrecision.Month
            && (_kind == ColumnKind.Month || (_kind == ColumnKind.Date && monthly))))
        {
            return;
        }
        throw _date[0].Error(row, known == DatePrecision.Year
            ? "the date has no month, so it gives :year and no other part."
            : "the date has no day, so it gives :year and :month and no other part.");
    }

    private double DateAt(int row, out DatePrecision known)
    {
        ColumnBuilder first = _date[0];
        double value = first.Values[row], seconds;
        known = first.Dates?.Precision(row) ?? DatePrecision.Day;
        if (first.HoldsDates) return value;
        if (_count is { } style) return IO.Calendar.FromCount(value, style);
        if (_date.Length == 1)
        {
            seconds = IO.Calendar.FromDigits(value, Calendar, out known);
            return !double.IsNaN(seconds) ? seconds
                : throw first.Error(row, $"{Wording.Number(value)} is not a date.{DigitsAdvice(value)}");
        }
        if (_byDayOfYear)
        {
            seconds = IO.Calendar.FromDigits(1000 * value + _date[1].Values[row], Calendar, out known);
            return !double.IsNaN(seconds) && IO.Calendar.IsYear(value) ? seconds
                : throw first.Error(row, $"{Joined(_date, row)} is not a year and a day of that year.");
        }
        Span<double> parts = [value, _date[1].Values[row], _date.Length > 2 ? _date[2].Values[row] : 0, 0, 0, 0];
        seconds = value < 100 ? double.NaN : IO.Calendar.FromParts(parts, Calendar, out known);
        return !double.IsNaN(seconds) ? seconds : throw first.Error(row,
            $"{Joined(_date, row)} is not a date. Join the columns in the order YEAR+MONTH+DAY, with the year in " +
            $"full.{CellAdvice.ForCalendar((int)parts[1], (int)parts[2], Calendar)}");
    }

    private double TimeAt(int row)
    {
        if (_time is []) return 0;
        double first = _time[0].Values[row];
        if (_time[0].HoldsDates) return first;
        if (_time.Length == 1 && _timeScale == 0 && first is >= 0 and <= 24) return 3600 * first;

        double digits = first * _timeScale;
        Span<double> parts = _timeScale == 0 ? [first, 0, 0]
            : [Math.Floor(digits / 10_000), Math.Floor(digits / 100) % 100, digits % 100];
        for (int i = 1; i < _time.Length; i++) parts[i] = _time[i].Values[row];
        double seconds = IO.Calendar.TimeOfDay(parts);
        return !double.IsNaN(seconds) ? seconds : throw _time[0].Error(row,
            $"{Joined(_time, row)} is not a time of day. It may be an hour from 0 to 24, or be written like 0630.");
    }

    private static string Joined(ColumnBuilder[] columns, int row) =>
        string.Join('+', columns.Select(column => Wording.Number(column.Values[row])));

    private string DigitsAdvice(double value) =>
        value is > 1e7 and < 3e7 && !double.IsNaN(IO.Calendar.FromDigits(value, CalendarKind.Days360, out _))
            ? CellAdvice.ForCalendar((int)value / 100 % 100, (int)value % 100, Calendar)
            : $" {CountAdvice(value)}To use the numbers as they are, leave out the :part.";

    /// <summary>Names a unit only if it puts the number between about 1900 and 2100.</summary>
    private static string CountAdvice(double value) => value switch
    {
        >= 1e17 => "If it counts nanoseconds, divide the column by 1e9 and read it as Unix seconds. ",
        >= 1e14 => "If it counts microseconds, divide the column by 1e6 and read it as Unix seconds. ",
        >= 1e11 and < 4.2e12 => "If it counts milliseconds, use --dates unix-ms. ",
        >= 1e8 and < 4.2e9 => "If it counts seconds, use --dates unix. ",
        >= 3e3 and < 7.4e4 => "If it counts a spreadsheet's days, use --dates excel. ",
        _ => "",
    };
}
