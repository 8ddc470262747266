using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

/// <summary>What a message advises must work, and must not lead to a wrong number.</summary>
public class AdviceTests
{
    [Theory, InlineData("******"), InlineData("########")]
    public void The_mark_of_an_overflow_is_no_missing_value(string mark)
    {
        string message = Assert.Throws<InputException>(() => Cells($"5|{mark}")).Message;
        Assert.Contains("too wide", message);
        Assert.DoesNotContain("--missing", message);
    }

    [Fact]
    public void A_code_that_looks_like_a_flag_is_joined_to_it() => Refused(() => Cells("5|--"), "--missing=--");

    [Theory, InlineData("9999"), InlineData("9999000")]
    public void A_code_matches_as_it_is_written_or_in_the_unit_of_the_results(string code) =>
        Assert.Equal([5, 2000], Cells("5ms|9999s|2s", options: Missing(code)));

    [Theory, InlineData("v"), InlineData("v:day")]
    public void A_models_dates_in_digits_are_shown_their_calendar(string column)
    {
        const string Dates = "20000229|20000230|20000301";
        Refused(() => Cells(Dates, column), "--calendar 360_day");
        double[] days = Cells(Dates, column, new() { Calendar = CalendarKind.Days360 });
        Assert.Equal(2, days[2] - days[0]);
    }

    [Fact]
    public void What_programs_write_needs_no_advice()
    {
        Assert.Equal([419, 86_400.5], Cells("0 days 00:06:59|1 days 00:00:00.500000"));
        Assert.Equal([419, 2048], Cells("419Mi|2Gi"));
        Assert.Equal([0.5, 23.005], Read("d,t\n2020-03-15,003000\n2020-03-15,230018\n", "d+t:hour").Columns[0].Values);
    }
}
