using System.Globalization;
using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public class DateTests
{
    private const double Ides = 18336; // 2020-03-15

    [Theory]
    [InlineData("2020-03-15", 0)]
    [InlineData("2020/3/15", 0)]
    [InlineData("20200315", 0)]
    [InlineData("15.03.2020", 0)]
    [InlineData("15-Mar-2020", 0)]
    [InlineData("15 MARCH 2020", 0)]
    [InlineData("Mar 15, 2020", 0)]
    [InlineData("15MAR2020:06:00:00", 6)]
    [InlineData("15/3/2020 6:30", 6.5)]
    [InlineData("3/15/2020 12:30:00 AM", 0.5)]
    [InlineData("3/15/2020 1:30 pm", 13.5)]
    [InlineData("2020-03-15T06:00:00.000Z", 6)]
    [InlineData("2020-03-15 06:00:04.5 UTC", 6.00125)]
    [InlineData("20200315T0630", 6.5)]
    [InlineData("202003150630", 6.5)]
    [InlineData("2020-03-14T24:00", 0)]
    public void Each_spelling_gives_the_same_day(string cell, double hour)
    {
        Near.Equal(Ides + hour / 24, Cells(cell)[0], 1e-15);
        Assert.Equal([2020, 3, 74], [Cells(cell, "v:year")[0], Cells(cell, "v:month")[0], Cells(cell, "v:day")[0]]);
        Near.Equal(hour, Cells(cell, "v:hour")[0], 1e-9);
    }

    [Fact]
    public void Elapsed_days_are_in_UTC_and_parts_follow_the_written_clock()
    {
        const string Zoned = "2020-03-15T00:00Z||2020-03-15T06:00+06|2020-03-14T18:30:00-05:30|2020-03-15 00:00";
        Assert.Equal([Ides, Ides, Ides, Ides], Cells(Zoned));
        Assert.Equal([0, 6, 18.5, 0], Cells(Zoned, "v:hour"));
        Assert.Equal([74, 74, 73, 74], Cells(Zoned, "v:day"));
    }

    [Fact]
    public void A_date_is_the_same_day_in_every_year()
    {
        Table table =
            Read(Column("2020-02-28|2020-02-29|2020-03-01|1900-03-01|2020-12-31|1969-12-31 23:00"), "v:day,n");
        Assert.Equal([59, 59.5, 60, 60, 365, 365], table.Columns[0].Values);
        Assert.Equal(("v_day", 365), (table.Columns[0].Name, table.Columns[0].Period));
    }

    [Theory]
    [InlineData("d/M/yyyy HH:mm")]
    [InlineData("M/d/yyyy h:mm tt")]
    [InlineData("dd.MM.yyyy HH:mm")]
    [InlineData("d-MMM-yyyy HH:mm")]
    public void The_order_of_day_and_month_comes_from_the_whole_column(string format)
    {
        DateTime[] times = [.. Enumerable.Range(0, 2000).Select(i => new DateTime(1967, 2, 1).AddHours(21 * i))];
        string cells = string.Join('|', times.Select(time => time.ToString(format, CultureInfo.InvariantCulture)));
        Assert.Equal(times.Select(time => (time - DateTime.UnixEpoch).TotalDays), Cells(cells));
    }

    [Fact]
    public void An_order_that_never_shows_is_asked_for()
    {
        const string Unclear = "01/01/2020|01/02/2020";
        Refused(() => Cells(Unclear), "line 3", "--dates dmy or --dates mdy");
        Assert.Equal([1, 2], Cells(Unclear, "v:month", new() { Dates = DateStyle.DayFirst }));
        Assert.Equal([1, 1], Cells(Unclear, "v:month", new() { Dates = DateStyle.MonthFirst }));
        Assert.Equal([1, 2], Cells(Unclear.Replace('/', '.'), "v:month"));
    }

    [Fact]
    public void A_century_is_never_guessed()
    {
        Refused(() => Cells("15-Mar-20"), "--first-year");
        Refused(() => Cells("15/03/20"), "--dates", "--first-year");
        Assert.Equal([2020, 1950, 2049], Cells("15-Mar-20|1-Jan-50|1-Jan-49", "v:year", new() { FirstYear = 1950 }));
        Assert.Equal([Ides], Cells("20/03/15", "v", new() { FirstYear = 1950, Dates = DateStyle.YearFirst }));
        Assert.Equal([Ides], Cells("3/15/20", "v", new() { FirstYear = 1950, Dates = DateStyle.MonthFirst }));
    }

    [Fact]
    public void Counts_are_dates_only_when_declared()
    {
        Refused(() => Cells("43905", "v:day"), "--dates excel");
        Refused(() => Cells("1584230400", "v:day"), "--dates unix");
        Assert.Equal([Ides + 0.25], Cells("43905.25", "v:date", new() { Dates = DateStyle.Excel }));
        Assert.Equal([Ides], Cells("1584230400", "v:date", new() { Dates = DateStyle.UnixSeconds }));
        Assert.Equal([Ides], Cells("1584230400000", "v:date", new() { Dates = DateStyle.UnixMilliseconds }));
        Assert.Equal([20200315], Cells("20200315", "v:number"));
        Assert.Equal([20200315, 20200399], Cells("20200315|20200399"));
    }

    [Theory]
    [InlineData("13/01/2020|01/13/2020", "cannot have the day first, as in '13/01/2020' on line 2")]
    [InlineData("2021-02-28|2021-02-29", "not a day of the calendar")]
    [InlineData("2021-02-28|2021-02-28 25:00", "not a date")]
    [InlineData("2021-02-28|2021-02-28 10:00 EST", "not a date")]
    [InlineData("2021-02-28|17", "not a date")]
    [InlineData("2021-02-28|10:00", "not a date")]
    public void A_bad_date_is_an_error_with_its_line(string cells, string message) =>
        Refused(() => Cells(cells), "line 3", message);

    [Fact]
    public void A_numeric_code_may_stand_among_dates() =>
        Assert.Equal([Ides], Cells("-999.0|2020-03-15|-999", "v", Missing("-999")));

    [Fact]
    public void A_date_may_be_spread_over_columns()
    {
        const string Text = "yr mo dy hr day time\n2020 03 15 6 15.03.2020 06:00\n";
        Table table = Read(Text, "yr+mo+dy,1+2+3:day,yr+mo+dy+hr:hour,day+time,time:hour");
        Assert.Equal([Ides, 74, 6, Ides + 0.25, 6], table.Columns.Select(column => column.Values[0]));
        Assert.Equal(
            ["date", "date_day", "date_hour", "date", "time_hour"], table.Columns.Select(column => column.Name));
        Refused(() => Read(Text, "dy+mo+yr"), "line 2", "YEAR+MONTH+DAY");
        Refused(() => Read(Text, "time+day"), "do not make a date");
        Refused(() => Read(Text, "time:year"), "without dates");
    }
}
