using System.IO.Compression;
using System.Text;

namespace TailIndex.IO.Tests;

/// <summary>Reads files that exist only in memory.</summary>
internal static class Files
{
    public static Table Read(string text, string columns, ReadOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), columns, options);

    public static Table Read(byte[] bytes, string columns, ReadOptions? options = null) =>
        TableReader.Read(new MemoryStream(bytes), "f.csv", columns.Split(','), options ?? new());

    /// <summary>The first requested column of a file whose column v holds these cells.</summary>
    public static double[] Cells(
        string cells, string column = "v", ReadOptions? options = null, char separator = ';') =>
        Read(Column(cells, separator), $"{column},n", options).Columns[0].Values;

    /// <summary>A file with a column n of ones, and a column v of the cells between the bars.</summary>
    public static string Column(string cells, char separator = ';') =>
        $"n{separator}v\n" + string.Concat(cells.Split('|').Select(cell => $"1{separator}\"{cell}\"\n"));

    /// <summary>Codes for a missing value in any column.</summary>
    public static ReadOptions Missing(params string[] codes) =>
        new() { Codes = [.. codes.Select(c => new CellCode(null, c))] };

    public static ReadOptions Where(params string[] conditions) =>
        new() { Where = [.. conditions.Select(c => new Condition(c))] };

    /// <summary>Asserts that the user is refused, with a message that has all these parts.</summary>
    public static void Refused(Func<object?> action, params string[] parts)
    {
        string message = Assert.Throws<InputException>(action).Message;
        Assert.All(parts, part => Assert.Contains(part, message));
    }

    public static void Noted(Table table, string part) => Assert.Contains(part, string.Join('\n', table.Notes));

    public static byte[] Gzip(byte[] bytes)
    {
        var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.Fastest)) gzip.Write(bytes);
        return zipped.ToArray();
    }
}
