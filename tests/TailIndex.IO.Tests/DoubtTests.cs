using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

/// <summary>Files and conditions that are read as given, though they may not mean what the user thinks.</summary>
public sealed class DoubtTests : IDisposable
{
    private const string Rows = "1,2\n2,NA\n3,5\n4,7\n5,11\n";

    private readonly string _folder = Directory.CreateTempSubdirectory("tailindex-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Theory]
    [InlineData("x,y\n" + Rows, "x,y\n" + Rows, "has the same rows as")]
    [InlineData("x,y\n" + Rows, "x,y\n1,2\n2,NA\n3,6\n4,7\n5,11\n", null)]
    [InlineData("x,y\nkm,mm\n" + Rows, "x,y\nkm,in\n1,3\n", "b.csv has 'in' but")]
    [InlineData("x,y\nkm,mm\n" + Rows, "y,x\nmm,km\n1,3\n", null)]
    public void A_copy_or_another_unit_among_the_files_draws_a_warning(string first, string second, string? warning)
    {
        File.WriteAllText(Path.Combine(_folder, "a.csv"), first);
        File.WriteAllText(Path.Combine(_folder, "b.csv"), second);
        Expect(warning, TableReader.Read(_folder, ["x", "y"], new()));
    }

    [Theory, InlineData(20, 0, "are also at"), InlineData(20, 1, null), InlineData(50, 0, null)]
    public void So_do_files_that_overlap(int start, int shift, string? warning)
    {
        static string Days(int first, int shift) => "x,y\n" + string.Concat(
            Enumerable.Range(first, 50).Select(day => $"{day + shift},{(day % 10 < 3 ? 0 : 100 + day * 37 % 101)}\n"));
        File.WriteAllText(Path.Combine(_folder, "a.csv"), Days(0, 0));
        File.WriteAllText(Path.Combine(_folder, "b.csv"), Days(start, shift));
        Expect(warning, TableReader.Read(_folder, ["x", "y"], new() { Response = 1 }));
        Expect(null, TableReader.Read(_folder, ["x", "y"], new() { Response = 1, By = ["filename"] }));
    }

    [Theory]
    [InlineData("item_id", "pool different quantities"), InlineData("Code", "pool"), InlineData("depth", null)]
    public void Numbers_may_label_quantities_under_the_name_of_a_code(string name, string? warning)
    {
        string rows = string.Concat(Enumerable.Range(50, 100).Select(i => $"{i},{i * (1 + i % 2 * 99)},{i % 2}\n"));
        Expect(warning, Read($"x,y,{name}\n{rows}", "x,y", new() { Response = 1 }));
    }

    [Theory, InlineData("1398K|1026|2634|51000", "may be a flag"), InlineData("1.2M|1026|2634|510000", null)]
    public void A_magnitude_far_above_the_plain_values_may_be_a_flag(string cells, string? warning) =>
        Expect(warning, Read(Column(cells), "v,n"));

    [Theory, InlineData("", "swapped day and month"), InlineData("|2020-03-15", null), InlineData("|04/03/2020", null)]
    public void Dates_that_a_spreadsheet_converted_by_half_are_doubted(string more, string? warning)
    {
        string converted = string.Concat(Enumerable.Range(1, 12).Select(month => $"2020-{month:00}-03|"));
        Expect(warning, Read(Column($"{converted}13/03/2020{more}"), "v"));
    }

    [Theory]
    [InlineData("flag!=E,F", "Put | between")]
    [InlineData("flag!=E and x>1", "repeat --where")]
    [InlineData("flag!=a,b", null)]
    [InlineData("flag!=Q", null)]
    public void A_list_that_is_taken_for_one_value_draws_a_warning(string condition, string? warning) =>
        Expect(warning, Read("x,flag\n1,E\n2,F\n3,\"a,b\"\n", "x", Where(condition)));

    private static void Expect(string? warning, Table table)
    {
        string[] warnings = [.. table.Notes.Where(note => note.StartsWith("Warning", StringComparison.Ordinal))];
        if (warning is null) Assert.Empty(warnings);
        else Assert.Contains(warning, Assert.Single(warnings));
    }
}
