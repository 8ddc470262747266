using System.Globalization;
using System.Text;
using static TailIndex.IO.Tests.Files;

namespace TailIndex.IO.Tests;

public sealed class OutputTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("tailindex-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void Numbers_are_written_as_the_base_library_writes_them()
    {
        var random = new Random(2);
        IEnumerable<double> edges = Enumerable.Range(-1074, 2098)
            .SelectMany(e => new[] { Math.Pow(2, e), Math.Pow(10, e % 324), 5 * Math.Pow(10, e % 324) })
            .SelectMany(v => new[] { v, Math.BitIncrement(v), Math.BitDecrement(v) })
            .Concat([0, -0.0, double.MaxValue, -double.Epsilon, double.PositiveInfinity]);
        IEnumerable<double> others = Enumerable.Range(0, 1_200_000).Select(i => (i % 6) switch
        {
            0 => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-16, 54)),
            1 => random.Next(1_000_000) / Math.Pow(10, random.Next(10)),
            2 => BitConverter.Int64BitsToDouble(random.NextInt64(long.MinValue, long.MaxValue)),
            3 => double.Parse($"{random.Next(100_000)}e{random.Next(-330, 310)}", CultureInfo.InvariantCulture),
            4 => MathF.ScaleB(random.NextSingle(), random.Next(-40, 90)),
            _ => Math.ScaleB(random.NextInt64(1L << random.Next(1, 54)), -random.Next(40)),
        });
        var cells = new CellText[RoundTrip.MostValues];
        foreach (double[] values in edges.Concat(others).Where(value => !double.IsNaN(value)).Chunk(cells.Length))
        {
            RoundTrip.Write(values, cells);
            Assert.Equal(
                values.Select(value => value.ToString(CultureInfo.InvariantCulture)),
                cells.Take(values.Length).Select(cell => Encoding.UTF8.GetString(cell[..cell.Length])));
        }
    }

    [Fact]
    public void Cells_that_repeat_the_one_above_keep_their_text()
    {
        var random = new Random(3);
        double[] choices = [0, -0.0, double.NaN, 0.1, -1e-300];
        string[] labels = ["", "ok", new('x', 300)];
        int[] Runs(int kinds) => [.. Enumerable.Range(0, 900)
            .SelectMany(i => Enumerable.Repeat(random.Next(kinds), i % 50 == 0 ? 300 : random.Next(4))).Take(5000)];
        (double[] numbers, int[] counts, int[] codes) =
            ([.. Runs(5).Select(i => choices[i])], [.. Runs(4).Select(i => 99 * i - 1)], Runs(3));
        var stream = new MemoryStream();
        using var writer = new TableWriter(stream);
        writer.Write(new NumberColumn("x", numbers), new CountColumn("n", counts), new LabelColumn("s", codes, labels));
        writer.Commit();
        IEnumerable<string> lines = numbers.Select((x, i) => FormattableString.Invariant(
            $"{(double.IsNaN(x) ? null : x)},{(counts[i] < 0 ? null : counts[i])},{labels[codes[i]]}\n"));
        Assert.Equal("x,n,s\n" + string.Concat(lines), Encoding.UTF8.GetString(stream.ToArray()));
    }

    [Fact]
    public void Undefined_values_are_empty_and_formulas_stay_text()
    {
        var stream = new MemoryStream();
        using var writer = new TableWriter(stream);
        writer.Write(
            new NumberColumn("=1+1", new[] { 0, double.NaN }),
            new CountColumn("a;@b", new[] { -1, 7 }),
            new LabelColumn(" -\"s\"", ["ok", "+x"]));
        writer.Commit();
        Assert.Equal("'=1+1,\"a;@b\",\"' -\"\"s\"\"\"\n0,,ok\n,7,'+x\n", Encoding.UTF8.GetString(stream.ToArray()));
        Assert.Equal([0], Read(stream.ToArray(), "=1+1").Columns[0].Values);
    }

    [Theory]
    [InlineData("out.csv", "x,n")]
    [InlineData("out.TSV", "x\tn")]
    [InlineData("out.csv.gz", "\x1F")]
    [InlineData("out.parquet", "PAR1")]
    public void Batches_come_back_exactly_in_the_format_of_the_extension(string name, string start)
    {
        var random = new Random(3);
        double[] x = [.. Enumerable.Range(0, 40_000).Select(i => i % 7 == 0 ? double.NaN : random.Next(9000) / 7.0)];
        int[] n = [.. Enumerable.Range(-1, x.Length)];
        string path = Path.Combine(_folder, name);
        using (var writer = new TableWriter(path, []))
        {
            foreach (Range rows in new[] { ..30_000, 30_000.. })
            {
                writer.Write(new NumberColumn("x", x[rows]), new CountColumn("n", n[rows]),
                    new LabelColumn("s", new int[n[rows].Length], ["ok"]));
            }
            Assert.False(File.Exists(path));
            writer.Commit();
        }
        Table table = TableReader.Read(path, ["x", "n"], new() { PointNames = ["x", "n"] });
        Assert.Equal(x, table.Columns[0].Values);
        Assert.Equal(n.Select(count => count < 0 ? double.NaN : count), table.Columns[1].Values);
        Assert.StartsWith(start, File.ReadAllText(path), StringComparison.Ordinal);
        Assert.Equal([path], Directory.GetFiles(_folder));
    }

    [Theory]
    [InlineData("out.csv")]
    [InlineData("out.csv.gz")]
    [InlineData("out.parquet")]
    public void An_unfinished_table_leaves_the_earlier_file_and_nothing_else(string name)
    {
        string path = Create(name, "earlier");
        using (var writer = new TableWriter(path, [])) writer.Write(new NumberColumn("x", new double[9]));
        Assert.Equal("earlier", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(_folder));
    }

    [Fact]
    public void Targets_that_cannot_be_written_are_refused_at_once()
    {
        string input = Create("in.csv", "data");
        Refused(() => new TableWriter(Path.Combine(_folder, "a", "..", "in.csv"), [input]), "is an input");
        Refused(() => new TableWriter(Path.Combine(_folder, "a", "out.csv"), []), "folder does not exist");
        Refused(() => new TableWriter(_folder, []), "not of a folder");
        Refused(() => new TableWriter(Path.Combine(_folder, "out.xlsx"), []), ".parquet");
        Assert.Equal("data", File.ReadAllText(input));
    }

    [Fact]
    public void Links_are_followed_and_permissions_kept()
    {
        if (OperatingSystem.IsWindows())
        {
            Assert.Skip("Links and modes are those of Unix.");
            return;
        }
        string real = Create("real.csv", "old"), link = Path.Combine(_folder, "link.csv");
        File.SetUnixFileMode(real, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        File.CreateSymbolicLink(link, "real.csv");
        Directory.CreateSymbolicLink(Path.Combine(_folder, "here"), _folder);
        Refused(() => new SafeFile(Path.Combine(_folder, "here", "link.csv"), [real]), "is an input");

        using var file = new SafeFile(link, []);
        file.Stream.Write("new"u8);
        file.Commit();
        Assert.Equal(("new", "real.csv"), (File.ReadAllText(real), new FileInfo(link).LinkTarget));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(real));
    }

    private string Create(string name, string content)
    {
        string path = Path.Combine(_folder, name);
        File.WriteAllText(path, content);
        return path;
    }
}
