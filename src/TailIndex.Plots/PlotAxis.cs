using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace TailIndex.Plots;

/// <summary>What the numbers along an axis mean, which decides how its ticks read.</summary>
internal enum AxisKind
{
    Number,

    /// <summary>Days 1 to 365, shown as months.</summary>
    DayOfYear,

    /// <summary>Days 1 to 360 of a model whose months all have 30.</summary>
    DayOf360,

    /// <summary>Months 1 to 12.</summary>
    Month,

    /// <summary>Days since 1 January 1970, shown as dates.</summary>
    Date,

    /// <summary>Degrees. A picture of one across and the other upwards keeps the shapes of the land.</summary>
    Longitude,
    Latitude,
}

/// <summary>An axis of a picture.</summary>
internal sealed record PlotAxis(string Label, AxisKind Kind = AxisKind.Number)
{
    private const int MostNamedTicks = 12;
    private static readonly int[] MonthStarts = [1, 32, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335, 366];

    /// <summary>Names for the positions 0, 1, 2, …, on an axis that lists candidates.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>A place on the axis, for a title: "x = 0.5".</summary>
    public string Describe(double value) => Kind == AxisKind.Date && Math.Abs(value) < 700_000
        ? string.Create(CultureInfo.InvariantCulture, $"{Label} = {DateTime.UnixEpoch.AddDays(value):yyyy-MM-dd}")
        : string.Create(CultureInfo.InvariantCulture, $"{Label} = {value:G10}");

    /// <summary>For an axis that has the given share of the usual room.</summary>
    public ITickGenerator Ticks(double from, double to, double room = 1)
    {
        if (Names is not null) return NamedTicks(Names);
        double span = to - from;
        return Kind switch
        {
            // Month names say too little about a few weeks, and crowd each other beyond two years.
            AxisKind.DayOfYear when span is >= 60 and <= 740 => MonthTicks(from, to, 365, m => MonthStarts[m] - 0.5),
            AxisKind.DayOf360 when span is >= 60 and <= 730 => MonthTicks(from, to, 360, m => 30 * m + 0.5),
            AxisKind.Month when span <= 25 => MonthTicks(from, to, 12, m => m + 0.5),
            AxisKind.Date when span >= 3 && from > -700_000 && to < 2_900_000 => DateTicks(from, to),
            _ => NumberTicks(from, to, room),
        };
    }

    /// <summary>For an axis of logarithms: 1, 2 and 5 in each decade, or more or fewer as there is room.</summary>
    public static NumericManual LogarithmicTicks(Extent exponents)
    {
        var ticks = new NumericManual();
        double[] digits = exponents.Length switch { < 1.2 => [1, 1.5, 2, 3, 5, 7], < 4 => [1, 2, 5], _ => [1] };
        double stride = Math.Ceiling(exponents.Length / MostNamedTicks);
        for (double decade = Math.Floor(exponents.From); decade <= exponents.To; decade += stride)
        {
            foreach (double at in digits.Select(digit => decade + Math.Log10(digit)))
            {
                string format = at is > -4.5 and < 6.5 ? "0.######" : "0.#e0";
                string label = Math.Pow(10, at).ToString(format, CultureInfo.InvariantCulture);
                if (at >= exponents.From && at <= exponents.To) ticks.AddMajor(at, label);
            }
        }
        return ticks;
    }

    /// <summary>Round numbers with equal decimals, whatever the locale; a year gets no thousands separator.</summary>
    private static NumericManual NumberTicks(double from, double to, double room)
    {
        double size = Math.Max(Math.Abs(from), Math.Abs(to));
        double least = (to - from) / room / (size > 1e4 * (to - from) || size > 1e6 ? 5 : 9);
        int exponent = (int)Math.Ceiling(Math.Log10(least / 5));
        double step = Math.Pow(10, exponent) * Array.Find([1, 2, 5, 10], n => n * Math.Pow(10, exponent) >= least);
        string format = size is < 1e-4 or >= 1e13 ? "0.######e0" : $"F{Math.Max(0, -exponent)}";
        var ticks = new NumericManual();
        foreach (double at in Enumerable.Range(0, 11).Select(i => (Math.Ceiling(from / step) + i) * step))
        {
            if (at <= to) ticks.AddMajor(at, at.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−'));
        }
        return ticks;
    }

    private static NumericManual NamedTicks(IReadOnlyList<string> names)
    {
        var ticks = new NumericManual();
        int stride = (names.Count + MostNamedTicks - 1) / MostNamedTicks;
        for (int i = 0; i < names.Count; i += stride) ticks.AddMajor(i, Lettering.Plain(names[i]));
        return ticks;
    }

    private static NumericManual MonthTicks(double from, double to, int period, Func<int, double> start)
    {
        var ticks = new NumericManual();
        double firstYear = Math.Floor(from / period) - 1;
        for (int i = 0; i < 5 * 12; i++)
        {
            (int year, int month) = Math.DivRem(i, 12);
            double offset = (firstYear + year) * period, middle = offset + (start(month) + start(month + 1)) / 2;
            string name = CultureInfo.InvariantCulture.DateTimeFormat.AbbreviatedMonthNames[month];

            // Among days a line at the name would read as the 1st, so lines part the months and names sit between.
            bool parted = period > 12;
            double edge = offset + start(month);
            if (parted && edge >= from && edge <= to) ticks.AddMajor(edge, "");
            if (middle >= from && middle <= to) ticks.Add(new Tick(middle, name, isMajor: !parted));
        }
        return ticks;
    }

    private static NumericManual DateTicks(double from, double to)
    {
        const int Most = 7;
        DateTime first = DateTime.UnixEpoch.AddDays(Math.Ceiling(from)), last = DateTime.UnixEpoch.AddDays(to);
        double days = (to - from) / Most;
        int months = Array.Find([1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000], n => n * 30.4 >= days);
        var ticks = new NumericManual();
        for (DateTime day = first; day <= last; day = day.AddDays(days < 15 ? Math.Ceiling(days) : 1))
        {
            if (days >= 15 && (day.Day != 1 || (day.Year * 12 + day.Month - 1) % months != 0)) continue;
            string format = days < 15 ? "yyyy-MM-dd" : months < 12 ? "yyyy-MM" : "yyyy";
            ticks.AddMajor((day - DateTime.UnixEpoch).TotalDays, day.ToString(format, CultureInfo.InvariantCulture));
        }
        return ticks;
    }
}
