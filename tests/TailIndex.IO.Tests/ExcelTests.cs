using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public sealed class Workbooks() : JudgedFiles("openpyxl, xlwt", "workbooks.py");

public class ExcelTests(Workbooks files) : IClassFixture<Workbooks>
{
    [Theory]
    [InlineData("claims.xlsx")]
    [InlineData("claims.xls")]
    [InlineData("claims-1904.xlsx")]
    [InlineData("claims-libre.xlsx")]
    public void Titles_dates_and_totals_are_treated_as_in_text(string name)
    {
        Table table =
            TableReader.Read(files[name], ["date", "time:hour", "paid (net)", "open"], new() { By = ["line"] });
        double[][] expected = [[18336, 18337.5, 18338], [6.5, 0, 86370 / 3600.0], [1.234, -2500.5, 987], [1, 0, 0]];
        Assert.Equal(expected, table.Columns.Select(column => column.Values));
        Assert.Equal(["fire", "the 6\" pipe"], table.Groups[0].Labels);
        Assert.All(
            ["2 lines above the header", "2 lines of totals or notes", "is blank in 1"], note => Noted(table, note));
        Assert.EndsWith("line 7", table.Place(2));
    }

    [Theory]
    [InlineData("years.xlsx")]
    [InlineData("years.xls")]
    public void A_sheet_is_chosen_by_name_or_number_and_never_in_silence(string name)
    {
        Table With(string? sheet, string y = "y") => TableReader.Read(files[name], ["x", y], new() { Sheet = sheet });
        Assert.Equal([2, 4, 4], new[] { null, "2020", "2" }.Select(sheet => With(sheet).Columns[1].Values.Single()));
        Noted(With(null), "Warning: read only sheet '2019'");
        Refused(() => With("2021"), "Its sheets are '2019', '2020', 'Bad'");
        Refused(() => With("bad"), "(sheet 'Bad'), line 4", "--missing Eqp");
        Refused(() => With(null, "z"), "No sheet", "--sheet");
        Refused(() => Read("x\n1\n", "x", new() { Sheet = "1" }), "f.csv is none");
    }

    [Theory, InlineData("mixed.xlsx"), InlineData("mixed.xls")]
    public void Stored_numbers_say_nothing_of_the_decimal_mark_in_cells_of_text(string name)
    {
        double[] Values(string column, ReadOptions options) =>
            TableReader.Read(files[name], [column], options).Columns[0].Values;
        Refused(() => Values("unclear", new()), "'1,997' may have a decimal mark");
        Assert.Equal([1.5, 1.997], Values("unclear", new() { Decimal = ',' }));
        Assert.Equal([1.5, 1997], Values("unclear", new() { Decimal = '.' }));
        Assert.Equal([1.234, 2.5], Values("comma", new()));
        Noted(TableReader.Read(files[name], ["unclear"], Missing("1.5") with { Decimal = '.' }), "is 1.5 in 1");
        Assert.Equal([1.234], Values("comma", Where("0.5=1.5", "rate=1.234")));
        Assert.Equal(
            ["0.25", "1.234"], TableReader.Read(files[name], ["comma"], new() { By = ["rate"] }).Groups[0].Labels);
    }

    [Fact]
    public void A_merged_label_holds_for_all_its_rows_and_a_merged_amount_counts_once()
    {
        Table table = TableReader.Read(files["merged.xlsx"], ["year", "y"], Where("site=A"));
        Assert.Equal([[2019, 2020], [5, 7]], table.Columns.Select(column => column.Values));
    }

    [Theory, InlineData("y"), InlineData("3")]
    public void A_merged_number_holds_for_all_its_rows_unless_it_is_the_response(string column)
    {
        double[] Values(int response) =>
            TableReader.Read(files["merged.xlsx"], [column, "lap"], new() { Response = response }).Columns[0].Values;
        Assert.Equal([5, 7, 8], Values(response: 0));
        Assert.Equal([5, 5, 7, 8], Values(response: 1));
    }

    [Fact]
    public void The_format_tells_a_date_and_a_duration_from_a_time_of_day()
    {
        Table table = TableReader.Read(files["merged.xlsx"], ["day:day", "lap"], new());
        Assert.Equal([[1, 2, 3, 4], [61, 91.5, 122, 152.5]], table.Columns.Select(column => column.Values));
    }

    [Theory]
    [InlineData("swollen.xlsx", "unpacks to 19 MB")]
    [InlineData("vast.xlsx", "the limit is 200,000,000 cells")]
    [InlineData("strict.xlsx", "Strict Open XML")]
    [InlineData("archive.zip", "no .xlsx workbook")]
    public void A_workbook_beyond_the_limits_is_refused(string name, string message) =>
        Refused(() => TableReader.Read(files[name], ["date"], new()), message);

    [Theory(Timeout = 120_000)]
    [InlineData("years.xlsx")]
    [InlineData("years.xls")]
    public Task A_damaged_workbook_is_read_or_refused(string name) =>
        Task.Run(() => MutationTests.Check(File.ReadAllBytes(files[name]), "x,y", 200));
}
