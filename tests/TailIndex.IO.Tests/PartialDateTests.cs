using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

/// <summary>Dates that lack a part, that are spread over columns, or that belong to a model's calendar.</summary>
public class PartialDateTests
{
    [Theory]
    [InlineData("1921-00-00|1926-03-00|1930-04-05")]
    [InlineData("1921|1926-03|1930-04-05")]
    [InlineData("1921-01-02|1926|1930-00")]
    [InlineData("00/00/1921|03/00/1926|04/25/1930")]
    [InlineData("19210000|19260300|19300405")]
    [InlineData("192101|192603|193012")]
    [InlineData("1921001|1926365|1930100")]
    [InlineData("1921|1926|1930")]
    public void A_year_needs_no_month_or_day(string cells) => Assert.Equal([1921, 1926, 1930], Cells(cells, "v:year"));

    [Theory]
    [InlineData("1930-04-05|1926-03-00", "v:day", "no day")]
    [InlineData("1930-04-05|1926-03", "v", "no day")]
    [InlineData("1930-04-05|1926-00-00", "v:month", "no month")]
    [InlineData("19300405|19260300", "v:hour", "no day")]
    [InlineData("19300405|192603", "v:day", "no day")]
    public void A_part_that_is_unknown_is_not_made_up(string cells, string column, string message)
    {
        string refusal = Assert.Throws<InputException>(() => Cells(cells, column)).Message;
        Assert.All(["line 3", message], part => Assert.Contains(part, refusal));
        Assert.DoesNotContain("--missing", refusal);
    }

    [Theory]
    [InlineData("1971-02")]
    [InlineData("1971/02")]
    [InlineData("02/1971")]
    [InlineData("1971M02")]
    [InlineData("Feb 1971")]
    [InlineData("1971-Feb")]
    public void In_a_column_of_months_each_stands_for_its_first_day(string cell) =>
        Assert.Equal([[396], [2]], [Cells(cell), Cells(cell, "v:month")]);

    [Fact]
    public void Months_may_be_digits_or_two_columns()
    {
        Table table = Read("p,yr,mo\n197012,1970,12\n197101,1971,1\n", "p:month,p:date,yr+mo:month,yr+mo,p");
        Assert.Equal([[12, 1], [334, 365], [12, 1], [334, 365], [197012, 197101]], table.Columns.Select(c => c.Values));
        Noted(table, "January is 89 after December");
        Noted(Read(Column("197101"), "v:month,n", new() { Dates = DateStyle.Excel }), "after the year 2200");
    }

    [Theory]
    [InlineData("710315")]
    [InlineData("197113")]
    [InlineData("12")]
    public void No_unit_is_advised_that_would_give_an_absurd_date(string cell) =>
        Assert.DoesNotContain("--dates", Assert.Throws<InputException>(() => Cells(cell, "v:month")).Message);

    [Theory]
    [InlineData("20120601,6,0\n20120601,24,0\n", "d+h", 6)]
    [InlineData("2012-06-01,6.5,0\n2012-06-01,24,0\n", "d+h", 6.5)]
    [InlineData("2012-06-01,0630,0\n2012-06-01,2400,0\n", "d+h", 6.5)]
    [InlineData("20120601,6,30\n20120602,0,0\n", "d+h+m", 6.5)]
    public void A_date_joins_an_hour(string rows, string joined, double hour)
    {
        Table table = Read($"d,h,m\n{rows}", $"{joined}:hour,{joined}:day");
        Assert.Equal([[hour, 0], [152, 153]], table.Columns.Select(column => column.Values));
    }

    [Theory]
    [InlineData("48")]
    [InlineData("1380")]
    public void A_number_that_is_no_hour_is_refused(string cell) =>
        Refused(() => Read($"d,h\n20120601,1\n20120601,{cell}\n", "d+h"), "line 3", "not a time of day");

    [Fact]
    public void A_models_calendar_has_its_own_days_and_period()
    {
        const string Dates = "1971-02-30|1971-12-30";
        Refused(() => Cells(Dates), "--calendar 360_day");
        Table table = Read(Column(Dates), "v:day,v,n", new() { Calendar = CalendarKind.Days360 });
        Assert.Equal([[60, 360], [419, 719]], table.Columns.Take(2).Select(column => column.Values));
        Assert.Equal(360, table.Columns[0].Period);

        ReadOptions noLeap = new() { Calendar = CalendarKind.NoLeap };
        Assert.Equal([788, 789], Cells("19720228|19720301", "v", noLeap));
        Refused(() => Cells("1972-02-29", "v", noLeap), "not a day of the calendar");
    }

    [Fact]
    public void Every_calendar_counts_its_days_one_by_one_and_back()
    {
        foreach (CalendarKind calendar in Enum.GetValues<CalendarKind>())
        {
            double days = Calendars.Days(1570, 1, 1, calendar);
            foreach ((int year, int month, int day) in
                from y in Enumerable.Range(1570, 440)
                from m in Enumerable.Range(1, 12)
                from d in Enumerable.Range(1, 31)
                where !double.IsNaN(Calendars.Days(y, m, d, calendar))
                select (y, m, d))
            {
                if (Calendars.Days(year, month, day, calendar) != days) Assert.Fail($"{calendar} {year}-{month}-{day}");
                if (Calendars.Date(days++, calendar) != (year, month, day)) Assert.Fail($"{calendar} {days - 1}");
            }
            Assert.Equal(0, Calendars.Days(1970, 1, 1, calendar));
        }
    }

    [Theory]
    [InlineData("t,n\nMarch 2020,1\nMay 2020,1\nDecember 2021,1\n", "t")]
    [InlineData("t,n\nMar-20,1\nMay-20,1\nDec-21,1\n", "t")]
    [InlineData("yr,mo,n\n2020,March,1\n2020,5,1\n2021,DEC,1\n", "yr+mo")]
    public void A_month_may_be_named(string text, string date) => Assert.Equal(
        [[2020, 2020, 2021], [3, 5, 12]],
        Read(text, $"{date}:year,{date}:month", new() { FirstYear = 1950 }).Columns.Select(column => column.Values));

    [Fact]
    public void A_year_joins_with_a_day_of_the_year_but_not_with_a_code()
    {
        Assert.Equal(
            [20.25, 60.5, 364],
            Read("yr,doy,hr\n1970,21,6\n1970,61,12\n1970,365,0\n", "yr+doy+hr").Columns[0].Values);
        Refused(() => Read("yr,doy\n1970,21\n1970,366\n", "yr+doy"), "line 3", "a day of that year");
        Refused(() => Read("yr,mo\n1970,3\n1970,99\n", "yr+mo"), "line 3", "is not a date");
    }
}
