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
