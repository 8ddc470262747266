namespace TailIndex.IO;

/// <summary>Decides from all of a column's dates whether the day or the month comes first.</summary>
internal sealed class DateCells(ColumnBuilder column, ReadOptions options)
{
    // Dates like 03/04/2020 that came before the order was known. They wait in the column as day first, and
    // Shift is what month first would add.
    private readonly List<(int Row, double Shift)> _unclear = [];
    private string _firstUnclear = "";
    private bool _dotted;
    private bool _started;
    private DateStyle? _order = options.Dates is DateStyle.DayFirst or DateStyle.MonthFirst ? options.Dates : null;
    private string _reason = "as --dates says";
    private List<int>? _zones;

    /// <summary>The cells are times of day, without dates.</summary>
    public bool TimesOnly { get; private set; }

    public bool HasZones => _zones is not null;

    /// <summary>How many seconds a row's clock is ahead of UTC.</summary>
    public int Zone(int row) => _zones is not null && row < _zones.Count ? _zones[row] : 0;

    public double Add(int row, ReadOnlySpan<char> cell, DateText date)
    {
        if (!_started) (_started, TimesOnly) = (true, date.Form == DateForm.TimeOnly);
        if (TimesOnly != (date.Form == DateForm.TimeOnly))
            throw column.Refuse(row, cell, TimesOnly ? "is not a time of day" : "is not a date");

        (int a, int b, int c) = (date.First, date.Second, date.Third);
        double seconds = date.Time + date.Form switch
        {
            DateForm.YearLast => DayAndMonth(row, cell, a, b, c),
            DateForm.ShortYear => Calendar.Seconds(FullYear(row, cell, a), b, c),
            DateForm.AllShort => options.Dates switch
            {
                DateStyle.YearFirst => Calendar.Seconds(FullYear(row, cell, a), b, c),
                DateStyle.DayFirst or DateStyle.MonthFirst => DayAndMonth(row, cell, a, b, FullYear(row, cell, c)),
                _ => throw column.Error(row,
                    $"{Wording.Quote(cell)} does not show which number is the year, nor its century. " +
                    "Add --dates dmy, mdy or ymd, and --first-year with the earliest year that it may be."),
            },
            _ => Calendar.Seconds(a, b, c),
        };
        if (!Calendar.InRange(seconds)) throw column.Refuse(row, cell, "is not a day of the calendar");

        if (date.Zone != 0)
        {
            _zones ??= [];
            while (_zones.Count < row) _zones.Add(0);
            _zones.Add(date.Zone);
        }
        return seconds;
    }

    /// <summary>Asks, if the column never showed its order.</summary>
    public void Finish()
    {
        // Nobody writes the month first with dots.
        if (_unclear.Count == 0 || _dotted) return;
        throw column.Error(_unclear[0].Row,
            $"{_firstUnclear} may be day/month or month/day, and no other date shows which. " +
            "Add --dates dmy or --dates mdy.");
    }

    private double DayAndMonth(int row, ReadOnlySpan<char> cell, int a, int b, int year)
    {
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
            _unclear.Add((row, Calendar.Seconds(year, a, b) - Calendar.Seconds(year, b, a)));
        }
        return _order == DateStyle.MonthFirst ? Calendar.Seconds(year, a, b) : Calendar.Seconds(year, b, a);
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
