namespace TailIndex.IO;

/// <summary>Decides from all of a column's dates whether the day or the month comes first.</summary>
internal sealed class DateCells(ColumnBuilder column, ReadOptions options)
{
    /// <summary>So many dates all fall before the 13th by chance once in ten thousand.</summary>
    private const int FewestSwapped = 10;

    // Dates like 03/04/2020 that came before the order was known. They wait in the column as day first, and
    // Shift is what month first would add.
    private readonly List<(int Row, double Shift)> _unclear = [];
    private string _firstUnclear = "";
    private bool _dotted;
    private bool _started, _hasDays;
    private DateStyle? _order = options.Dates is DateStyle.DayFirst or DateStyle.MonthFirst ? options.Dates : null;
    private string _reason = "as --dates says";
    private Dictionary<int, DatePrecision>? _partial;

    // Dates with the year first and last, each by whether day and month could be swapped.
    private (int Swappable, int Fixed) _yearFirst, _yearLast;

    /// <summary>The cells are times of day, without dates.</summary>
    public bool TimesOnly { get; private set; }

    /// <summary>In a column of months, each stands for its first day.</summary>
    public DatePrecision Precision(int row) =>
        _partial is not null && _partial.TryGetValue(row, out DatePrecision known)
        && (_hasDays || known == DatePrecision.Year) ? known : DatePrecision.Day;

    /// <summary>Adds a date of which only the year is written.</summary>
    public double AddYear(int row, double year) =>
        Add(row, Wording.Number(year), new(DateForm.Known, (int)year, 0, 0, 0, 0));

    public double Add(int row, ReadOnlySpan<char> cell, DateText date)
    {
        if (!_started) (_started, TimesOnly) = (true, date.Form == DateForm.TimeOnly);
        if (TimesOnly != (date.Form == DateForm.TimeOnly))
            throw column.Refuse(row, cell, TimesOnly ? "is not a time of day" : "is not a date");

        (int a, int b, int c) = (date.First, date.Second, date.Third);
        if (date.Form == DateForm.Known) Tally(ref _yearFirst, b, c);
        else if (date.Form == DateForm.YearLast) Tally(ref _yearLast, a, b);
        double seconds = date.Time + date.Form switch
        {
            DateForm.YearLast => DayAndMonth(row, cell, a, b, c),
            DateForm.ShortYear => Start(row, FullYear(row, cell, a), b, c),
            DateForm.AllShort => options.Dates switch
            {
                DateStyle.YearFirst => Start(row, FullYear(row, cell, a), b, c),
                DateStyle.DayFirst or DateStyle.MonthFirst => DayAndMonth(row, cell, a, b, FullYear(row, cell, c)),
                _ => throw column.Error(row,
                    $"{Wording.Quote(cell)} does not show which number is the year, nor its century. " +
                    "Add --dates dmy, mdy or ymd, and --first-year with the earliest year that it may be."),
            },
            _ => Start(row, a, b, c),
        };
        if (double.IsNaN(seconds))
        {
            bool yearFirst = date.Form is DateForm.Known or DateForm.ShortYear;
            (int month, int day) = yearFirst ? (b, c) : (Math.Min(a, b), Math.Max(a, b));
            throw column.Error(row, $"{Wording.Quote(cell)} is not a day of the calendar." +
                CellAdvice.ForDate(cell.ToString()) + CellAdvice.ForCalendar(month, day, options.Calendar));
        }
        column.SetZone(row, date.Zone);
        return seconds;
    }

    /// <summary>Asks, if the column never showed its order.</summary>
    public void Finish(List<string> notes)
    {
        if (_yearFirst is ( >= FewestSwapped, 0) && _yearLast is (0, > 0))
        {
            notes.Add($"Warning: in column {Wording.Quote(column.Name)}, only the dates after the 12th are written " +
                "with the year last. A spreadsheet may have swapped day and month in the others, as it does when it " +
                "opens a file from another country. If so, use the original file.");
        }

        // Nobody writes the month first with dots.
        if (_unclear.Count == 0 || _dotted) return;
        throw column.Error(_unclear[0].Row,
            $"{_firstUnclear} may be day/month or month/day, and no other date shows which. " +
            "Add --dates dmy or --dates mdy.");
    }

    private static void Tally(ref (int Swappable, int Fixed) dates, int first, int second)
    {
        if (first <= 12 && second <= 12) dates.Swappable++;
        else dates.Fixed++;
    }

    private double DayAndMonth(int row, ReadOnlySpan<char> cell, int a, int b, int year)
    {
        // Nobody knows the day without the month, so a single number is the month.
        if (a == 0 || b == 0) return Start(row, year, a + b, 0);
        if (a > 12 != b > 12)
        {
            DateStyle shown = a > 12 ? DateStyle.DayFirst : DateStyle.MonthFirst;
            if (_order is null)
            {
                _reason = $"as in {Wording.Quote(cell)} on {column.Line(row)}";
                Settle(shown);
            }
            else if (_order != shown)
            {
                string first = _order == DateStyle.DayFirst ? "day" : "month";
                throw column.Error(row, $"{Wording.Quote(cell)} cannot have the {first} first, {_reason}.");
            }
        }
        else if (_order is null && a != b)
        {
            if (_unclear.Count == 0) (_firstUnclear, _dotted) = (Wording.Quote(cell), cell[..3].Contains('.'));
            _unclear.Add((row, Start(row, year, a, b) - Start(row, year, b, a)));
        }
        return _order == DateStyle.MonthFirst ? Start(row, year, a, b) : Start(row, year, b, a);
    }

    private double Start(int row, int year, int month, int day)
    {
        double seconds = Calendar.Start(year, month, day, options.Calendar, out DatePrecision known);
        if (known == DatePrecision.Day) _hasDays = true;
        else (_partial ??= [])[row] = known;
        return seconds;
    }

    private void Settle(DateStyle order)
    {
        _order = order;
        if (order == DateStyle.MonthFirst)
        {
            foreach ((int row, double shift) in _unclear) column.Values[row] += shift;
        }
        _unclear.Clear();
    }

    private int FullYear(int row, ReadOnlySpan<char> cell, int twoDigits) => options.FirstYear is { } first
        ? first + (twoDigits - first % 100 + 100) % 100
        : throw column.Error(row,
            $"{Wording.Quote(cell)} does not show its century. " +
            "Add --first-year with the earliest year that it may be, such as --first-year 1950.");
}
